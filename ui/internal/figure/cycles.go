package figure

import "crutchlab/processing/gait"

// CycleCurves plots the mean ± SD of load and of pitch over the cycle, for each crutch. It has no
// panels when no cycle counts.
func CycleCurves(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Cycle (%)", Max: 100}}
	load, pitch := Panel{}, Panel{Y: Axis{Label: "Pitch (°)", MinSpan: 5}}
	sides := Crutches(a)
	for _, side := range sides {
		trace := Trace{Name: SiteName(side.Site), Color: sideColor(side), Style: sideStyle(side)}
		if trace.Name == "" {
			trace.Name = "Mean ± SD"
		}
		if load.AddCurve(trace, side.Curves.Load) {
			load.Y = loadAxis(side)
		}
		pitch.AddCurve(trace, side.Curves.Pitch)
	}
	for _, panel := range []Panel{load, pitch} {
		if stance := a.Indicators.Get("stance_percent").Value; stance.Known() && len(sides) == 1 {
			panel.Spans = []Span{{To: float64(stance), Name: "Stance", Color: sideColor(a)}}
		}
		if len(panel.Traces) > 0 {
			f.Panels = append(f.Panels, panel)
		}
	}
	return f
}

// AddCurve draws a mean over 0 to 100% of the cycle as a trace, in a band of ± one SD. It reports
// whether the mean is known.
func (p *Panel) AddCurve(trace Trace, curve gait.Band) bool {
	if len(curve.Mean) < 2 {
		return false
	}
	band := Band{Color: trace.Color}
	for i, mean := range curve.Mean {
		band.X = append(band.X, 100*float64(i)/float64(len(curve.Mean)-1))
		if i < len(curve.SD) {
			band.Low, band.High = append(band.Low, mean-curve.SD[i]), append(band.High, mean+curve.SD[i])
		}
	}
	trace.X, trace.Y = band.X, curve.Mean
	p.Traces = append(p.Traces, trace)
	if len(band.Low) == len(band.X) {
		p.Bands = append(p.Bands, band)
	}
	return true
}
