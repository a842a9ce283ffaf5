package gait

import (
	"context"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/worn"
)

var pathAxes = [3]string{"x", "y", "z"}

func footColumn(side, axis string) string { return side + "_foot_" + axis }

// footResult is one shoe's walk.
type footResult struct {
	shoe     worn.Shoe
	strides  []Stride // in the section
	columns  []column
	warnings []crutchlab.Warning
}

// followFoot finds a foot's strides and its path. The unit may be nil.
func followFoot(ctx context.Context, side string, u *worn.Unit, method LegMethod, w *walk) (footResult, error) {
	r := footResult{strides: []Stride{}}
	if u == nil {
		return r, nil
	}
	var err error
	r.shoe, err = u.Walk(ctx, method == LegsPublished)
	if err != nil {
		return footResult{}, err
	}
	gaps, _ := gapsOf(u.Timeline, 0)
	for _, s := range r.shoe.Strides {
		stride := newStride(s, method, u.TimeS, gaps)
		if w.section.Contains(stride.StartS) && w.section.Contains(stride.EndS) {
			r.strides = append(r.strides, stride)
		}
	}
	chooseStrides(r.strides, w.timed.Timing)
	for axis, name := range pathAxes {
		channel := crutchlab.Channel{Name: footColumn(side, name), Unit: "m"}
		r.columns = append(r.columns, column{channel, u.TimeS, u.PeriodS, r.shoe.Path[axis]})
	}
	r.warnings = shoeWarnings(side, u, r.shoe, r.strides)
	return r, nil
}

func newStride(s foot.Stride, method LegMethod, timeS []float64, gaps []Gap) Stride {
	advance := s.Advance
	if method == LegsPublished {
		advance = s.DRIAdvance
	}
	stride := Stride{
		Span:    Span{timeS[s.From], timeS[s.To]},
		LengthM: Value(geom.Level(advance)), DRILengthM: Value(geom.Level(s.DRIAdvance)), ClimbM: Value(advance.Z),
		ToeOffS: Value(s.ToeOffS), ContactS: Value(s.ContactS), TurnDeg: Value(s.Turn * geom.Degrees), Flags: []Flag{},
	}
	if math.Abs(float64(stride.TurnDeg)) > turnDeg {
		stride.Flags = append(stride.Flags, FlagTurn)
	}
	if s.BesideRest {
		stride.Flags = append(stride.Flags, FlagRest)
	}
	if hasGap(gaps, stride.StartS, stride.EndS, notableGapS) {
		stride.Flags = append(stride.Flags, FlagGap)
	}
	return stride
}

// chooseStrides follows the rule for cycles: turns are left out, unless they are all there is.
func chooseStrides(strides []Stride, timing Timing) {
	for _, allowed := range [][]Flag{{}, {FlagTurn}} {
		for i, s := range strides {
			timed := timing.holds(Cycle{ICS: (s.StartS + s.EndS) / 2})
			strides[i].Counted = timed && (len(s.Flags) == 0 || slices.Equal(s.Flags, allowed))
		}
		if slices.ContainsFunc(strides, func(s Stride) bool { return s.Counted }) {
			return
		}
	}
}

// gaitCycles returns the cycles from contact to contact that lie within two counted strides.
func gaitCycles(strides []Stride) (cycles []Cycle) {
	for i := 1; i < len(strides); i++ {
		a, b := strides[i-1], strides[i]
		if a.Counted && b.Counted && a.EndS == b.StartS && (a.ContactS + b.ToeOffS + b.ContactS).Known() {
			cycle := Cycle{ICS: float64(a.ContactS), TCS: float64(b.ToeOffS), EndS: float64(b.ContactS)}
			cycles = append(cycles, cycle)
		}
	}
	return cycles
}

// strideIndicators sums up a foot's counted strides and its gait cycles.
func strideIndicators(strides []Stride, cycles []Cycle) Indicators {
	counted := slices.DeleteFunc(slices.Clone(strides), func(s Stride) bool { return !s.Counted })
	mean := func(value func(Stride) Value) figure { return meanOver(counted, value, 0) }
	length := mean(func(s Stride) Value { return s.LengthM })
	seconds := mean(func(s Stride) Value { return Value(s.EndS - s.StartS) })
	stance := meanOver(cycles, func(c Cycle) Value { return Value(100 * c.StanceS() / c.DurationS()) }, 0)
	distanceM, _ := walked(strides)
	count := crutchlab.Unknown()
	if len(strides) > 0 {
		count = Value(len(counted))
	}
	var list Indicators
	add := func(key, label, unit string, decimals int, f figure, meaning string) {
		f = f.because("No strides")
		list = append(list, Indicator{
			Key: key, Label: label, Unit: unit, Decimals: decimals, Explanation: meaning,
			Value: f.value, SD: f.sd, Why: f.why,
		})
	}
	add("strides", "Strides counted", "", 0, known(count), "Strides outside turns, rests and gaps.")
	add("stride_m", "Stride length", "m", 2, length, "Level distance from one flat foot to the next.")
	add("dri_stride_m", "Stride length, published", "m", 2, mean(func(s Stride) Value { return s.DRILengthM }),
		"The same by direct and reverse integration.")
	add("stride_s", "Stride time", "s", 2, seconds, "Time from one flat foot to the next.")
	add("speed_m_s", "Speed", "m/s", 2, known(length.value/seconds.value), "Stride length over stride time.")
	add("stance_percent", "Foot stance", "%", 1, stance, "Share of the gait cycle with the foot on the floor.")
	add("distance_m", "Distance", "m", 1, known(distanceM), "Sum of all this foot's strides.")
	return list
}

// walked adds up strides. Without any there is no distance, rather than one of zero.
func walked(strides []Stride) (distanceM, climbM Value) {
	if len(strides) == 0 {
		return crutchlab.Unknown(), crutchlab.Unknown()
	}
	for _, s := range strides {
		distanceM, climbM = distanceM+s.LengthM, climbM+s.ClimbM
	}
	return distanceM, climbM
}
