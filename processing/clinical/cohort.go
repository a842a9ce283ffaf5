package clinical

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"crutchlab"
	"crutchlab/processing/gait"
)

// Cohort is one indicator against EDSS, with a point for each patient.
type Cohort struct {
	Indicator gait.Indicator // its description
	Points    []CohortPoint  // in order of patient; n is their number

	// The least-squares line, value = Intercept + Slope·EDSS, with its R² and the two-sided p of
	// its slope. They are unknown for under three patients, or when all have the same EDSS.
	Slope, Intercept, R2, P crutchlab.Value
	Caution                 string
}

// CohortPoint is a patient's latest visit that has both an EDSS score and the indicator.
type CohortPoint struct {
	EDSS, Value float64
	Visit       VisitResult
}

// RankIndicators compares every indicator that some visit has with EDSS, the highest R² first.
func RankIndicators(visits []VisitResult) []Cohort {
	var ranked []Cohort
	for _, indicator := range gait.Catalogue() {
		if c := CompareCohort(visits, indicator.Key); len(c.Points) > 0 {
			ranked = append(ranked, c)
		}
	}
	slices.SortStableFunc(ranked, func(a, b Cohort) int {
		return cmp.Compare(b.R2.Rounded(6), a.R2.Rounded(6)) // NaN is least, and a tie keeps the catalogue's order
	})
	return ranked
}

const (
	leastCohort = 3  // two points always lie on a line
	smallCohort = 20 // under which one patient can still turn the line round
)

// CompareCohort regresses an indicator on EDSS across the patients of some visits, which should be
// of one test. Each patient counts once, since their visits are not independent of each other.
// Simulated visits never count.
func CompareCohort(visits []VisitResult, key string) Cohort {
	unknown := crutchlab.Unknown()
	c := Cohort{
		Indicator: gait.Catalogue().Get(key), Points: latestPoints(visits, key),
		Slope: unknown, Intercept: unknown, R2: unknown, P: unknown,
	}
	var x, y []float64
	for _, point := range c.Points {
		x, y = append(x, point.EDSS), append(y, point.Value)
	}
	switch n := len(x); {
	case n < leastCohort:
		c.Caution = "A line needs at least three patients with an EDSS score."
	case slices.Min(x) == slices.Max(x):
		c.Caution = "All these patients have the same EDSS score, so there is no line to draw."
	case n < smallCohort:
		c.fit(x, y)
		c.Caution = fmt.Sprintf("Only %d patients: one more could change the line, R² and p entirely. "+
			"Read this as a description, not as evidence.", n)
	default:
		c.fit(x, y)
		c.Caution = "The line describes these patients and does not predict anyone's EDSS, " +
			"whose steps are not of equal size."
	}
	return c
}

func latestPoints(visits []VisitResult, key string) []CohortPoint {
	latest := map[string]CohortPoint{}
	for _, v := range visits {
		value := v.Indicators.Get(key).Value
		if v.Simulated || v.Visit.EDSS == nil || !value.Known() {
			continue
		}
		if earlier, seen := latest[v.Patient]; !seen || v.Date.After(earlier.Visit.Date) {
			latest[v.Patient] = CohortPoint{*v.Visit.EDSS, float64(value), v}
		}
	}
	return slices.SortedFunc(maps.Values(latest), func(a, b CohortPoint) int {
		return cmp.Compare(a.Visit.Patient, b.Visit.Patient)
	})
}

// fit tests the slope by t = √(R²·(n − 2)/(1 − R²)) on n − 2 degrees of freedom.
func (c *Cohort) fit(x, y []float64) {
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	c.Slope, c.Intercept = crutchlab.Value(slope), crutchlab.Value(intercept)
	if slices.Min(y) == slices.Max(y) {
		return // there is no variance to explain
	}
	r2, freedom := min(1, max(0, stat.RSquared(x, y, nil, intercept, slope))), float64(len(x)-2)
	c.R2, c.P = crutchlab.Value(r2), 0
	if r2 < 1 {
		c.P = crutchlab.Value(2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.Survival(math.Sqrt(r2*freedom/(1-r2))))
	}
}
