package figure

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/processing/gait"
)

// Crutches lists an analysis crutch by crutch: itself for one, and left before right for two.
func Crutches(a *gait.Analysis) []*gait.Analysis {
	if len(a.Sides) == 0 {
		return []*gait.Analysis{a}
	}
	var sides []*gait.Analysis
	for _, site := range slices.Sorted(maps.Keys(a.Sides)) {
		sides = append(sides, a.Sides[site])
	}
	return sides
}

// SiteName writes a site, or any name like it, for people: "left_foot" is "Left foot".
func SiteName(site string) string {
	if site == "" {
		return ""
	}
	return strings.ToUpper(site[:1]) + strings.ReplaceAll(site[1:], "_", " ")
}

// sideName is "Left stance" for one of two crutches, and "Stance" for a lone one.
func sideName(side *gait.Analysis, name string) string {
	return SiteName(strings.TrimSpace(side.Site + " " + name))
}

// sideColor keeps each crutch's colour the same in every figure, shown alone or with the other.
func sideColor(side *gait.Analysis) int {
	if side.Site == "right" {
		return 1
	}
	return 0
}

func sideStyle(side *gait.Analysis) Style { return Style(sideColor(side)) }

// Signals plots load and lean against time. It has no panels when neither is known.
func Signals(rec crutchlab.Recording, a *gait.Analysis) Figure {
	return OverTime(rec, a, LoadPanel(rec, a), AnglePanel(a))
}

// OverTime stacks the panels that have traces over a recording's time, with its marks, and with
// the analysis's stances and gaps shaded.
func OverTime(rec crutchlab.Recording, a *gait.Analysis, panels ...Panel) Figure {
	f := Figure{X: Axis{Label: "Time (s)", Max: rec.DurationS()}}
	for _, m := range rec.Marks {
		f.Marks = append(f.Marks, Mark{At: m.TimeS, Label: strconv.Itoa(m.Number)})
	}
	for _, panel := range panels {
		if len(panel.Traces) > 0 {
			panel.Spans = shading(a, len(f.Panels) == 0)
			f.Panels = append(f.Panels, panel)
		}
	}
	return f
}

func shading(a *gait.Analysis, named bool) []Span {
	var spans []Span
	for _, side := range Crutches(a) {
		stance, gap := Span{Color: sideColor(side)}, Span{Alert: true}
		if named {
			stance.Name, gap.Name = sideName(side, "stance"), "Lost samples"
		}
		for _, s := range side.Stances {
			stance.From, stance.To = s.StartS, s.EndS
			spans = append(spans, stance)
		}
		for _, g := range side.Gaps {
			gap.From, gap.To = g.StartS, g.EndS
			spans = append(spans, gap)
		}
	}
	return spans
}

// LoadPanel holds each crutch's load, their sum, and the target range if one was set.
func LoadPanel(rec crutchlab.Recording, a *gait.Analysis) Panel {
	var panel Panel
	panel.add(Trace{Name: "Both", Color: 5, Style: Dotted}, a.Series.Column(crutchlab.Time), a.CombinedLoad)
	for _, side := range Crutches(a) {
		trace := Trace{Name: SiteName(side.Site), Color: sideColor(side), Style: sideStyle(side)}
		if panel.add(trace, side.Series.Column(crutchlab.Time), side.Load) {
			panel.Y = loadAxis(side)
		}
	}
	if test := rec.Facts.Test(); a.LoadUnit == "N" && test.TargetOn != crutchlab.OnLeg { // a leg's load is not plotted
		target := gait.LoadTarget{LowPBW: test.TargetLowPBW, HighPBW: test.TargetHighPBW}
		panel.Levels = TargetLevels(target, float64(a.WeightKg))
	}
	return panel
}

// TargetLevels gives a target's limits in newtons. Only the upper is named, since they lie close.
func TargetLevels(target gait.LoadTarget, weightKg float64) []Mark {
	var levels []Mark
	for _, pbw := range []float64{target.LowPBW, target.HighPBW} {
		if pbw > 0 && weightKg > 0 {
			levels = append(levels, Mark{At: pbw / 100 * weightKg * crutchlab.StandardGravity})
		}
	}
	if len(levels) > 0 {
		levels[len(levels)-1].Label = "Target"
	}
	return levels
}

func loadAxis(a *gait.Analysis) Axis {
	if a.LoadUnit == "N" {
		return Axis{Label: "Crutch load (N)", MinSpan: 20}
	}
	return Axis{Label: withUnit("Uncalibrated force", a.LoadUnit)}
}

// AnglePanel holds a crutch's pitch and roll, or the pitch of two, which is enough to read at once.
func AnglePanel(a *gait.Analysis) Panel {
	panel := Panel{Y: Axis{Label: "Lean (°)", MinSpan: 5}}
	for _, side := range Crutches(a) {
		time := side.Series.Column(crutchlab.Time)
		pitch := Trace{Name: sideName(side, "pitch"), Color: sideColor(side), Style: sideStyle(side)}
		panel.add(pitch, time, side.Series.Column("pitch"))
		if len(a.Sides) == 0 {
			panel.add(Trace{Name: sideName(side, "roll"), Color: 2, Style: Dashed}, time, side.Series.Column("roll"))
		}
	}
	return panel
}

// add gives a trace values against time and appends it, unless none of them is known.
func (p *Panel) add(trace Trace, timeS, values []float64) bool {
	if len(values) != len(timeS) || !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		return false
	}
	trace.X, trace.Y = brokenAtGaps(timeS, values)
	p.Traces = append(p.Traces, trace)
	return true
}

// brokenAtGaps puts a NaN into each long silence, so that no line is drawn across it.
func brokenAtGaps(timeS, values []float64) (x, y []float64) {
	longS := max(0.25, 5*(timeS[len(timeS)-1]-timeS[0])/float64(len(timeS)))
	copied := 0
	for i := 1; i < len(timeS); i++ {
		if timeS[i]-timeS[i-1] > longS {
			x, y = append(append(x, timeS[copied:i]...), timeS[i-1]), append(append(y, values[copied:i]...), math.NaN())
			copied = i
		}
	}
	if copied == 0 {
		return timeS, values
	}
	return append(x, timeS[copied:]...), append(y, values[copied:]...)
}
