package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// saving is how an attempt to save ended: with the calibration, or with a profile in its way.
type saving struct {
	app.SavedCalibration
	taken    app.ProfileTakenError
	notInUse error // why the connected tip could not take its new profile
}

// showSave asks whose calibration it is and who made it, and files it. t is the tip that was in view.
// done is also given the way to take down the banner that says so.
func showSave(s *session.Session, n app.NewCalibration, t tip, done func(tipName string, dismiss func())) {
	tipName, operator := look.NewEntry("A name for this tip, such as Left 2"), look.NewEntry("Your name")
	equipment := look.NewEntry("Such as: bathroom scale, serial 1234, checked in May")
	tipName.SetText(cmp.Or(n.Fit.Record.Tip, n.Tip))
	look.SetEnabled(tipName, n.FromFiles || n.Fit.Record.Tip == "")
	operator.SetText(s.Preferences().Operator)
	equipment.SetText(n.Equipment)
	form := look.Column(look.Fields(look.Field("Tip", tipName), look.Field("Operator", operator)),
		look.Field("Reference equipment, for the certificate", equipment))
	save := func(context.Context) (saving, error) { return saveAndApply(s, n, t) }
	saved := func(result saving) {
		done(result.Record.Tip, announceSaved(s, result, n.FromFiles, t))
	}
	dialog := session.ShowSaveForm(s, "Save the calibration", 620, form, "Save", func() (session.Work[saving], error) {
		n.Tip, n.Operator, n.Equipment = tipName.Text, operator.Text, equipment.Text
		if strings.TrimSpace(n.Tip) == "" {
			return nil, errors.New("type the tip's name first: its calibrations are filed under it")
		}
		if strings.TrimSpace(n.Operator) == "" {
			return nil, errors.New("type your name first: a calibration is kept with its operator")
		}
		s.SetPreferences(func(p *session.Preferences) { p.Operator = n.Operator })
		return save, nil
	}, func(result saving) {
		if result.taken.Name == "" {
			saved(result)
			return
		}
		s.Confirm("Replace the profile "+result.taken.Name+"?", "A tip that sends no name finds its calibration "+
			"through a profile, and this name belongs to another one. To keep that, cancel and name the tip otherwise.",
			"Replace", func() {
				n.Replace = true
				session.Change(s, "Saving", save, saved)
			})
	})
	entries := []*look.Entry{tipName, operator, equipment}
	dialog.SubmitOnEnter(slices.DeleteFunc(entries, (*look.Entry).Disabled)...)
}

// saveAndApply files a calibration and has the connected tip use it at once.
func saveAndApply(s *session.Session, n app.NewCalibration, t tip) (result saving, err error) {
	defer s.Recorder.ReloadCalibration()
	result.SavedCalibration, err = s.Lab.SaveCalibration(n)
	if errors.As(err, &result.taken) {
		return result, nil
	}
	if err == nil && result.Profile.Name != "" && !n.FromFiles {
		result.notInUse = errors.New("the tip is no longer connected")
		if slices.ContainsFunc(connectedTips(s.Recorder.Status(), false), t.same) {
			result.notInUse = s.Recorder.SetProfile(t.device, result.Profile)
		}
	}
	return result, err
}

func announceSaved(s *session.Session, result saving, fromFiles bool, t tip) (dismiss func()) {
	level, text := look.Success, "The calibration of "+result.Record.Tip+" is saved."
	switch name := result.Profile.Name; {
	case name == "":
	case fromFiles:
		text += fmt.Sprintf(" To apply it to files or devices that name no tip, choose the profile %s.", name)
	case result.notInUse != nil:
		level = look.Warning
		text += fmt.Sprintf(" It is not in use yet (%v): connect with the profile %s.", result.notInUse, name)
	default:
		text += fmt.Sprintf(" This tip sends no name, so it now uses the profile %s.", name)
		rememberProfile(s, t.device, name)
	}
	return s.Announce(level, text, look.NewButton("Certificate…", nil, func() { saveCertificate(s, result.Record) }))
}

// rememberProfile has the Connect panel choose a profile for a device next time.
func rememberProfile(s *session.Session, device int, name string) {
	var rows []session.Device
	remembered := s.Preferences().Devices
	for i, status := range s.Recorder.Status().Devices {
		d := status.Device
		row := session.Device{Address: d.Address, Site: d.Site, Baud: d.Baud}
		if at := slices.IndexFunc(remembered, func(r session.Device) bool { return r.Address == d.Address }); at >= 0 {
			row = remembered[at]
		}
		if i == device {
			row.Profile = name
		}
		rows = append(rows, row)
	}
	s.SetPreferences(func(p *session.Preferences) { p.Devices = rows })
}
