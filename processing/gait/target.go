package gait

import (
	"errors"

	"crutchlab"
)

// LoadTarget is the range, in % of body weight, in which each stance's peak crutch load should lie.
// An upper limit of 0 is none.
type LoadTarget struct{ LowPBW, HighPBW float64 }

// Verdict places a stance's load against a [LoadTarget].
type Verdict int

// The verdicts.
const (
	NoVerdict Verdict = iota // no target, or a load that is not known
	UnderTarget
	InTarget
	OverTarget
)

// Validate returns an error for a range that no stance could meet, or could miss.
func (t LoadTarget) Validate() error {
	if t == (LoadTarget{}) {
		return errors.New("the target needs a lower limit, an upper limit or both")
	}
	return crutchlab.Test{TargetLowPBW: t.LowPBW, TargetHighPBW: t.HighPBW}.Validate()
}

// Judge compares a peak load with the range, whose ends count as inside.
func (t LoadTarget) Judge(peakPBW Value) Verdict {
	switch {
	case t.HighPBW <= 0 && t.LowPBW <= 0 || !peakPBW.Known():
		return NoVerdict
	case float64(peakPBW) < t.LowPBW:
		return UnderTarget
	case t.HighPBW > 0 && float64(peakPBW) > t.HighPBW:
		return OverTarget
	}
	return InTarget
}

// PercentOfWeight turns a force into % of body weight. It is unknown without a weight.
func PercentOfWeight(forceN Value, weightKg float64) Value {
	if weightKg <= 0 {
		return crutchlab.Unknown()
	}
	return 100 * forceN / Value(weightKg*crutchlab.StandardGravity)
}

// legLoadPBW estimates what the legs carry, in % of body weight, while the crutches together carry
// a share of it. It ignores the body's acceleration, and it is one leg's load only while the other
// foot is in the air. See [LegLoadCaveat].
func legLoadPBW(crutchesPBW Value) Value { return max(0, 100-crutchesPBW) }

// LegLoadCaveat belongs beside every figure of the leg's load.
const LegLoadCaveat = "The leg's load is an estimate: body weight less what the crutches carry. It ignores the " +
	"body's acceleration, holds only while the other foot is in the air, and is no guarantee of safety."
