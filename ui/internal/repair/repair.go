// Package repair is the dialog that changes the profile, units, mounting or calibration of stored trials.
package repair

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	width = 680

	unchanged     = "As it is"
	latest        = "Each tip's latest"
	noCalibration = "None but the profile's"
	tipPrefix     = "That of "
)

// choices are what the lists offer.
type choices struct{ profiles, tips []string }

// Show asks how some trials should be read, shows what that would change, and repairs them. Without ids
// it also asks which trials. A profile's name or path, if given, is proposed. A banner offers the Undo;
// done, which may be nil, gets it too.
func Show(s *session.Session, ids []int64, profile string, done func(app.Undo)) {
	show(s, ids, profile, nil, done)
}

// ShowMisread is [Show] for the trials that an import has found, and proposes the files' units too.
func ShowMisread(s *session.Session, m app.Misread, profile string) {
	show(s, m.IDs, profile, m.Units, nil)
}

func show(s *session.Session, ids []int64, profile string, units map[string]string, done func(app.Undo)) {
	session.Prepare(s, func(context.Context) (c choices, err error) {
		c.profiles = files.ProfileNames(s.Library.Dir())
		c.tips, err = s.Library.Tips()
		return c, err
	}, func(c choices) {
		f := newForm(c, profile)
		f.propose(units)
		title, entries := "Repair "+words.Count(len(ids), "trial"), []*look.Entry{f.mounting, f.height}
		if len(ids) == 0 {
			title, entries = "Repair trials", append([]*look.Entry{f.search}, entries...)
		}
		var d *session.Dialog
		preview := look.Primary("Preview", nil, func() {
			f.plan(s, ids, func(plan []app.TrialRepair) {
				confirm(s, plan, func(undo app.Undo) {
					d.Close()
					if done != nil {
						done(undo)
					}
				})
			})
		})
		cancel := look.NewButton("Cancel", nil, func() { d.Close() })
		d = s.ShowDialog(title, width, f.content(len(ids) == 0), cancel, preview)
		d.OnEnter = preview.OnTapped
		d.SubmitOnEnter(entries...)
	})
}

type form struct {
	profile, calibration     *look.Select
	units                    []unitChoice
	otherUnits               map[string]string // proposed for channels that have no list
	search, mounting, height *look.Entry
}

type unitChoice struct {
	sensor, caption string
	list            *look.Select
}

func offer(options ...string) *look.Select {
	list := look.NewSelect(append([]string{unchanged}, options...), nil)
	list.Display(unchanged)
	return list
}

func newForm(c choices, profile string) *form {
	calibrations := []string{latest, noCalibration}
	for _, tip := range c.tips {
		calibrations = append(calibrations, tipPrefix+tip)
	}
	f := &form{
		profile: offer(c.profiles...), calibration: offer(calibrations...),
		search:   look.NewEntry("A patient's code, a date or part of a file's name; empty for all"),
		mounting: look.NewEntry("As it is, or such as -y,-z,+x"), height: look.NewEntry(unchanged),
	}
	f.profile.Display(cmp.Or(profile, unchanged))
	for _, u := range []struct{ sensor, channel, caption string }{
		{crutchlab.Force, crutchlab.Force, "Force is in"},
		{crutchlab.Acc, crutchlab.Axes(crutchlab.Acc)[0], "Acceleration is in"},
		{crutchlab.Gyr, crutchlab.Axes(crutchlab.Gyr)[0], "Angular rate is in"},
		{crutchlab.Time, crutchlab.Time, "Time is in"},
	} {
		f.units = append(f.units, unitChoice{u.sensor, u.caption, offer(crutchlab.Channel{Name: u.channel}.Units()...)})
	}
	return f
}

func (f *form) propose(units map[string]string) {
	f.otherUnits = maps.Clone(units)
	for _, u := range f.units {
		u.list.Display(cmp.Or(units[u.sensor], unchanged))
		delete(f.otherUnits, u.sensor)
	}
}

