package figure

import (
	"math"
	"math/cmplx"

	"crutchlab"
	"crutchlab/processing/gait"
)

// Path plots the tip's way from above, with its contact points. A tip knows neither where it
// started nor the room's axes, so each path begins at 0 and is turned to run from left to right.
// The figure has no panels when the path is unknown.
func Path(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Along the walk (m)", MinSpan: 1}}
	panel := Panel{Y: Axis{Label: "To the left (m)"}, Square: true}
	leftOut := Trace{Name: "Left out", Style: Points, Color: 5}
	for _, side := range Crutches(a) {
		x, y := side.Series.Column("x"), side.Series.Column("y")
		frame, known := newPathFrame(x, y)
		if !known {
			continue
		}
		path := Trace{Name: sideName(side, "tip"), Color: sideColor(side), Style: sideStyle(side)}
		for i := range x {
			frame.add(&path, x[i], y[i])
		}
		contacts := Trace{Name: sideName(side, "contact"), Color: sideColor(side), Style: Points}
		for i, counted := range countedStances(side) {
			trace := &leftOut
			if counted {
				trace = &contacts
			}
			if s := side.Stances[i]; s.X.Known() && s.Y.Known() {
				frame.add(trace, float64(s.X), float64(s.Y))
			}
		}
		panel.Traces = append(panel.Traces, path)
		if len(contacts.X) > 0 {
			panel.Traces = append(panel.Traces, contacts)
		}
	}
	if len(leftOut.X) > 0 {
		panel.Traces = append(panel.Traces, leftOut)
	}
	if len(panel.Traces) > 0 {
		f.Panels = []Panel{panel}
	}
	return f
}

// countedStances tells for each stance whether a counted cycle starts or ends with it.
func countedStances(a *gait.Analysis) []bool {
	landings := map[float64]bool{}
	for _, c := range a.Cycles {
		if c.Counted {
			landings[c.ICS], landings[c.EndS] = true, true
		}
	}
	counted := make([]bool, len(a.Stances))
	for i, s := range a.Stances {
		counted[i] = landings[s.StartS]
	}
	return counted
}

// pathFrame moves a path's start to 0 and turns its centre onto the x axis.
type pathFrame struct{ start, turn complex128 }

func newPathFrame(x, y []float64) (frame pathFrame, known bool) {
	var sum complex128
	for i := range min(len(x), len(y)) {
		if math.IsNaN(x[i] + y[i]) {
			continue
		}
		if !known {
			frame.start, known = complex(x[i], y[i]), true
		}
		sum += complex(x[i], y[i]) - frame.start
	}
	frame.turn = cmplx.Rect(1, -cmplx.Phase(sum))
	return frame, known
}

func (f pathFrame) add(trace *Trace, x, y float64) {
	at := (complex(x, y) - f.start) * f.turn
	trace.X, trace.Y = append(trace.X, real(at)), append(trace.Y, imag(at))
}

// HeightPanel holds the height of each tip above where it started.
func HeightPanel(a *gait.Analysis) Panel {
	panel := Panel{Y: Axis{Label: "Tip height (m)", MinSpan: 0.1}}
	for _, side := range Crutches(a) {
		trace := Trace{Name: SiteName(side.Site), Color: sideColor(side), Style: sideStyle(side)}
		panel.add(trace, side.Series.Column(crutchlab.Time), side.Series.Column("z"))
	}
	return panel
}
