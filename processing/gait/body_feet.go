package gait

import (
	"context"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/worn"
)

var pathAxes = [3]string{"x", "y", "z"}

// addFoot lists a foot's strides in the section, and adds its path to the series. The unit may be nil.
func (a *Analysis) addFoot(ctx context.Context, side string, u *worn.Unit) error {
	a.Feet[side] = []Stride{}
	if u == nil {
		return nil
	}
	shoe, err := u.Walk(ctx, a.Body.Method == LegsPublished)
	if err != nil {
		return err
	}
	own := onTimes(u.TimeS, u.PeriodS)
	own.addTimeline(u.Timeline, 0)
	strides := []Stride{}
	for _, s := range shoe.Strides {
		if stride := a.newStride(s, own); a.Section.Contains(stride.StartS) && a.Section.Contains(stride.EndS) {
			strides = append(strides, stride)
		}
	}
	a.chooseStrides(strides)
	a.Feet[side] = strides
	for axis, name := range pathAxes {
		a.addColumn(side+"_foot_"+name, "m", own, shoe.Path[axis])
	}
	a.warnAboutShoe(side, u, shoe)
	return nil
}

func (a *Analysis) newStride(s foot.Stride, own *Analysis) Stride {
	advance := s.Advance
	if a.Body.Method == LegsPublished {
		advance = s.DRIAdvance
	}
	stride := Stride{
		Span:    Span{own.times()[s.From], own.times()[s.To]},
		LengthM: Value(geom.Level(advance)), DRILengthM: Value(geom.Level(s.DRIAdvance)), ClimbM: Value(advance.Z),
		ToeOffS: Value(s.ToeOffS), ContactS: Value(s.ContactS), TurnDeg: Value(s.Turn * geom.Degrees), Flags: []Flag{},
	}
	if math.Abs(float64(stride.TurnDeg)) > turnDeg {
		stride.Flags = append(stride.Flags, FlagTurn)
	}
	if s.BesideRest {
		stride.Flags = append(stride.Flags, FlagRest)
	}
	if own.hasGap(stride.StartS, stride.EndS) {
		stride.Flags = append(stride.Flags, FlagGap)
	}
	return stride
}

// chooseStrides follows the rule for cycles: turns are left out, unless they are all there is.
func (a *Analysis) chooseStrides(strides []Stride) {
	for _, allowed := range [][]Flag{{}, {FlagTurn}} {
		for i, s := range strides {
			timed := a.Timing.holds(Cycle{ICS: (s.StartS + s.EndS) / 2})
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
			cycles = append(cycles, Cycle{ICS: float64(a.ContactS), TCS: float64(b.ToeOffS), EndS: float64(b.ContactS)})
		}
	}
	return cycles
}

// strideIndicators sums up a foot's counted strides and its gait cycles.
func strideIndicators(strides []Stride, cycles []Cycle) Indicators {
	counted := slices.DeleteFunc(slices.Clone(strides), func(s Stride) bool { return !s.Counted })
	mean := func(value func(Stride) Value) (Value, Value) {
		values := make([]float64, len(counted))
		for i, s := range counted {
			values[i] = float64(value(s))
		}
		m, sd := signal.MeanSD(values)
		return Value(m), Value(sd)
	}
	length, lengthSD := mean(func(s Stride) Value { return s.LengthM })
	dri, driSD := mean(func(s Stride) Value { return s.DRILengthM })
	seconds, secondsSD := mean(func(s Stride) Value { return Value(s.EndS - s.StartS) })
	stance, stanceSD := cycleMean(cycles, func(c Cycle) Value { return Value(100 * c.StanceS() / c.DurationS()) })
	distance, _ := walked(strides)
	count := crutchlab.Unknown()
	if len(strides) > 0 {
		count = Value(len(counted))
	}
	return Indicators{
		{Key: "strides", Label: "Strides counted", Unit: "", Decimals: 0, Explanation: "Strides outside turns, rests and gaps.", Value: count, SD: crutchlab.Unknown()},
		{Key: "stride_m", Label: "Stride length", Unit: "m", Decimals: 2, Explanation: "Level distance from one flat foot to the next.", Value: length, SD: lengthSD},
		{Key: "dri_stride_m", Label: "Stride length, published", Unit: "m", Decimals: 2, Explanation: "The same by direct and reverse integration.", Value: dri, SD: driSD},
		{Key: "stride_s", Label: "Stride time", Unit: "s", Decimals: 2, Explanation: "Time from one flat foot to the next.", Value: seconds, SD: secondsSD},
		{Key: "speed_m_s", Label: "Speed", Unit: "m/s", Decimals: 2, Explanation: "Stride length over stride time.", Value: length / seconds, SD: crutchlab.Unknown()},
		{Key: "stance_percent", Label: "Foot stance", Unit: "%", Decimals: 1, Explanation: "Share of the gait cycle with the foot on the floor.", Value: stance, SD: stanceSD},
		{Key: "distance_m", Label: "Distance", Unit: "m", Decimals: 1, Explanation: "Sum of all this foot's strides.", Value: distance, SD: crutchlab.Unknown()},
	}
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

// followFeet gives a recording without a crutch the path, distance and climb of the foot that
// was followed furthest.
func (a *Analysis) followFeet() {
	for _, side := range worn.Sides {
		distance, climb := walked(a.Feet[side])
		if !distance.Known() || distance < a.DistanceM {
			continue
		}
		a.DistanceM, a.ClimbM = distance, climb
		for _, axis := range pathAxes {
			a.Series.Columns[a.Series.Index(axis)] = a.Series.Column(side + "_foot_" + axis)
		}
	}
}
