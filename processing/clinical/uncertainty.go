package clinical

import (
	"strings"

	"crutchlab"
)

// wholeWalkDecimals is the finest that the length of a whole walk is written.
const wholeWalkDecimals = 2

// testDistanceBound is the bound on the error of a test's distance, where the crutch estimated that.
func (r TrialResult) testDistanceBound() crutchlab.Value {
	if r.Timing.ByTape || !r.Indicators.Get(distanceKey).Value.Known() {
		return crutchlab.Unknown()
	}
	return stated(r.Uncertainty.TimedDistanceM)
}

func (r TrialResult) wholeWalkBound() crutchlab.Value { return stated(r.Uncertainty.DistanceM) }

// stated takes a bound of 0, which no measurement has, for none.
func stated(bound crutchlab.Value) crutchlab.Value {
	if bound > 0 {
		return bound
	}
	return crutchlab.Unknown()
}

// bound is the widest bound of the trials that count. One tip errs alike in all, so their mean is no surer.
func (v VisitResult) bound(of func(TrialResult) crutchlab.Value) crutchlab.Value {
	var widest crutchlab.Value
	for _, r := range v.Results {
		if own := of(r); r.Trial.Excluded == "" && own > widest {
			widest = own
		}
	}
	return stated(widest)
}

// supportedDecimals is how many of some decimals [crutchlab.Value.PlusMinus] keeps for a bound.
func supportedDecimals(bound crutchlab.Value, decimals int) int {
	figure, _, _ := strings.Cut(crutchlab.Value(0).PlusMinus(bound, decimals), " ")
	_, fraction, _ := strings.Cut(figure, ".")
	return len(fraction)
}

// Figure writes the mean of an indicator without its unit. An estimated test distance has its
// uncertainty, as in "158 ± 3".
func (v VisitResult) Figure(key string) string {
	indicator := described(v.Indicators, key)
	if key == distanceKey {
		return indicator.Value.PlusMinus(v.bound(TrialResult.testDistanceBound), indicator.Decimals)
	}
	return indicator.Text()
}

// WholeWalk returns the mean estimated length of the whole walks in metres, rounded as its uncertainty
// supports, and written with it: "10.8 ± 0.1".
func (v VisitResult) WholeWalk() (metres float64, text string) {
	bound, decimals := v.bound(TrialResult.wholeWalkBound), wholeWalkDecimals
	if !bound.Known() {
		decimals = 1
	}
	return v.DistanceM.Rounded(supportedDecimals(bound, decimals)), v.DistanceM.PlusMinus(bound, decimals)
}
