package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// pointsUnit returns how to head the known values, and the newtons or degrees in one of them.
// Loads are in kilograms if that is how they were given.
func pointsUnit(sensor crutchlab.Sensor, points []calibration.Point) (label string, size float64) {
	oddKg := func(p calibration.Point) bool {
		return math.Abs(math.Remainder(p.Value/crutchlab.StandardGravity, 0.001)) > 1e-6
	}
	switch {
	case sensor != crutchlab.SensorForce:
		return "Angle (°)", 1
	case slices.ContainsFunc(points, oddKg):
		return "Load (N)", 1
	}
	return "Load (kg)", crutchlab.StandardGravity
}

// showPoints lets the operator correct known loads or angles, or leave some out, and fit again.
func (c *Screen) showPoints(p plan, g gathered, v verdict) {
	s, widths := c.session, columns{0.6, 1.2, 1.4}
	notice := look.NewNotice(look.Info, "Correct a value, or empty it to leave that point out. "+
		"The readings stay as they are.")
	if v.refusal != nil {
		notice.Set(look.Warning, "Not accepted: nothing was changed. "+look.Sentence(v.refusal)+
			" Your readings are kept: correct a value, or empty it to leave it out.")
	}
	label, size := pointsUnit(p.procedure.Sensor, v.points)
	rows := container.NewVBox()
	var entries []*look.Entry
	var raws, values []float64
	for i, point := range v.points {
		entry := look.NewEntry("Left out")
		entry.SetText(strconv.FormatFloat(crutchlab.Value(point.Value/size).Rounded(3), 'f', -1, 64))
		rows.Add(container.New(widths, look.NewText(fmt.Sprint("Point ", i+1)), entry,
			look.NewText(words.Raw(point.Raw))))
		entries, raws, values = append(entries, entry), append(raws, point.Raw), append(values, point.Value/size)
	}
	bends := look.NewCheck("Allow bends in the curve", func(allowed bool) { p.options.Line = !allowed })
	bends.SetChecked(!p.options.Line)
	look.SetVisible(bends, p.procedure.Sensor == crutchlab.SensorForce)
	table := container.NewBorder(widths.row(look.Caption, "", label, "Reading"), bends, nil, nil,
		container.NewVScroll(rows))

	plot := chart.New(s)
	plot.Name = "Points"
	plot.SetFigure(figure.KnownPoints(raws, values, label))
	bar := look.Row(look.NewButton("Discard", nil, p.leave), layout.NewSpacer())
	bar.Objects = append(bar.Objects, c.otherWays(p, g)...)
	bar.Add(look.Primary("Fit again", theme.ConfirmIcon(), func() {
		corrected, err := typedValues(entries, size)
		if err != nil {
			s.ShowError(err)
			return
		}
		kept := func(value float64, point calibration.Point) bool { return math.Abs(value-point.Value) < 0.01 }
		if !slices.EqualFunc(corrected, v.points, kept) {
			g.resume = nil // the guide still has the old values, and would bring them back
		}
		c.refit(p, g, v.readings.Corrected(corrected))
	}))
	body := beside(400, look.Card("", table), look.Card("", plot))
	c.show(look.Page(p.title(), look.Split(notice, body, bar)))
}

// typedValues reads each entry in a unit of some size. An empty one is NaN.
func typedValues(entries []*look.Entry, size float64) ([]float64, error) {
	values := make([]float64, len(entries))
	for i, entry := range entries {
		value, err := entry.Number()
		if err != nil {
			return nil, fmt.Errorf("point %d: %w", i+1, err)
		}
		values[i] = value * size
		if strings.TrimSpace(entry.Text) == "" {
			values[i] = math.NaN()
		}
	}
	return values, nil
}
