package record

import (
	"testing"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

func TestScoreOfATraining(t *testing.T) {
	const in, under, over = "in_target_percent", "under_target_percent", "over_target_percent"
	for _, c := range []struct {
		values        map[string]crutchlab.Value
		score, detail string
	}{
		{map[string]crutchlab.Value{in: 50, under: 10, over: 40}, "50%", "40% too much, 10% too little"},
		{map[string]crutchlab.Value{in: 100, under: 0, over: 0}, "100%", ""},
		{map[string]crutchlab.Value{standingKey: 80}, "80%", "of the time spent standing"},
	} {
		result := clinical.TrialResult{Trial: crutchlab.Trial{Test: crutchlab.Test{TargetHighPBW: 30}}}
		for key, value := range c.values {
			indicator := gait.Catalogue().Get(key)
			indicator.Value = value
			result.Indicators = append(result.Indicators, indicator)
		}
		shown := trialFigures(result)
		if score := joinSides(shown.score()); score != c.score || shown.scoreDetail() != c.detail {
			t.Errorf("%v reads %q, %q", c.values, score, shown.scoreDetail())
		}
	}
}
