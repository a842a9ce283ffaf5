package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/calibration"
)

// mostDots bounds the points of a scatter plot, beyond which they only hide each other.
const mostDots = 600

// leastErrorSpan keeps an exact fit's rounding errors from filling a plot. Its unit is the axis's.
const leastErrorSpan = 0.002

// CalibrationPlots returns the plots by which a calibration is judged, each with a title.
func CalibrationPlots(result crutchlab.Calibration, c *calibration.Check) []Figure {
	misses := floats.SubTo(make([]float64, len(c.Measured)), c.Measured, c.Reference)
	switch line := cmp.Or(result.InclPitch, result.InclRoll); {
	case result.Force != nil:
		return []Figure{
			curvePlot(*result.Force, c, "Load (N)"), loadOverTime(c), blandAltman(c, misses),
			errorBoxes(c, misses),
		}
	case line != nil:
		return []Figure{
			curvePlot(*line, c, "Angle (°)"),
			errorDots("Distance from the line", "Angle (°)", "Error (°)", c.Reference, misses),
		}
	case result.Acc != nil:
		plots := []Figure{errorDots("Gravity in each pose", "Pose", "Error (m/s²)", ordinals(len(misses)), misses)}
		if turns := c.TurnErrorsDeg; len(turns) > 0 {
			plots = append(plots, errorDots("The gyroscope over each turn", "Turn", "Error (°)", ordinals(len(turns)),
				turns))
		}
		return plots
	}
	floats.Scale(100, misses)
	return []Figure{
		Bearings(c.Bearings, nil, false),
		errorDots("Strength of the field", "Sample", "Error (%)", ordinals(len(misses)), misses),
	}
}

func ordinals(count int) []float64 {
	numbers := make([]float64, count)
	for i := range numbers {
		numbers[i] = float64(i + 1)
	}
	return numbers
}

// dots thins many points evenly, but keeps the highest and the lowest, so that the worst error shows.
func dots(name string, xs, ys []float64) Trace {
	trace := Trace{Name: name, Style: Points}
	if len(ys) == 0 {
		return trace
	}
	stride, lowest, highest := 1+len(xs)/mostDots, floats.MinIdx(ys), floats.MaxIdx(ys)
	for i := range xs {
		if i%stride == 0 || i == lowest || i == highest {
			trace.X, trace.Y = append(trace.X, xs[i]), append(trace.Y, ys[i])
		}
	}
	return trace
}

// roomy is an x axis with a margin, so that no dot sits on the frame.
func roomy(label string, xs []float64) Axis {
	low, high := slices.Min(xs), slices.Max(xs)
	return Axis{Label: label, Min: low - 0.04*(high-low), Max: high + 0.04*(high-low)}
}

// counted is an x axis for a few things, numbered from 1.
func counted(label string, count int) Axis {
	axis := Axis{Label: label, Min: 0.5, Max: float64(count) + 0.5}
	for i := 1; i <= count; i += 1 + count/20 {
		axis.Ticks = append(axis.Ticks, Mark{At: float64(i), Label: fmt.Sprint(i)})
	}
	return axis
}

func errorDots(title, xLabel, yLabel string, xs, misses []float64) Figure {
	axis := roomy(xLabel, xs)
	if len(xs) <= 12 && slices.Equal(xs, ordinals(len(xs))) {
		axis = counted(xLabel, len(xs))
	}
	return Figure{Title: title, X: axis, Panels: []Panel{{
		Y: Axis{Label: yLabel, MinSpan: leastErrorSpan}, Traces: []Trace{dots("", xs, misses)}, Levels: []Mark{{}},
	}}}
}

func curvePlot(curve crutchlab.Curve, c *calibration.Check, label string) Figure {
	line, reading := Trace{Name: "Calibration", Color: 1}, "Reading ("+c.RawUnit+")"
	if strings.HasPrefix(c.RawUnit, "raw") {
		reading = "Raw reading"
	}
	for _, p := range curve.Points {
		line.X, line.Y = append(line.X, p[0]), append(line.Y, p[1])
	}
	return Figure{
		Title: "Reference against reading", X: roomy(reading, c.Raw),
		Panels: []Panel{{Y: Axis{Label: label}, Traces: []Trace{dots("Reference", c.Raw, c.Reference), line}}},
	}
}

// KnownPoints plots known loads or angles against the readings that they gave.
func KnownPoints(raws, values []float64, label string) Figure {
	points := Trace{X: raws, Y: values, Style: LinePoints}
	return Figure{X: roomy("Reading", raws), Panels: []Panel{{Y: Axis{Label: label}, Traces: []Trace{points}}}}
}

