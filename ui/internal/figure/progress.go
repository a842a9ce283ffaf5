package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

// ShortTitle names a test in a column's heading: "10 m, fast".
func ShortTitle(test crutchlab.Test) string {
	test, protocol := test.Completed()
	name := map[string]string{
		"10mwt": "10 m", "10mwt-6": "6 of 10 m", "10mwt-14": "10 of 14 m", "10mwt-static": "10 m standing",
		"t25fw": "25 feet", "2mwt": "2 minutes", "6mwt": "6 minutes", "tug": "Up and Go",
	}[protocol.ID]
	switch {
	case clinical.Training(test):
		return "Training"
	case test.TimedDistanceM != protocol.TimedM:
		name = fmt.Sprintf("%g m timed", test.TimedDistanceM)
	case name == "":
		name = protocol.Name
	}
	if test.Pace == crutchlab.Fast && protocol.Pace == "" {
		name += ", fast"
	}
	return name
}

// Progress plots an indicator against the dates of the visits, as one line with a mark where the aid
// changed, over the band within which a change from the first visit does not count. It has no panels
// when the indicator was never known.
func Progress(p clinical.Progress) Figure {
	visits := slices.Concat(p.Visits, p.Later)
	if len(visits) == 0 {
		return Figure{}
	}
	plot := func(trace Trace, chosen []clinical.VisitResult) Trace {
		for _, v := range chosen {
			trace.X = append(trace.X, float64(clinical.DaysBetween(visits[0].Date, v.Date)))
			trace.Y = append(trace.Y, float64(v.Indicators.Get(p.Indicator.Key).Value))
		}
		return trace
	}
	line := plot(Trace{Name: "Visit mean", Style: LinePoints}, visits)
	byHand := slices.DeleteFunc(slices.Clone(visits), func(v clinical.VisitResult) bool { return !v.ByHand() })
	panel := Panel{Y: indicatorAxis(p.Indicator, line.Y), Traces: []Trace{line}}
	if len(byHand) > 0 { // each visit then has the symbol of its own kind, and no other under it
		byTip := slices.DeleteFunc(slices.Clone(visits), clinical.VisitResult.ByHand)
		panel.Traces[0].Name, panel.Traces[0].Style = "", Solid
		panel.addPoints(plot(Trace{Name: "Tip"}, byTip))
	}
	panel.addPoints(plot(Trace{Name: "Stopwatch or paper", Color: 1}, byHand))
	panel.addPoints(plot(Trace{Name: "Another aid", Color: 2}, p.OtherAids))
	if p.Indicator.Key == "in_target_percent" {
		panel.showSides(visits, line.X, p.Indicator.Key)
	}
	days := line.X[len(line.X)-1]
	margin := max(0.08*days, 0.5)
	x := Axis{Min: -margin, Max: days + margin, Ticks: dateTicks(visits, line.X)}
	panel.addChangeBand(p.Band, x)
	if judged := len(p.Visits) - 1; len(p.Later) > 0 && p.Indicator.Value.Known() {
		at := line.X[judged]
		panel.Spans = []Span{{From: at - margin/4, To: at + margin/4, Name: "This visit", Color: 2}}
	}
	return Figure{X: x, Panels: []Panel{panel}, Marks: aidMarks(visits, line.X)}
}

func (p *Panel) addPoints(points Trace) {
	if len(points.X) > 0 {
		points.Style = Points
		p.Traces = append(p.Traces, points)
	}
}

// showSides puts the share of steps in target on its whole scale, with a line for each crutch at the
// visits where each had its own target.
func (p *Panel) showSides(visits []clinical.VisitResult, days []float64, key string) {
	p.Y.Min, p.Y.Max = -5, 110
	whole := &p.Traces[0]
	sides := []Trace{{Name: "Left", Color: 2}, {Name: "Right", Color: 1}}
	for i, v := range visits {
		if len(v.Sides) < 2 || v.Test.TargetOn != crutchlab.OnEachCrutch {
			continue
		}
		whole.Y[i] = math.NaN()
		for k, site := range crutchlab.CrutchSites() {
			sides[k].X = append(sides[k].X, days[i])
			sides[k].Y = append(sides[k].Y, float64(v.Sides[site].Get(key).Value))
			sides[k].Style = LinePoints
		}
	}
	if len(sides[0].X) == len(visits) {
		p.Traces, sides[0].Color = p.Traces[1:], 0
	}
	if len(sides[0].X) > 0 {
		p.Traces = append(p.Traces, sides...)
	}
}

