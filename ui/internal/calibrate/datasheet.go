package calibrate

import (
	"errors"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
)

// showDatasheet asks for a maker's factors, in the unit that the tip sends.
func (c *Screen) showDatasheet(sensor crutchlab.Sensor, t tip, roll bool) {
	zero, sensitivity, gyroscope := look.NewEntry("0"), look.NewEntry(""), look.NewEntry("Leave it as it is")
	loadUnits, loadUnitN := []string{"kg", "N", "lb"}, []float64{crutchlab.StandardGravity, 1, 4.4482216152605}
	per := look.NewSelect(loadUnits, nil)
	per.SetSelectedIndex(0)
	form := look.Column(look.Flush(look.Paragraph("Give the factors in the numbers that the tip sends. " +
		"The change is negative if the reading falls.")))
	switch sensor {
	case crutchlab.SensorForce:
		form.Add(look.Fields(look.Field("Reading without load", zero), look.Field("Change in the reading", sensitivity),
			look.Field("for each", per)))
		if raw := c.overview.raw; !math.IsNaN(raw) {
			form.Add(look.Flush(look.Hint("The tip reads " + words.Raw(raw) + " now.")))
		}
	case crutchlab.SensorInclinometer:
		form.Add(look.Fields(look.Field("Reading when upright", zero),
			look.Field("Change for each degree", sensitivity)))
	default:
		form.Add(look.Fields(look.Field("Reading at 0 g", zero), look.Field("Change for each g", sensitivity),
			look.Field("Gyroscope: for each °/s", gyroscope)))
	}
	c.session.ShowForm("Datasheet factors", 680, form, "Use these", func() error {
		sheet := calibration.Datasheet{Roll: roll}
		var errs [3]error
		sheet.Zero, errs[0] = zero.Number()
		sheet.Sensitivity, errs[1] = sensitivity.Number()
		sheet.GyrSensitivity, errs[2] = gyroscope.Number()
		if err := errors.Join(errs[:]...); err != nil {
			return err
		}
		if sensor == crutchlab.SensorForce {
			sheet.Sensitivity /= loadUnitN[per.SelectedIndex()]
		}
		return c.showDatasheetFit(sensor, t, sheet)
	}).SubmitOnEnter(zero, sensitivity, gyroscope)
}

// showDatasheetFit offers the factors for saving, and for a check by the sensor's simplest procedure.
func (c *Screen) showDatasheetFit(sensor crutchlab.Sensor, t tip, sheet calibration.Datasheet) error {
	channels := t.own().Channels
	measures := func(c crutchlab.Channel) bool { return calibration.HasSensor([]crutchlab.Channel{c}, sensor) }
	p := plan{tip: t, origin: fromFiles, leave: c.home, options: calibration.Options{Roll: sheet.Roll}}
	facts := crutchlab.Facts{crutchlab.FactDevice: t.name}
	if at := slices.IndexFunc(channels, measures); at >= 0 {
		sheet.RawUnit, facts = channels[at].Unit, t.source.Facts
		p.origin, p.options.Site, p.options.Confirm = fromTip, t.site, true
	}
	fit, err := sheet.Fit(sensor, facts)
	if err != nil {
		return err
	}
	fit.Site = calibration.SharedSite(t.source.Channels, t.site)
	procedures := calibration.Procedures()
	first := slices.IndexFunc(procedures, func(p calibration.Procedure) bool { return p.Sensor == sensor })
	p.procedure = procedures[first]
	c.showResult(p, gathered{profile: t.source.Profile}, verdict{fit: fit})
	return nil
}