// loadOverTime breaks its lines where samples were left out.
func loadOverTime(c *calibration.Check) Figure {
	tip, reference := Trace{Name: "Tip"}, Trace{Name: "Reference", Color: 1, Style: Dashed}
	for i, t := range c.TimeS {
		if i > 1 && t-c.TimeS[i-1] > max(0.25, 3*(c.TimeS[1]-c.TimeS[0])) {
			tip.X, tip.Y, reference.Y = append(tip.X, t), append(tip.Y, math.NaN()), append(reference.Y, math.NaN())
		}
		tip.X, tip.Y, reference.Y = append(tip.X, t), append(tip.Y, c.Measured[i]), append(reference.Y, c.Reference[i])
	}
	reference.X = tip.X
	title, axis := "Over time", Axis{Label: "Time (s)"}
	if !c.Timed {
		title, tip.Style, axis.Label = "Row by row", Points, "Row"
	}
	return Figure{
		Title: title, X: axis,
		Panels: []Panel{{Y: Axis{Label: "Load (N)"}, Traces: []Trace{tip, reference}}},
	}
}

func blandAltman(c *calibration.Check, misses []float64) Figure {
	means := floats.AddScaledTo(make([]float64, len(misses)), c.Reference, 0.5, misses)
	f := errorDots("Bland–Altman", "Mean load (N)", "Difference (N)", means, misses)
	f.Panels[0].Levels = []Mark{
		{At: c.Residuals["lower_limit_n"]},
		{At: c.Residuals["bias_n"]},
		{At: c.Residuals["upper_limit_n"], Label: "95% limits"},
	}
	return f
}

// errorBoxes draws the quartiles and the range of the error in each fifth of the loads.
func errorBoxes(c *calibration.Check, misses []float64) Figure {
	const count = 5
	low, width := slices.Min(c.Reference), (slices.Max(c.Reference)-slices.Min(c.Reference))/count
	var groups [count][]float64
	for i, load := range c.Reference {
		at := min(count-1, int((load-low)/width))
		groups[at] = append(groups[at], misses[i])
	}
	axis, boxes := Axis{Label: "Load (N)", Min: -0.5, Max: count - 0.5}, Trace{}
	for i, group := range groups {
		x := float64(i)
		axis.Ticks = append(axis.Ticks, Mark{At: x, Label: fmt.Sprintf("%.0f–%.0f", low+x*width, low+(x+1)*width)})
		if len(group) == 0 {
			continue
		}
		slices.Sort(group)
		q := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, group, nil) }
		left, right, gap := x-0.25, x+0.25, math.NaN()
		boxes.X = append(boxes.X, left, right, right, left, left, x, left, right, x, x, x, x, x, x, x)
		boxes.Y = append(boxes.Y, q(0.25), q(0.25), q(0.75), q(0.75), q(0.25), gap, q(0.5), q(0.5), gap, q(0), q(0.25),
			gap, q(0.75), q(1), gap)
	}
	return Figure{
		Title: "Error by load", X: axis,
		Panels: []Panel{{
			Y: Axis{Label: "Error (N)", MinSpan: leastErrorSpan}, Traces: []Trace{boxes}, Levels: []Mark{{}},
		}},
	}
}

// Bearings maps the directions of a magnetometer's sweep, and crosses out the patches that it
// lacks. A live map also rings the latest direction.
func Bearings(seen, missing [][2]float64, live bool) Figure {
	var xs, ys []float64
	for _, b := range seen {
		xs, ys = append(xs, b[0]), append(ys, b[1])
	}
	traces := []Trace{dots("", xs, ys)}
	if len(missing) > 0 {
		crosses, gap := Trace{Name: "Still missing", Color: 1}, math.NaN()
		for _, m := range missing {
			crosses.X = append(crosses.X, m[0]-4, m[0]+4, m[0], m[0]-4, m[0]+4, m[0])
			crosses.Y = append(crosses.Y, m[1]-0.08, m[1]+0.08, gap, m[1]+0.08, m[1]-0.08, gap)
		}
		traces = append(traces, crosses)
	}
	if live && len(seen) > 0 {
		ring, now := Trace{Name: "Now", Color: 2}, seen[len(seen)-1]
		for i := range 17 {
			sin, cos := math.Sincos(float64(i) * math.Pi / 8)
			ring.X, ring.Y = append(ring.X, now[0]+5*cos), append(ring.Y, now[1]+0.1*sin)
		}
		traces = append(traces, ring)
	}
	return Figure{
		Title: "Directions of the field", X: Axis{Label: "Around the sensor's z axis (°)", Min: -180, Max: 180},
		Panels: []Panel{{Y: Axis{Label: "Along z", Min: -1, Max: 1}, Traces: traces}},
	}
}
