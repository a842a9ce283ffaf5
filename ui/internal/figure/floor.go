package figure

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/processing/gait"
)

// The palette's positions for what is neither foot.
const supportColor, centreColor, tipColor = 3, 2, 4

// Floor plots a walk from above: the footprints, the tips and the centre of mass's path, with the
// support polygon of the last landing before a time. It has no panels for a walk without footprints.
func Floor(a *gait.Analysis, timeS float64) Figure {
	f := Figure{X: Axis{Label: "Along the first stride (m)", MinSpan: 2}}
	floor := a.Body.Floor
	if floor == nil {
		return f
	}
	panel := Panel{Y: Axis{Label: "To the left (m)"}, Square: true}
	for color, side := range crutchlab.CrutchSites() {
		prints := Trace{Name: SiteName(side + " foot"), Color: color, Style: Style(color)}
		for _, p := range floor.Prints {
			if p.Side == side {
				prints.addOutline(p.Outline)
			}
		}
		panel.Traces = append(panel.Traces, prints)
	}
	tips := Trace{Name: "Tip", Color: tipColor, Style: Points}
	tips.addPoints(floor.Tips...)
	centre, now := Trace{
		Name:  "Centre of mass",
		Color: centreColor,
		Style: Dotted,
	}, Trace{
		Color: centreColor,
		Style: Points,
	}
	centre.addPoints(floor.Centre...)
	if i := sort.SearchFloat64s(floor.TimeS, timeS); i < len(floor.Centre) {
		now.addPoints(floor.Centre[i])
	}
	support := Trace{Name: "Support", Color: supportColor}
	landed := sort.Search(len(floor.Prints), func(i int) bool { return floor.Prints[i].ContactS > timeS })
	support.addOutline(floor.Prints[max(landed-1, 0)].Support)
	panel.Traces = slices.DeleteFunc(append(panel.Traces, tips, centre, now, support), func(t Trace) bool {
		return len(t.X) == 0
	})
	f.Panels = []Panel{panel}
	return f
}

func (t *Trace) addPoints(points ...complex128) {
	for _, p := range points {
		t.X, t.Y = append(t.X, real(p)), append(t.Y, imag(p))
	}
}

// addOutline adds a closed line that is joined to no other.
func (t *Trace) addOutline(corners []complex128) {
	if len(corners) > 0 {
		t.addPoints(corners...)
		t.addPoints(corners[0], cmplx.NaN())
	}
}

// UsualStepS is the landing of the middle one of the steps that count, or 0.
func UsualStepS(a *gait.Analysis) float64 {
	counted := slices.DeleteFunc(slices.Clone(a.Steps), func(s gait.Step) bool { return !s.Counted })
	if len(counted) == 0 {
		return 0
	}
	return counted[len(counted)/2].ContactS
}

// FloorAround is [Floor] cut to a few metres round its support polygon, where there is one.
func FloorAround(a *gait.Analysis, timeS, halfLengthM float64) Figure {
	f := Floor(a, timeS)
	if len(f.Panels) == 0 {
		return f
	}
	prints := a.Body.Floor.Prints
	nearest := slices.MinFunc(prints, func(p, q gait.Print) int {
		return int(math.Copysign(1, math.Abs(p.ContactS-timeS)-math.Abs(q.ContactS-timeS)))
	})
	for _, t := range f.Panels[0].Traces {
		for i := range t.X {
			if cmplx.Abs(complex(t.X[i], t.Y[i])-nearest.Outline[0]) > halfLengthM {
				t.X[i], t.Y[i] = math.NaN(), math.NaN()
			}
		}
	}
	return f
}

// StepSignals plots against time the upward forces, if a pelvis unit gave them, or else the steps' sizes.
func StepSignals(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Time (s)", Max: a.DurationS}}
	timeS, force := a.Series.Column(crutchlab.Time), Panel{Y: Axis{Label: "Upward force, estimated (N)"}}
	if force.add(Trace{Name: "Ground"}, timeS, a.Series.Column("grf_z")) {
		if a.Load != nil {
			force.add(Trace{Name: "Legs", Color: centreColor, Style: Dashed}, timeS, a.Series.Column("legs_z"))
		}
		f.Panels = []Panel{force}
		return f
	}
	length, width := Trace{Name: "Length", Style: Points}, Trace{Name: "Width", Color: centreColor, Style: Points}
	for _, s := range a.Steps {
		length.addPoints(complex(s.ContactS, float64(s.LengthM)))
		width.addPoints(complex(s.ContactS, float64(s.WidthM)))
	}
	f.Panels = []Panel{{Y: Axis{Label: "Step, estimated (m)", MinSpan: 0.2}, Traces: []Trace{length, width}}}
	return f
}

// StepCaveat is what must be said wherever steps are shown.
const StepCaveat = "Estimates, as means over the walk. Single steps follow the truth only weakly, " +
	"so do not read asymmetry from them."