func (p *Panel) addChangeBand(band *clinical.ChangeBand, x Axis) {
	if band == nil {
		return
	}
	if !band.Low.Known() {
		p.Levels = []Mark{{At: float64(band.High), Label: band.Name + " from the first visit"}}
		return
	}
	low, high := max(0, float64(band.Low)), float64(band.High)
	p.Bands = []Band{{
		Name: "As at first visit",
		X:    []float64{x.Min, x.Max}, Low: []float64{low, low}, High: []float64{high, high},
	}}
}

// aidMarks stand midway before each visit with a new aid. One that would run into the next has no label.
func aidMarks(visits []clinical.VisitResult, days []float64) (marks []Mark) {
	room := days[len(days)-1] / 5
	aid := visits[0].Visit
	for i, v := range visits {
		if clinical.AidChanged(aid, v.Visit) {
			at := (days[i-1] + days[i]) / 2
			if n := len(marks); n > 0 && at-marks[n-1].At < room {
				marks[n-1].Label = ""
			}
			marks = append(marks, Mark{At: at, Label: "to " + clinical.AidName(v.Visit)})
		}
		if clinical.AidName(v.Visit) != "" {
			aid = v.Visit
		}
	}
	return marks
}

// dateTicks labels the first and the last visit, and those between that have room.
func dateTicks(visits []clinical.VisitResult, days []float64) []Mark {
	last := len(days) - 1
	room := days[last] / 5
	var ticks []Mark
	for i, v := range visits {
		if i == 0 || i == last || days[i]-ticks[len(ticks)-1].At >= room && days[last]-days[i] >= room {
			ticks = append(ticks, Mark{At: days[i], Label: v.Date.Format("2 Jan 2006")})
		}
	}
	return ticks
}

// indicatorAxis spans a good part of the values' size, so that a trifling change looks like one.
func indicatorAxis(indicator gait.Indicator, values []float64) Axis {
	size := max(math.Abs(slices.Min(values)), math.Abs(slices.Max(values)))
	span := max(0.4*size, 10*math.Pow10(-indicator.Decimals))
	return Axis{Label: withUnit(indicator.Label, indicator.Unit), MinSpan: span}
}

// Cohort plots an indicator against EDSS, a point for each patient, with the fitted line. It has no
// panels without patients.
func Cohort(c clinical.Cohort) Figure {
	if len(c.Points) == 0 {
		return Figure{}
	}
	patients := Trace{Name: "Patients", Style: Points}
	for _, point := range slices.SortedStableFunc(slices.Values(c.Points), func(a, b clinical.CohortPoint) int {
		return int(2 * (a.EDSS - b.EDSS))
	}) {
		patients.X, patients.Y = append(patients.X, point.EDSS), append(patients.Y, point.Value)
	}
	least, most := patients.X[0], patients.X[len(patients.X)-1]
	panel := Panel{Y: indicatorAxis(c.Indicator, patients.Y), Traces: []Trace{patients}}
	if c.Slope.Known() {
		at := func(edss float64) float64 { return float64(c.Intercept) + float64(c.Slope)*edss }
		panel.Traces = append(panel.Traces, Trace{
			Name: "Least-squares line", Style: Dashed, Color: 1,
			X: []float64{least, most}, Y: []float64{at(least), at(most)},
		})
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
	*gait.Analysis
}

// Overlay plots the mean ± SD of load and pitch over the cycle for several trials. Load is in % of
// body weight if every trial has a weight, and is left out where it is not calibrated.
func Overlay(trials ...NamedAnalysis) Figure {
	load := Panel{Y: Axis{Label: "Crutch load (N)", MinSpan: 20}}
	pitch := Panel{Y: Axis{Label: "Pitch (°)", MinSpan: 5}}
	weighed := !slices.ContainsFunc(trials, func(t NamedAnalysis) bool { return !t.WeightKg.Known() })
	if weighed {
		load.Y = Axis{Label: "Crutch load (% of body weight)", MinSpan: 3}
	}
	color := 0
	for i, trial := range trials {
		for _, side := range Crutches(trial.Analysis) {
			trace := Trace{Name: trial.Name, Color: color, Style: Style(i % int(Points))}
			color++
			if side.Site != "" {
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

func scaledCurve(curve gait.Band, factor float64) gait.Band {
	scaled := gait.Band{Mean: slices.Clone(curve.Mean), SD: slices.Clone(curve.SD)}
	floats.Scale(factor, scaled.Mean)
	floats.Scale(factor, scaled.SD)
	return scaled
}
