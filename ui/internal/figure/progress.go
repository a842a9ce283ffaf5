package figure

import (
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/processing"
)

// Progress plots an indicator against the dates of the visits, over the band within which a change
// from the first visit does not count. It has no panels when the indicator was never known.
func Progress(p processing.Progress) Figure {
	if len(p.Visits) == 0 {
		return Figure{}
	}
	means := Trace{Name: "Visit mean", Style: LinePoints}
	for _, v := range p.Visits {
		means.X = append(means.X, daysBetween(p.Visits[0].Date, v.Date))
		means.Y = append(means.Y, float64(v.Indicators.Get(p.Indicator.Key).Value))
	}
	days := means.X[len(means.X)-1]
	margin := max(0.08*days, 0.5)
	x := Axis{Label: "Visit", Min: -margin, Max: days + margin, Ticks: dateTicks(p.Visits, means.X)}
	panel := Panel{Y: indicatorAxis(p.Indicator, means.Y), Traces: []Trace{means}}
	if band := p.Band; band != nil && band.Low.Known() {
		low, high := max(0, float64(band.Low)), float64(band.High)
		panel.Bands = []Band{{Name: band.Name + " from the first visit", Color: 5,
			X: []float64{x.Min, x.Max}, Low: []float64{low, low}, High: []float64{high, high}}}
	} else if band != nil {
		panel.Levels = []Mark{{At: float64(band.High), Label: band.Name + " from the first visit"}}
	}
	return Figure{X: x, Panels: []Panel{panel}}
}

// daysBetween counts calendar days, so that two visits never share a position.
func daysBetween(from, to time.Time) float64 {
	midnight := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }
	return midnight(to).Sub(midnight(from)).Hours() / 24
}

// dateTicks labels the first and the last visit, and those between that have room.
func dateTicks(visits []processing.VisitResult, days []float64) []Mark {
	last := len(days) - 1
	room := days[last] / 6
	var ticks []Mark
	for i, v := range visits {
		if i == 0 || i == last || days[i]-ticks[len(ticks)-1].At >= room && days[last]-days[i] >= room {
			ticks = append(ticks, Mark{At: days[i], Label: v.Date.Format("2 Jan 2006")})
		}
	}
	return ticks
}

// indicatorAxis spans a good part of the values' size, so that a trifling change looks like one.
func indicatorAxis(indicator processing.Indicator, values []float64) Axis {
	size := max(math.Abs(slices.Min(values)), math.Abs(slices.Max(values)))
	return Axis{Label: withUnit(indicator.Label, indicator.Unit), MinSpan: max(0.4*size, 10*math.Pow10(-indicator.Decimals))}
}

// Cohort plots an indicator against EDSS, a point for each patient, with the fitted line. It has no
// panels without patients.
func Cohort(c processing.Cohort) Figure {
	if len(c.Points) == 0 {
		return Figure{}
	}
	patients := Trace{Name: "Patients", Style: Points}
	for _, point := range slices.SortedStableFunc(slices.Values(c.Points), func(a, b processing.CohortPoint) int {
		return int(2 * (a.EDSS - b.EDSS))
	}) {
		patients.X, patients.Y = append(patients.X, point.EDSS), append(patients.Y, point.Value)
	}
	least, most := patients.X[0], patients.X[len(patients.X)-1]
	panel := Panel{Y: indicatorAxis(c.Indicator, patients.Y), Traces: []Trace{patients}}
	if c.Slope.Known() {
		at := func(edss float64) float64 { return float64(c.Intercept) + float64(c.Slope)*edss }
		panel.Traces = append(panel.Traces, Trace{Name: "Least-squares line", Style: Dashed, Color: 1,
			X: []float64{least, most}, Y: []float64{at(least), at(most)}})
	}
	x := Axis{Label: "EDSS", Min: least - 0.25, Max: most + 0.25}
	for score := least; score <= most; score += 0.5 {
		x.Ticks = append(x.Ticks, Mark{At: score, Label: strconv.FormatFloat(score, 'f', 1, 64)})
	}
	return Figure{X: x, Panels: []Panel{panel}}
}

// NamedAnalysis is one of the trials of an [Overlay].
type NamedAnalysis struct {
	Name string
	*processing.Analysis
}

// Overlay plots the mean ± SD of load and pitch over the cycle for several trials. Load is in % of
// body weight if every trial has a weight, and is left out where it is not calibrated.
func Overlay(trials ...NamedAnalysis) Figure {
	load, pitch := Panel{Y: Axis{Label: "Crutch load (N)", MinSpan: 20}}, Panel{Y: Axis{Label: "Pitch (°)", MinSpan: 5}}
	weighed := !slices.ContainsFunc(trials, func(t NamedAnalysis) bool { return !t.WeightKg.Known() })
	if weighed {
		load.Y = Axis{Label: "Crutch load (% of body weight)", MinSpan: 3}
	}
	color := 0
	for i, trial := range trials {
		for _, side := range Crutches(trial.Analysis) {
			trace := Trace{Name: trial.Name, Color: color, Style: Style(i % int(Points))}
			if color++; side.Site != "" {
				trace.Name += ", " + side.Site
			}
			curve := side.Curves.Load
			if weighed {
				curve = scaledCurve(curve, 100/(float64(trial.WeightKg)*crutchlab.StandardGravity))
			}
			if side.LoadUnit == "N" {
				load.AddCurve(trace, curve)
			}
			pitch.AddCurve(trace, side.Curves.Pitch)
		}
	}
	panels := slices.DeleteFunc([]Panel{load, pitch}, func(p Panel) bool { return len(p.Traces) == 0 })
	return Figure{X: Axis{Label: "Cycle from landing (%)", Max: 100}, Panels: panels}
}

func scaledCurve(curve processing.Band, factor float64) processing.Band {
	scaled := processing.Band{Mean: slices.Clone(curve.Mean), SD: slices.Clone(curve.SD)}
	floats.Scale(factor, scaled.Mean)
	floats.Scale(factor, scaled.SD)
	return scaled
}
