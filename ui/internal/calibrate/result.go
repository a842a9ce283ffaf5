package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing/calibration"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// verdict is a fit or a check, or the reason why there is none. A refusal is an answer rather than
// a failure of the job.
type verdict struct {
	fit     *calibration.Fit
	check   *calibration.Check
	refusal error
}

func (p plan) optionsFor(g gathered) calibration.Options {
	p.options.References = g.references
	return p.options
}

func (c *Screen) fit(p plan, g gathered) {
	session.Run(c.session, "Fitting", func(context.Context, session.Progress) (v verdict, _ error) {
		v.fit, v.refusal = calibration.Calibrate(p.procedure.Sensor, g.recordings, p.optionsFor(g))
		return v, nil
	}, func(v verdict) {
		switch {
		case v.refusal == nil:
			c.showResult(p, verdict{fit: v.fit, check: v.fit.Own})
		case p.procedure.Reference && p.origin == fromTip:
			c.showRefusal(p, v.refusal, look.NewButton("Choose another reference…", nil, func() { c.pickReference(g, func(g gathered) { c.fit(p, g) }) }))
		default:
			c.showRefusal(p, v.refusal, nil)
		}
	})
}

func (c *Screen) showRefusal(p plan, refusal error, other *look.Button) {
	actions := []fyne.CanvasObject{look.NewButton("Back", nil, p.leave)}
	if other != nil {
		actions = append(actions, other)
	}
	actions = append(actions, look.Primary("Try again", theme.MediaReplayIcon(), func() {
		c.session.ShowError(c.gather(p, func() {}, func(g gathered) { c.fit(p, g) }))
	}))
	c.show(look.Page(p.title(), look.Empty(look.Warning.Icon(), "Not accepted: the calibration in use stays", look.Sentence(refusal), actions...)))
}

// words says how far the fit can be trusted, and what saving it does.
func (v verdict) words() (look.Level, string) {
	if v.refusal != nil {
		return look.Error, look.Sentence(v.refusal)
	}
	level, text := look.Success, "The fit is good."
	if v.fit.Second != nil {
		text = "The fit holds on a second recording, which the plots show."
	} else if len(v.fit.Warnings) > 0 {
		text = "The fit can be used, with care."
	}
	for _, w := range v.fit.Warnings {
		level, text = look.Warning, text+" "+w.Message
	}
	if v.fit.Simulated {
		return level, text + " It is practice, so it is saved apart and never applies to a real tip."
	}
	return level, text + " Save it to use it from now on; stored trials will not change."
}

// showResult offers an accepted fit for saving. With a refusal, it shows the check that failed.
func (c *Screen) showResult(p plan, v verdict) {
	s, record := c.session, v.fit.Record
	if p.origin == fromFiles {
		p.procedure, _ = calibration.FindProcedure(record.Procedure)
	}
	notice := look.NewNotice(v.words())
	ask := func(entry *look.Entry, text string) {
		notice.Set(look.Warning, text)
		s.Relayout()
		s.Window.Canvas().Focus(entry)
	}
	tipName, operator := look.NewEntry("Its name, as the tip sends it"), look.NewEntry("Your name")
	tipName.SetText(cmp.Or(record.Tip, p.tip.name))
	look.SetEnabled(tipName, p.origin == fromFiles || record.Tip == "")
	operator.SetText(s.Preferences().Operator)
	operator.OnChanged = func(name string) { s.SetPreferences(func(p *session.Preferences) { p.Operator = name }) }
	save := look.Primary("Save the calibration", theme.DocumentSaveIcon(), func() {
		switch signed := v.fit.Signed(tipName.Text, operator.Text, time.Now()); {
		case signed.Tip == "":
			ask(tipName, "Type the tip's name first: its calibrations are filed under it.")
		case signed.Operator == "":
			ask(operator, "Type your name first: a calibration is kept with its operator.")
		default:
			c.save(p, signed, record.Tip == "")
		}
	})
	look.SetEnabled(save, v.refusal == nil || v.check == v.fit.Own)
	check := look.NewButton("Check on a second recording…", nil, func() {
		p.leave = func() { c.showResult(p, v) }
		s.ShowError(c.gather(p, func() {}, func(g gathered) { c.check(p, v.fit, g) }))
	})
	bar := look.Row(container.NewCenter(look.Caption("Tip")), look.Width(220, tipName), container.NewCenter(look.Caption("Operator")),
		look.Width(180, operator), layout.NewSpacer(), look.NewButton("Discard", nil, c.home), check, save)
	c.show(look.Page(p.title(), look.Split(notice, evidence(s, record, v.check, nil), bar)))
}

func (c *Screen) check(p plan, fit *calibration.Fit, g gathered) {
	session.Run(c.session, "Checking", func(context.Context, session.Progress) (verdict, error) {
		v := verdict{fit: fit}
		v.check, v.refusal = fit.Check(g.recordings, p.optionsFor(g))
		v.check = cmp.Or(v.check, fit.Own)
		return v, nil
	}, func(v verdict) { c.showResult(p, v) })
}

// save files a calibration. Only a tip or a file that gives its name finds its calibration by
// itself, so for an unnamed one a profile carries it too.
func (c *Screen) save(p plan, record crutchlab.CalibrationRecord, unnamed bool) {
	s := c.session
	profile, advice := p.tip.source.Profile, " This tip sends no name, so connect it with the profile %s to use it."
	profile.Name = fileName(record.Tip)
	if p.origin == fromFiles {
		profile, advice = crutchlab.Profile{Name: fileName(record.Tip + " calibration")}, " To apply it to files, import them with the profile %s."
	}
	session.Run(s, "Saving", func(context.Context, session.Progress) (_ crutchlab.CalibrationRecord, err error) {
		defer s.Recorder.ReloadCalibration()
		record, err = s.Library.AddCalibration(record)
		if err != nil || !unnamed {
			return record, err
		}
		inForce, err := s.Library.CalibrationInForce(record.Tip)
		if err != nil {
			return record, err
		}
		profile.Calibration = inForce.Over(profile.Calibration)
		return record, storage.SaveProfile(s.Library.Dir(), profile)
	}, func(record crutchlab.CalibrationRecord) {
		c.overview.wanted = record.Tip
		c.home()
		s.LibraryChanged()
		text := "The calibration of " + record.Tip + " is saved."
		if unnamed {
			text += fmt.Sprintf(advice, profile.Name)
		}
		s.Announce(look.Success, text, look.NewButton("Certificate…", nil, func() { saveCertificate(s, record) }))
	})
}
