package figure

import (
	"math"
	"slices"
	"sort"
	"time"

	"crutchlab"
	"crutchlab/processing/gait"
)

// SecondsPerHour turns a recording's seconds into a [Timeline]'s hours.
const SecondsPerHour = 3600

// activities are what a bout can be, in the order of the palette.
var activities = []struct {
	name     string
	terrains [2]gait.Terrain
}{
	{"Level walking", [2]gait.Terrain{gait.Level, gait.Level}},
	{"Stairs", [2]gait.Terrain{gait.StairsUp, gait.StairsDown}},
	{"Ramp", [2]gait.Terrain{gait.RampUp, gait.RampDown}},
	{"Walking, climb not known", [2]gait.Terrain{}},
}

// Activity returns what a bout was, and its place in the palette.
func Activity(bout gait.Bout) (name string, color int) {
	for color, activity := range activities {
		if bout.Terrain == activity.terrains[0] || bout.Terrain == activity.terrains[1] {
			return activity.name, color
		}
	}
	return "Walking", 0
}

// StartHour is the hour of the day at which a recording began, or 0 if that is not known.
func StartHour(started time.Time) float64 {
	hour, minute, second := started.Clock()
	return float64(hour) + float64(60*minute+second)/SecondsPerHour
}

// clockStepsS are the round steps of a clock.
var clockStepsS = []float64{1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200}

// ClockStep returns the shortest round step of a clock that is at least so many hours.
func ClockStep(hours float64) float64 {
	i, _ := slices.BinarySearch(clockStepsS, hours*SecondsPerHour)
	if i == len(clockStepsS) {
		const dayHours = 24
		return dayHours * math.Ceil(hours/dayHours)
	}
	return clockStepsS[i] / SecondsPerHour
}

// ClockText writes an hour as a time of day, with its seconds if the step is under a minute.
func ClockText(hour, stepHours float64) string {
	at := time.Time{}.Add(time.Duration(math.Round(hour*SecondsPerHour)) * time.Second)
	if stepHours*SecondsPerHour < 59 {
		return at.Format(time.TimeOnly)
	}
	return at.Format("15:04")
}

// hourOf returns what turns a recording's seconds into hours of the day.
func hourOf(started time.Time) func(timeS float64) float64 {
	start := StartHour(started)
	return func(timeS float64) float64 { return start + timeS/SecondsPerHour }
}

func clockAxis(started time.Time, span gait.Span) Axis {
	hour := hourOf(started)
	axis := Axis{Label: "Time of day", Clock: true, Min: hour(span.StartS), Max: hour(span.EndS)}
	if started.IsZero() {
		axis.Label = "Time from the start"
	}
	return axis
}

// Timeline plots a recording of daily life against the hour: a bar for each bout, as high as its
// speed and coloured by what it went over, with the time that was not recorded shaded.
func Timeline(a *gait.Analysis, started time.Time) Figure {
	const headroom, leastTopMS = 1.15, 0.5
	hour := hourOf(started)
	f := Figure{X: clockAxis(started, gait.Span{EndS: a.DurationS})}
	panel := Panel{Y: Axis{Label: "Speed (m/s)", Max: leastTopMS}}
	tops := make([]Trace, len(activities))
	for _, bout := range a.Bouts {
		name, color := Activity(bout)
		speed := float64(bout.SpeedMS)
		if math.IsNaN(speed) { // it still shows, as a stretch on the axis
			panel.Spans = append(
				panel.Spans,
				Span{From: hour(bout.StartS), To: hour(bout.EndS), Name: "Speed not known"},
			)
			continue
		}
		sides := []float64{hour(bout.StartS), hour(bout.EndS)}
		panel.Bands = append(
			panel.Bands,
			Band{X: sides, Low: []float64{0, 0}, High: []float64{speed, speed}, Color: color},
		)
		top := &tops[color]
		top.Name, top.Color, top.Style = name, color, Points
		top.X, top.Y = append(top.X, (sides[0]+sides[1])/2), append(top.Y, speed)
		panel.Y.Max = max(panel.Y.Max, headroom*speed)
	}
	for _, top := range tops {
		if len(top.X) > 0 {
			panel.Traces = append(panel.Traces, top)
		}
	}
	for _, gap := range a.Gaps {
		if !gap.Filled {
			panel.Spans = append(
				panel.Spans,
				Span{From: hour(gap.StartS), To: hour(gap.EndS), Name: "Not recorded", Alert: true},
			)
		}
	}
	f.Panels = []Panel{panel}
	return f
}

// Excerpt plots the load and the lean of one stretch of a long recording, without touching the rest.
func Excerpt(a *gait.Analysis, span gait.Span, started time.Time) Figure {
	cut := func(a *gait.Analysis) *gait.Analysis {
		part, timeS := *a, a.Series.Column(crutchlab.Time)
		from, to := sort.SearchFloat64s(timeS, span.StartS), sort.SearchFloat64s(timeS, span.EndS)
		within := func(values []float64) []float64 {
			if len(values) != len(timeS) {
				return nil
			}
			return values[from:to]
		}
		part.Load, part.CombinedLoad, part.Series.Columns = within(a.Load), within(a.CombinedLoad), nil
		for _, column := range a.Series.Columns {
			part.Series.Columns = append(part.Series.Columns, within(column))
		}
		part.Stances = slices.DeleteFunc(slices.Clone(a.Stances), func(s gait.Stance) bool {
			return s.EndS < span.StartS || s.StartS > span.EndS
		})
		return &part
	}
	part := cut(a)
	part.Sides = map[string]*gait.Analysis{}
	for site, side := range a.Sides {
		part.Sides[site] = cut(side)
	}
	f := Signals(crutchlab.Recording{}, part)
	hour := hourOf(started)
	f.X = clockAxis(started, span)
	for _, panel := range f.Panels {
		for i, trace := range panel.Traces {
			panel.Traces[i].X = make([]float64, len(trace.X))
			for k, timeS := range trace.X {
				panel.Traces[i].X[k] = hour(timeS)
			}
		}
		for i, s := range panel.Spans {
			panel.Spans[i].From, panel.Spans[i].To = hour(s.From), hour(s.To)
		}
	}
	return f
}
