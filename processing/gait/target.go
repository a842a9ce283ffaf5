package gait

import (
	"errors"
	"fmt"

	"crutchlab"
)

// LoadTarget is the range, in % of body weight, in which each stance's peak crutch load should lie.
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
	switch {
	case !Value(t.LowPBW+t.HighPBW).Known() || t.LowPBW < 0 || t.HighPBW <= t.LowPBW:
		return errors.New("the target needs a lower limit of 0 or more and an upper limit above it")
	case t.HighPBW > 100:
		return fmt.Errorf("the upper limit is %.0f%% of body weight; give 100%% or less", t.HighPBW)
	}
	return nil
}

// Judge compares a peak load with the range, whose ends count as inside.
func (t LoadTarget) Judge(peakPBW Value) Verdict {
	switch {
	case t.HighPBW <= 0 || !peakPBW.Known():
		return NoVerdict
	case float64(peakPBW) < t.LowPBW:
		return UnderTarget
	case float64(peakPBW) > t.HighPBW:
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
