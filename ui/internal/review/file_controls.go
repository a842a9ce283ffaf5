package review

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
)

// fileControls are what a file needs and a stored trial already has: a profile and a weight.
type fileControls struct {
	screen  *Screen
	content *fyne.Container
	profile *look.Select
	weight  *look.Button
}

const (
	noProfile       = "No profile"
	otherProfile    = "From a file…"
	describeColumns = "Describe the columns…"
)

func newFileControls(r *Screen) *fileControls {
	c := &fileControls{screen: r, weight: look.NewButton("", nil, r.editVisit)}
	c.profile = look.NewSelect(nil, func(choice string) {
		file := *r.walk
		file.options.FromS, file.options.ToS = 0, 0 // another profile may give other times
		use := func(profile string) { r.openFile(file, profile) }
		c.show(&file) // until the choice has proved good
		switch choice {
		case noProfile:
			use("")
		case otherProfile:
			r.session.PickFile("Choose a profile", []string{".toml"}, use)
		case describeColumns:
			r.describe(file)
		default:
			use(choice)
		}
	})
	c.content = look.Card("This file", container.NewVBox(
		look.Field("Profile, for its columns and units", c.profile), c.weight,
		look.NewButton("Add to library…", theme.ContentAddIcon(), r.addToLibrary)))
	c.content.Hide()
	return c
}

func (c *fileControls) show(w *walk) {
	look.SetVisible(c.content, w != nil && !w.Stored())
	if !c.content.Visible() {
		return
	}
	saved := files.ProfileNames(c.screen.session.Library.Dir())
	c.profile.Options = slices.Concat([]string{noProfile}, saved, []string{otherProfile, describeColumns})
	c.profile.Display(filepath.Base(cmp.Or(w.profile, noProfile)))
	if weight := w.Analysis.WeightKg; weight.Known() {
		c.weight.SetText("Weight: " + wording.Weight(float64(weight)))
	} else {
		c.weight.SetText("Enter the weight…")
	}
}

func (r *Screen) editFileVisit() {
	file := r.walk
	patients.EditVisit(r.session, "Weight and visit", file.Trial.Visit, func(visit crutchlab.Visit) error {
		if !file.same(r.walk) {
			return errors.New("another walk has been opened meanwhile; press Cancel")
		}
		r.adjust(func(w *walk) { w.setVisit(visit) })
		return nil
	})
}
