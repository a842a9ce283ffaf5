package figure

import (
	"strconv"

	"crutchlab/processing/gait"
)

// MinuteBars plots each minute's distance and peak load as a bar, labelled with the minute's number.
// It has no panel for what is never known.
func MinuteBars(minutes []gait.Minute) Figure {
	const halfWidth, headroom = 0.36, 1.15
	f := Figure{X: Axis{Label: "Minute", Min: 0.4, Max: float64(len(minutes)) + 0.6}}
	panels := []Panel{{Y: Axis{Label: "Distance (m)"}}, {Y: Axis{Label: "Peak load (% BW)"}}}
	for i, m := range minutes {
		at := float64(i + 1)
		f.X.Ticks = append(f.X.Ticks, Mark{At: at, Label: strconv.Itoa(i + 1)})
		for k, value := range []gait.Value{m.DistanceM, m.PeakLoadPBW} {
			if !value.Known() {
				continue
			}
			p, x, top := &panels[k], []float64{at - halfWidth, at + halfWidth}, []float64{float64(value), float64(value)}
			p.Bands = append(p.Bands, Band{X: x, Low: []float64{0, 0}, High: top, Color: k})
			p.Traces = append(p.Traces, Trace{X: x, Y: top, Color: k})
			p.Y.Max = max(p.Y.Max, headroom*float64(value))
		}
	}
	for _, p := range panels {
		if len(p.Bands) > 0 {
			f.Panels = append(f.Panels, p)
		}
	}
	return f
}