func (f *form) content(askWhich bool) fyne.CanvasObject {
	var units []fyne.CanvasObject
	for _, u := range f.units {
		units = append(units, look.Field(u.caption, u.list))
	}
	which := look.Field("Which trials", f.search)
	look.SetVisible(which, askWhich)
	return look.Column(which,
		look.Fields(look.Field("Profile", f.profile), look.Field("Calibration", f.calibration)),
		look.Fields(units...),
		look.Fields(look.Field("Mounting of the IMU", f.mounting), look.Field("IMU above the tip (m)", f.height)),
		look.Flush(look.Hint("The samples stay as they were stored; only their reading changes. "+
			"You see the changes first, and one Undo takes them all back.")))
}

func (f *form) read() (r app.Repair, profile string, err error) {
	r = app.Repair{Units: map[string]string{}, Mounting: crutchlab.Mounting(strings.TrimSpace(f.mounting.Text))}
	maps.Copy(r.Units, f.otherUnits)
	for _, u := range f.units {
		if u.list.Selected != unchanged {
			r.Units[u.sensor] = u.list.Selected
		}
	}
	switch f.calibration.Selected {
	case unchanged:
	case latest:
		r.Calibration = app.LatestCalibration
	case noCalibration:
		r.Calibration = app.NoCalibration
	default:
		r.Calibration = strings.TrimPrefix(f.calibration.Selected, tipPrefix)
	}
	if f.profile.Selected != unchanged {
		profile = f.profile.Selected
	}
	r.IMUHeightM, err = f.height.Number()
	return r, profile, err
}

func (f *form) plan(s *session.Session, ids []int64, done func([]app.TrialRepair)) {
	r, profileName, err := f.read()
	if err != nil {
		s.ShowError(err)
		return
	}
	search := f.search.Text
	session.Run(s, "Reading the trials", func(ctx context.Context, p session.Progress) ([]app.TrialRepair, error) {
		if profileName != "" {
			profile, err := files.LoadProfile(s.Library.Dir(), profileName)
			if err != nil {
				return nil, err
			}
			r.Profile = &profile
		}
		if len(ids) > 0 {
			return s.Lab.PlanRepair(ctx, ids, r, p)
		}
		filter := storage.Filter{Text: search}
		if _, err := s.Library.Patient(search); err == nil { // P1 must not take in P10
			filter = storage.Filter{Patient: search}
		}
		found, err := s.Lab.Repairable(filter)
		if err != nil {
			return nil, err
		}
		return s.Lab.PlanRepair(ctx, found, r, p)
	}, done)
}

// confirm shows a plan, with the trials that change alike together, and carries it out.
func confirm(s *session.Session, plan []app.TrialRepair, done func(app.Undo)) {
	var order []string
	groups := map[string][]crutchlab.Trial{}
	for _, p := range plan {
		change := strings.Join(p.Changes, "; ")
		if groups[change] == nil {
			order = append(order, change)
		}
		groups[change] = append(groups[change], p.Trial)
	}
	changed := len(plan) - len(groups[""])
	if changed == 0 {
		s.Inform("There is nothing to repair", "These trials are already read in that way.")
		return
	}
	rows := look.Column()
	for _, change := range order {
		// The window's font has no arrow.
		text := look.Paragraph(cmp.Or(strings.ReplaceAll(change, "→", "to"), "No change"))
		rows.Add(look.Field(Describe(groups[change]), look.Flush(text)))
	}
	list := look.AtLeast(fyne.NewSize(0, 200), container.NewVScroll(rows))
	count := words.Count(changed, "trial")
	session.ShowSaveForm(s, "Repair "+count+"?", width-60, list, "Repair", func() (session.Work[app.Undo], error) {
		return func(context.Context) (app.Undo, error) {
			_, undo, err := s.Lab.Repair(plan)
			return undo, err
		}, nil
	}, func(undo app.Undo) {
		s.Announce(look.Success, "Repaired "+count+".", look.NewButton("Undo", theme.ContentUndoIcon(), func() {
			s.Undo(undo, func() { s.Announce(look.Success, "Took back the repair of "+count+".") })
		}))
		done(undo)
	})
}

// Describe counts some trials and names the first few.
func Describe(trials []crutchlab.Trial) string {
	const named = 3
	var names []string
	for _, t := range trials[:min(len(trials), named)] {
		names = append(names, fmt.Sprintf("%.16s trial %d", t.Patient, t.Number))
	}
	if len(trials) > named {
		names = append(names, "others")
	}
	return words.Count(len(trials), "trial") + ": " + words.List(names)
}
