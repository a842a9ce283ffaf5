package clinical

import (
	"testing"

	"crutchlab"
)

func TestLimitOnTheLegIsGivenInKgToo(t *testing.T) {
	test := crutchlab.Test{TargetHighPBW: 100 * 20 / 77.8, TargetOn: crutchlab.OnLeg}
	for weightKg, want := range map[float64]string{
		77.8: "at most 20 kg (25.7% of body weight) on the leg, estimated",
		0:    "at most 25.7% of body weight on the leg, estimated",
	} {
		if got := (VisitResult{Test: test, Visit: crutchlab.Visit{WeightKg: weightKg}}).Targets(); got != want {
			t.Errorf("at %g kg the target reads %q", weightKg, got)
		}
	}
}
