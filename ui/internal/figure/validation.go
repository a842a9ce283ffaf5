package figure

import (
	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/processing/validation"
)

// ValidationPlots returns the angles beside their reference, the errors over time, and the RMS
// error of each cycle.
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
			trace, own := Trace{Name: MethodName(m.Method), Color: order, Style: Style(order)}, [][]float64{m.PitchDeg, m.RollDeg}[i]
			angle.add(trace, v.TimeS, own)
			miss.add(trace, v.TimeS, floats.SubTo(make([]float64, len(own)), own, reference))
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
