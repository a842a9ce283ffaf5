package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/processing/validation"
)

// ValidationPlots returns the angles beside their reference, the errors over time, and the RMS
// error of each cycle. The baselines are left out, since their drift would flatten the rest.
func ValidationPlots(v *validation.Result) (angles, misses, cycles Figure) {
	angles, misses = Figure{X: Axis{Label: "Time (s)"}}, Figure{X: Axis{Label: "Time (s)"}}
	count := len(v.Methods[0].Cycles)
	cycles.X = counted("Cycle", count)
	for i, name := range []string{"Pitch", "Roll"} {
		reference := [][]float64{v.PitchDeg, v.RollDeg}[i]
		angle := Panel{Y: Axis{Label: name + " (°)", MinSpan: 5}}
		miss := Panel{Y: Axis{Label: name + " error (°)", MinSpan: 0.5}}
		cycle := Panel{Y: Axis{Label: name + ", RMS error (°)"}, Levels: []Mark{{}}}
		for order, m := range v.Methods {
			trace := Trace{Name: wording.MethodName(m.Method), Color: order, Style: Style(order)}
			own := [][]float64{m.PitchDeg, m.RollDeg}[i]
			angle.add(trace, v.TimeS, own)
			miss.add(trace, v.TimeS, difference(own, reference))
			var rms []float64
			for _, c := range m.Cycles {
				rms = append(rms, float64([]crutchlab.Value{c.PitchRMSDeg, c.RollRMSDeg}[i]))
			}
			if order == 0 || count == 1 {
				trace.Style = LinePoints
			}
			cycle.add(trace, ordinals(count), rms)
		}
		if len(miss.Traces) > 0 {
			angle.add(Trace{Name: "Reference", Color: 5}, v.TimeS, reference)
			angles.Panels, misses.Panels = append(angles.Panels, angle), append(misses.Panels, miss)
		}
		if len(cycle.Traces) > 0 {
			cycles.Panels = append(cycles.Panels, cycle)
		}
	}
	return angles, misses, cycles
}

func difference(own, reference []float64) []float64 {
	return floats.SubTo(make([]float64, len(own)), own, reference)
}

// BaselinePlot shows the errors of the device's own attitude and of the gyroscope alone.
func BaselinePlot(v *validation.Result) Figure {
	f := Figure{X: Axis{Label: "Time (s)"}}
	for i, name := range []string{"Pitch", "Roll"} {
		panel := Panel{Y: Axis{Label: name + " error (°)", MinSpan: 0.5}}
		for order, m := range v.Baselines {
			trace := Trace{Name: wording.MethodName(m.Method), Color: 3 + order, Style: Style(order)}
			panel.add(trace, v.TimeS, difference([][]float64{m.PitchDeg, m.RollDeg}[i],
				[][]float64{v.PitchDeg, v.RollDeg}[i]))
		}
		if len(panel.Traces) > 0 {
			f.Panels = append(f.Panels, panel)
		}
	}
	return f
}

// RatePlot overlays the gyroscope and the reference's angular rate, about each axis.
func RatePlot(v *validation.Result) Figure {
	f := Figure{X: Axis{Label: "Time (s)"}}
	for _, r := range v.Rates {
		panel := Panel{Y: Axis{Label: r.Axis + " (°/s)", MinSpan: 10}}
		panel.add(Trace{Name: "Gyroscope"}, v.TimeS, r.GyroscopeDegS)
		panel.add(Trace{Name: "Reference", Color: 1, Style: Dashed}, v.TimeS, r.ReferenceDegS)
		f.Panels = append(f.Panels, panel)
	}
	return f
}

// ContactPlot shows each method's errors at each contact of the reference.
func ContactPlot(v *validation.Result) Figure {
	count := len(v.Methods[0].Contacts)
	f := Figure{X: counted("Contact", count)}
	for i, label := range []string{"Stride error (mm)", "Landing (ms)", "Lift-off (ms)"} {
		panel := Panel{Y: Axis{Label: label, MinSpan: 10}, Levels: []Mark{{}}}
		for order, m := range v.Methods {
			var misses []float64
			for _, e := range m.Contacts {
				misses = append(misses, 1000*float64([]crutchlab.Value{e.StrideErrorM, e.ICErrorS, e.TCErrorS}[i]))
			}
			trace := Trace{Name: wording.MethodName(m.Method), Color: order, Style: Points}
			if order == 0 {
				trace.Style = LinePoints
			}
			panel.add(trace, ordinals(count), misses)
		}
		if len(panel.Traces) > 0 {
			f.Panels = append(f.Panels, panel)
		}
	}
	return f
}

// SweepPlot draws an error surface as a curve over the first parameter, for up to six values of the second.
func SweepPlot(s *validation.Sweep) Figure {
	const mostCurves = 6
	if s == nil {
		return Figure{}
	}
	first := s.Ranges[0]
	label := "Error"
	if _, unit, ok := strings.Cut(s.Measure, " ("); ok { // the whole measure would run into the legend
		label += " (" + unit
	}
	panel, curves := Panel{Y: Axis{Label: label}}, len(s.Points)/len(first.Values)
	for k := 0; k < curves; k += (curves + mostCurves - 1) / mostCurves {
		points := slices.Clone(s.Points[k*len(first.Values):][:len(first.Values)])
		slices.SortFunc(points, func(a, b validation.SweepPoint) int { return cmp.Compare(a.Values[0], b.Values[0]) })
		trace := Trace{Color: len(panel.Traces), Style: []Style{LinePoints, Dashed, Dotted}[len(panel.Traces)%3]}
		if len(s.Ranges) > 1 {
			trace.Name = fmt.Sprintf("%.3g", points[0].Values[1])
			panel.Y.Label = label + ", by " + s.Ranges[1].Parameter
		}
		var xs, ys []float64
		for _, p := range points {
			xs, ys = append(xs, p.Values[0]), append(ys, float64(p.Error))
		}
		panel.add(trace, xs, ys)
	}
	if len(panel.Traces) == 0 {
		return Figure{}
	}
	return Figure{X: roomy(first.Parameter, first.Values), Panels: []Panel{panel}}
}
