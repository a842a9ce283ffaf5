package review

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/storage"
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
	c.content = look.Card("This file", container.NewVBox(look.Field("Profile, for its columns and units", c.profile), c.weight,
		look.NewButton("Add to library…", theme.ContentAddIcon(), r.addToLibrary)))
	c.content.Hide()
	return c
}

func (c *fileControls) show(w *walk) {
	if look.SetVisible(c.content, w != nil && !w.stored()); !c.content.Visible() {
		return
	}
	c.profile.Options = slices.Concat([]string{noProfile}, storage.ProfileNames(c.screen.session.Library.Dir()), []string{otherProfile, describeColumns})
	c.profile.Display(filepath.Base(cmp.Or(w.profile, noProfile)))
	if weight := w.analysis.WeightKg; weight.Known() {
		c.weight.SetText("Weight: " + weight.Text(1) + " kg")
	} else {
		c.weight.SetText("Enter the weight…")
	}
}

func (r *Screen) editFileVisit() {
	file, visit := r.walk, r.walk.trial.Visit
	visit.WeightKg, _ = r.walk.recording.Facts.Number(crutchlab.FactWeight)
	patients.EditVisit(r.session, "Weight and visit", visit, func(visit crutchlab.Visit) error {
		if !file.same(r.walk) {
			return errors.New("another walk has been opened meanwhile; press Cancel")
		}
		r.adjust(func(w *walk) {
			facts := maps.Clone(w.recording.Facts)
			delete(facts, crutchlab.FactWeight)
			w.trial.Visit = visit
			w.recording.Facts = w.trial.Facts(facts)
		})
		return nil
	})
}
