package clinical

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/internal/norms"
)

const (
	leastStableVisits = 3
	// stableWithinPercent stands in where no threshold is published. It is our own choice.
	stableWithinPercent = 20
)

// addOwnRange judges the latest visit against the stable ones just before it, if there are enough.
func (p *Progress) addOwnRange(thresholds []norms.Threshold) {
	stable := p.stableBefore(thresholds)
	if len(stable) < leastStableVisits {
		return
	}
	low, high := predictionInterval(stable, math.Pow10(-p.Indicator.Decimals))
	decimals := p.Indicator.Decimals
	from, to := crutchlab.Value(max(low, 0)), crutchlab.Value(high)
	place := "Within"
	if now := p.shown(p.Visits[len(p.Visits)-1]); now < from.Rounded(decimals) {
		place = "Below"
	} else if now > to.Rounded(decimals) {
		place = "Above"
	}
	p.Findings = append(p.Findings, Finding{
		Label: ownRangeLabel,
		Text: fmt.Sprintf("%s %s to %s, which %d stable visits predict 19 times in 20",
			place, from.Text(decimals), words.WithUnit(to.Text(decimals), p.Indicator.Unit), len(stable)),
	})
}

// stableBefore returns the values of the run of visits that ends just before the latest, has its aid,
// and holds no two that differ by a real change.
func (p Progress) stableBefore(thresholds []norms.Threshold) (values []float64) {
	last := len(p.Visits) - 1
	for i := last - 1; i >= 0 && !AidChanged(p.Visits[i].Visit, p.Visits[last].Visit); i-- {
		for _, later := range p.Visits[i+1 : last] {
			c := p.change(p.Visits[i], later, thresholds)
			unjudged := c.verdict == "" && c.amount != 0
			if c.reaches || unjudged && !(math.Abs(float64(c.Percent)) < stableWithinPercent) {
				return values
			}
		}
		values = append(values, float64(p.Visits[i].Indicators.Get(p.Indicator.Key).Value))
	}
	return values
}

// predictionInterval holds one more value from the same normal distribution 19 times in 20:
//
//	mean ± t(0.975, n − 1) · SD · √(1 + 1/n)
//
// It reaches at least the last digit shown either way, since equal values do not show that nothing varies.
func predictionInterval(values []float64, lastDigit float64) (low, high float64) {
	mean, sd := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
	half := max(t*sd*math.Sqrt(1+1/n), lastDigit)
	return mean - half, mean + half
}
