package settings

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// profilesTab lists the profiles with their descriptions, and edits, copies and removes them.
type profilesTab struct {
	session *session.Session
	content fyne.CanvasObject
	rows    *fyne.Container
	cancel  func()
}

func newProfilesTab(s *session.Session) *profilesTab {
	p := &profilesTab{session: s, rows: look.Column(), cancel: func() {}}
	add := look.NewButton("Add from a file…", theme.FolderOpenIcon(), func() {
		s.PickFile("Add a profile", []string{".toml"}, func(path string) {
			session.Prepare(s, func(context.Context) (crutchlab.Profile, error) {
				return files.LoadProfile("", path)
			}, func(profile crutchlab.Profile) { p.edit("", profile) })
		})
	})
	about := hint("A profile says what a device's or a file's columns are, their units, and how the IMU is mounted. " +
		"Connect and Import make them. A stored trial keeps its own copy: Repair, under Library, changes that.")
	p.content = look.Column(look.Card("Profiles",
		look.Column(container.NewBorder(nil, nil, nil, look.Column(add), about), p.rows)))
	return p
}

func (p *profilesTab) refresh() {
	p.cancel()
	p.cancel = session.Read(p.session, func(context.Context) ([]app.ListedProfile, error) {
		return p.session.Lab.ListProfiles(), nil
	}, func(profiles []app.ListedProfile) {
		p.rows.RemoveAll()
		for _, listed := range profiles {
			p.rows.Add(widget.NewSeparator())
			p.rows.Add(p.row(listed))
		}
		p.session.Relayout()
	})
}

func (p *profilesTab) row(listed app.ListedProfile) fyne.CanvasObject {
	s, name, profile := p.session, listed.Name, listed.Profile
	edit := look.Quiet("Edit…", theme.DocumentCreateIcon(), func() { p.edit(name, profile) })
	duplicate := look.Quiet("Copy…", theme.ContentCopyIcon(), func() {
		copied := profile
		copied.Name = name + " copy"
		p.edit("", copied)
	})
	export := look.Quiet("Save as file…", theme.DocumentSaveIcon(), func() {
		s.PickSave("Save the profile", name+".toml", nil, func(path string) {
			session.Read(s, func(context.Context) (string, error) { return path, app.WriteProfile(path, profile) },
				func(path string) { s.Announce(look.Success, "Saved "+path+".") })
		})
	})
	remove := look.Quiet("Remove", theme.DeleteIcon(), func() {
		s.Confirm("Remove "+name+"?", "Stored trials keep their own copy. A device or file that needs it must be "+
			"described again.", "Remove the profile", func() {
			change(s, "Removing the profile", func() error { return s.Lab.RemoveProfile(name) })
		})
	})
	title, about, buttons := name, describeProfile(profile), look.Row(edit, remove, duplicate, export)
	switch {
	case listed.Err != nil:
		about, buttons = "It cannot be read: "+listed.Err.Error(), look.Row(remove)
	case listed.BuiltIn:
		title, buttons = name+" · built in", look.Row(duplicate, export)
	}
	heading := look.NewText(title)
	heading.Shrink = true
	return container.NewBorder(nil, nil, nil, look.Column(buttons), container.NewVBox(heading, hint(about)))
}

// describeProfile gives a profile's own description, or else what it sets.
func describeProfile(p crutchlab.Profile) string {
	var parts []string
	if n := len(p.Columns) + len(p.Rename); n > 0 {
		parts = append(parts, "names "+words.Count(n, "column"))
	}
	for _, sensor := range slices.Sorted(maps.Keys(p.Units)) {
		parts = append(parts, sensor+" in "+p.Units[sensor])
	}
	if p.Mounting != "" {
		parts = append(parts, "mounted "+string(p.Mounting))
	}
	if p.Calibration != (crutchlab.Calibration{}) {
		parts = append(parts, "holds a calibration")
	}
	return cmp.Or(p.Description, strings.TrimSuffix("No description; "+strings.Join(parts, "; "), "; ")+".")
}

// edit shows a profile's form. It is saved in place of the one with a name, or as a new one if that is empty.
func (p *profilesTab) edit(replacing string, profile crutchlab.Profile) {
	s := p.session
	name, description, tip := look.NewEntry(""), look.NewEntry("Which device or files it is for"),
		look.NewEntry("If it sends none")
	mounting, height, rate := look.NewEntry("Such as -y,-z,+x"), look.NewEntry("Optional"),
		look.NewEntry("If it sends no time")
	name.SetText(cmp.Or(replacing, profile.Name))
	description.SetText(profile.Description)
	tip.SetText(profile.Tip)
	mounting.SetText(string(profile.Mounting))
	height.SetNumber(profile.IMUHeightM)
	rate.SetNumber(profile.RateHz)
	form := look.Column(
		look.Fields(look.Field("Name", name), look.Field("The tip's name", tip)),
		look.Field("Description", description),
		look.Fields(look.Field("Mounting of the IMU", mounting), look.Field("IMU above the tip (m)", height),
			look.Field("Rate (Hz)", rate)),
		hint("Its columns, units and calibration stay as they are. Connect and Import edit those, with a preview."))
	session.ShowSaveForm(s, "Profile", 620, form, "Save", func() (session.Work[struct{}], error) {
		next := profile
		next.Name, next.Description, next.Tip = trimmed(name), trimmed(description), trimmed(tip)
		next.Mounting = crutchlab.Mounting(trimmed(mounting))
		var heightErr, rateErr error
		next.IMUHeightM, heightErr = height.Number()
		next.RateHz, rateErr = rate.Number()
		return func(context.Context) (struct{}, error) {
			if err := s.Lab.ChangeProfile(replacing, next); err != nil || replacing == "" {
				return struct{}{}, err
			}
			return struct{}{}, renewConnected(s, profile.Name, next)
		}, cmp.Or(heightErr, rateErr)
	}, func(struct{}) { renameRemembered(s, replacing, trimmed(name)) }).
		SubmitOnEnter(name, tip, description, mounting, height, rate)
}

// renewConnected has the devices that use a profile take its new form at once.
func renewConnected(s *session.Session, name string, next crutchlab.Profile) error {
	for i, d := range s.Recorder.Status().Devices {
		if d.Device.Profile.Name != name {
			continue
		}
		if err := s.Recorder.SetProfile(i, next); err != nil {
			return fmt.Errorf("the profile is saved, but applies only once the device is connected again: %w", err)
		}
	}
	return nil
}

// renameRemembered lets the devices that were last connected find a profile that was renamed.
func renameRemembered(s *session.Session, from, to string) {
	devices := slices.Clone(s.Preferences().Devices)
	for i, d := range devices {
		if from != "" && d.Profile == from {
			devices[i].Profile = to
		}
	}
	s.SetPreferences(func(p *session.Preferences) { p.Devices = devices })
}

func trimmed(entry *look.Entry) string { return strings.TrimSpace(entry.Text) }
