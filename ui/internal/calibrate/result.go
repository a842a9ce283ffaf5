package calibrate

import (
	"cmp"
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// verdict is a fit or a check, or the reason why there is none. A refusal is an answer rather than
// a failure of the job.
type verdict struct {
	readings calibration.Readings
	points   []calibration.Point // of the readings; nil unless they are known loads or angles
	fit      *calibration.Fit
	check    *calibration.Check
	refusal  error
}

func (p plan) optionsFor(g gathered) calibration.Options {
	p.options.References = g.references
	return p.options
}

func (c *Screen) fit(p plan, g gathered) {
	c.fitReadings(p, g, func() (calibration.Readings, error) {
		return calibration.Gather(p.procedure.Sensor, g.recordings, p.optionsFor(g))
	})
}

func (c *Screen) refit(p plan, g gathered, readings calibration.Readings) {
	c.fitReadings(p, g, func() (calibration.Readings, error) { return readings, nil })
}

func (c *Screen) fitReadings(p plan, g gathered, read func() (calibration.Readings, error)) {
	session.Run(c.session, "Fitting", func(context.Context, session.Progress) (v verdict, _ error) {
		v.readings, v.refusal = read()
		if v.refusal == nil {
			v.points = v.readings.Points()
			options := p.options
			options.Line = options.Line && v.points != nil // a measured load cannot be given wrongly
			v.fit, v.refusal = v.readings.Fit(options)
		}
		return v, nil
	}, func(v verdict) {
		switch {
		case v.refusal == nil:
			v.check = v.fit.Own
			c.showResult(p, g, v)
		case v.points != nil:
			c.showPoints(p, g, v)
		default:
			c.showRefusal(p, g, v)
		}
	})
}

// otherWays are the buttons that lead on from readings which gave no fit.
func (c *Screen) otherWays(p plan, g gathered) []fyne.CanvasObject {
	var buttons []fyne.CanvasObject
	if len(g.recordings) == 0 {
		return nil
	}
	if p.origin == fromTip {
		buttons = append(buttons, look.NewButton("Save the readings…", theme.DocumentSaveIcon(), func() {
			saveReadings(c.session, p, g.recordings[0])
		}))
	}
	buttons = append(buttons, look.NewButton("Start again", theme.MediaReplayIcon(), func() {
		c.session.ShowError(c.gather(p, func() {}, func(g gathered) { c.fit(p, g) }))
	}))
	if p.procedure.Reference && p.origin == fromTip {
		buttons = append(buttons, look.NewButton("Choose another reference…", nil, func() {
			c.pickReference(g, func(g gathered) { c.fit(p, g) })
		}))
	}
	if g.resume != nil {
		buttons = append(buttons, look.NewButton("Add more readings", theme.ContentAddIcon(), func() { g.resume(p) }))
	}
	return buttons
}

func (c *Screen) showRefusal(p plan, g gathered, v verdict) {
	actions := append([]fyne.CanvasObject{look.NewButton("Discard", nil, p.leave)}, c.otherWays(p, g)...)
	text := look.Sentence(v.refusal)
	if p.origin == fromTip { // no button leads on from those of files or of practice
		text += " Your readings are kept."
	}
	c.show(look.Page(p.title(), look.Empty(look.Warning.Icon(), "Not accepted: nothing was changed", text, actions...)))
}

// words says how far the fit can be trusted, and what saving it does.
func (v verdict) words() (look.Level, string) {
	if v.refusal != nil {
		return look.Error, look.Sentence(v.refusal)
	}
	level, text := look.Success, "The fit is good."
	switch {
	case v.fit.Second != nil:
		text = "The fit holds on a second recording, which the plots show."
	case len(v.fit.Record.Residuals) == 0:
		level, text = look.Info, "These factors are the maker's word: nothing was measured."
	case len(v.fit.Warnings) > 0:
		text = "Look before you save."
	case v.fit.Record.Sensor == crutchlab.SensorMounting:
		text = "This pose will read 0°."
	}
	for _, w := range v.fit.Warnings {
		level, text = look.Warning, text+" "+w.Message
	}
	if v.fit.Simulated {
		return level, text + " It is practice, so it is saved apart and never applies to a real tip."
	}
	return level, text + " Once saved it applies from now on; stored trials do not change."
}

// showResult offers an accepted fit for saving. With a refusal, it shows the check that failed.
func (c *Screen) showResult(p plan, g gathered, v verdict) {
	s, record := c.session, v.fit.Record
	named := p
	named.procedure, _ = calibration.FindProcedure(record.Procedure)
	named.procedure.Sensor = record.Sensor
	bar := look.Row(look.NewButton("Discard", nil, c.home), layout.NewSpacer())
	if v.points != nil && record.Sensor == crutchlab.SensorForce && p.options.Line && len(v.fit.Warnings) > 0 {
		bar.Add(look.NewButton("The loads are right: allow bends", nil, func() {
			p.options.Line = false
			c.refit(p, g, v.readings)
		}))
	}
	if v.points != nil {
		bar.Add(look.NewButton("Edit the points…", theme.DocumentCreateIcon(), func() {
			c.showPoints(p, g, verdict{readings: v.readings, points: v.points})
		}))
	}
	if record.Sensor != crutchlab.SensorMounting {
		bar.Add(look.NewButton("Check on a second recording…", nil, func() {
			second := p
			second.leave = func() { c.showResult(p, g, v) }
			s.ShowError(c.gather(second, func() {}, func(other gathered) { c.check(p, g, v, other) }))
		}))
	}
	save := look.Primary("Save the calibration…", theme.DocumentSaveIcon(), func() {
		n := app.NewCalibration{Fit: v.fit, Tip: p.tip.name, Profile: g.profile, FromFiles: p.origin == fromFiles}
		showSave(s, n, p.tip, func(tipName string, dismiss func()) {
			c.overview.wanted, c.dismissSaved = tipName, dismiss
			c.home()
		})
	})
	look.SetEnabled(save, v.refusal == nil || v.check == v.fit.Own)
	bar.Add(save)
	c.show(look.Page(named.title(), look.Split(look.NewNotice(v.words()), evidence(s, record, v.check, nil), bar)))
}

func (c *Screen) check(p plan, g gathered, v verdict, second gathered) {
	session.Run(c.session, "Checking", func(context.Context, session.Progress) (verdict, error) {
		v.check, v.refusal = v.fit.Check(second.recordings, p.optionsFor(second))
		v.check = cmp.Or(v.check, v.fit.Own)
		return v, nil
	}, func(v verdict) { c.showResult(p, g, v) })
}
