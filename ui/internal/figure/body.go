package figure

import (
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/processing/gait"
)

var joints = []string{"hip", "knee", "ankle"}

func gaitCycleAxis() Axis { return Axis{Label: "Gait cycle (%)", Max: 100} }

// legTrace gives a leg the colour and the style of the crutch on its side.
func legTrace(leg gait.Leg) Trace {
	side := &gait.Analysis{Site: leg.Side}
	return Trace{Name: SiteName(leg.Side), Color: sideColor(side), Style: sideStyle(side)}
}

// panelFor returns the figure's panel with an axis, after adding it if it is new.
func (f *Figure) panelFor(y Axis) *Panel {
	i := slices.IndexFunc(f.Panels, func(p Panel) bool { return p.Y.Label == y.Label })
	if i < 0 {
		i, f.Panels = len(f.Panels), append(f.Panels, Panel{Y: y})
	}
	return &f.Panels[i]
}

func angleAxis(angle gait.JointAngle) Axis {
	return Axis{Label: angle.Label + " (°)", MinSpan: 20}
}

// JointCurves plots the mean ± SD over the gait cycle, with a figure to each joint that has any:
// the flexion, or else the other planes.
func JointCurves(a *gait.Analysis, sagittal bool) (figures []Figure) {
	for _, joint := range joints {
		f := Figure{X: gaitCycleAxis()}
		for _, leg := range a.Body.Legs {
			for _, angle := range leg.Angles {
				if strings.HasPrefix(angle.Name, joint) && angle.Sagittal == sagittal && angle.Curve.Mean != nil {
					f.panelFor(angleAxis(angle)).AddCurve(legTrace(leg), angle.Curve)
				}
			}
		}
		if len(f.Panels) > 0 {
			f.Marks = toeOff(a.Body.Legs...)
			figures = append(figures, f)
		}
	}
	return figures
}

// toeOff marks where the legs' stance ends, once if they nearly agree.
func toeOff(legs ...gait.Leg) (marks []Mark) {
	for _, leg := range legs {
		if stance := leg.Indicators.Get("stance_percent").Value; stance.Known() {
			marks = append(marks, Mark{At: float64(stance), Label: SiteName(leg.Side[:1]) + " off"})
		}
	}
	if len(marks) == 0 || len(marks) == 2 && max(marks[0].At-marks[1].At, marks[1].At-marks[0].At) > 3 {
		return marks
	}
	return []Mark{{At: (marks[0].At + marks[len(marks)-1].At) / 2, Label: "Toe-off"}}
}

// JointSignals plots each flexion against time, with the standing that gave its zero.
func JointSignals(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Time (s)", Max: a.DurationS}}
	for _, leg := range a.Body.Legs {
		for _, angle := range leg.Angles {
			if angle.Sagittal {
				values := a.Series.Column(leg.Side + "_" + angle.Name)
				f.panelFor(angleAxis(angle)).add(legTrace(leg), a.Series.Column(crutchlab.Time), values)
			}
		}
	}
	for i := range f.Panels {
		f.Panels[i].Spans = []Span{{From: a.Body.Standing.StartS, To: a.Body.Standing.EndS, Color: 5}}
	}
	if len(f.Panels) > 0 {
		f.Panels[0].Spans[0].Name = "Standing"
	}
	return f
}

// GaitLoads plots the crutch load over the gait cycle, with a figure to each foot.
func GaitLoads(a *gait.Analysis) (figures []Figure) {
	for _, leg := range a.Body.Legs {
		var panel Panel
		for _, crutch := range Crutches(a) {
			trace := Trace{Name: sideName(crutch, "crutch"), Color: sideColor(crutch), Style: sideStyle(crutch)}
			if panel.AddCurve(trace, leg.Loads[crutch.Site]) {
				panel.Y = loadAxis(crutch)
			}
		}
		if len(panel.Traces) > 0 {
			x := Axis{Label: "Gait cycle of the " + leg.Side + " foot (%)", Max: 100}
			figures = append(figures, Figure{X: x, Panels: []Panel{panel}, Marks: toeOff(leg)})
		}
	}
	return figures
}

// Strides plots the length and the time of each stride against when it ended.
func Strides(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Time (s)", Max: a.DurationS}}
	for _, measure := range []struct {
		y     Axis
		value func(gait.Stride) float64
	}{
		{
			Axis{Label: "Stride length (m)", MinSpan: 0.3},
			func(s gait.Stride) float64 { return float64(s.LengthM) },
		},
		{Axis{Label: "Stride time (s)", MinSpan: 0.3}, func(s gait.Stride) float64 { return s.EndS - s.StartS }},
	} {
		leftOut := Trace{Name: "Not counted", Style: Points, Color: 5}
		for _, leg := range a.Body.Legs {
			counted := legTrace(leg)
			for _, s := range a.Feet[leg.Side] {
				trace := &leftOut
				if s.Counted {
					trace = &counted
				}
				trace.X, trace.Y = append(trace.X, s.EndS), append(trace.Y, measure.value(s))
			}
			f.addPoints(measure.y, counted)
			counted.Name, counted.Style = "", Points
			f.addPoints(measure.y, counted)
		}
		f.addPoints(measure.y, leftOut)
	}
	return f
}

func (f *Figure) addPoints(y Axis, trace Trace) {
	if len(trace.X) > 0 {
		panel := f.panelFor(y)
		panel.Traces = append(panel.Traces, trace)
	}
}

// FootPaths plots each foot's way from above, from its own start and along its own first strides.
func FootPaths(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Along the first strides (m)", MinSpan: 1}}
	for _, leg := range a.Body.Legs {
		if trace := legTrace(leg); len(a.Feet[leg.Side]) > 0 {
			trace.X, trace.Y = a.Series.Column(leg.Side+"_foot_x"), a.Series.Column(leg.Side+"_foot_y")
			f.addPoints(Axis{Label: "To the left (m)"}, trace)
			f.Panels[0].Square = true
		}
	}
	return f
}
