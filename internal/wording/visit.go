package wording

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

const (
	loadKey     = "peak_load_pbw"
	legLoadKey  = "leg_load_pbw"
	inTargetKey = "in_target_percent"
)

// Circumstances lists what was noted of the patient on a day, apart from the aid and free notes.
func Circumstances(v crutchlab.Visit) []string {
	var facts []string
	if v.WeightKg > 0 {
		facts = append(facts, Weight(v.WeightKg))
	}
	if v.EDSS != nil {
		facts = append(facts, fmt.Sprintf("EDSS %.1f", *v.EDSS))
	}
	if v.Pain != nil {
		facts = append(facts, fmt.Sprintf("pain %g of 10", *v.Pain))
	}
	if v.Borg != nil {
		facts = append(facts, fmt.Sprintf("Borg %g of 10", *v.Borg))
	}
	if v.AffectedLeg != "" {
		facts = append(facts, words.Sided(v.AffectedLeg, "leg")+" affected")
	}
	return facts
}

// Weight writes a body weight as "75 kg" or "77.8 kg".
func Weight(kg float64) string { return fmt.Sprintf("%g kg", crutchlab.Value(kg).Rounded(1)) }

// Support words all that helped the patient in a test: the aid and its hand, an orthosis, and a person.
func Support(v crutchlab.Visit) string {
	return words.Join(", ", clinical.AidName(v), words.Sided(v.Side, "hand"),
		words.Labelled("orthosis: ", v.Orthosis), words.Labelled("assistance: ", v.Assistance))
}

// Remarks says which of a test's trials are left out and why, and passes on the trials' notes.
func Remarks(v clinical.VisitResult) (remarks []string) {
	for _, r := range v.Results {
		if r.Trial.Excluded != "" {
			remarks = append(remarks, r.Name()+" is left out: "+strings.TrimSuffix(r.Trial.Excluded, ".")+".")
		}
		if r.Trial.Notes != "" {
			remarks = append(remarks, r.Name()+": "+r.Trial.Notes)
		}
	}
	return remarks
}

// PeakLoad writes a test's peak crutch load, of each crutch if there are two.
func PeakLoad(v clinical.VisitResult) string {
	if len(v.Sides) < 2 {
		return v.Indicators.Get(loadKey).Text() + "% of body weight"
	}
	var sides []string
	for _, site := range slices.Sorted(maps.Keys(v.Sides)) {
		sides = append(sides, site+" "+v.Sides[site].Get(loadKey).Text()+"%")
	}
	return strings.Join(sides, ", ") + " of body weight"
}

// LegLoad writes the leg's load under its name, also in kg if the weight is known. It is empty for an unknown load.
func LegLoad(list gait.Indicators, weightKg float64) string {
	leg, kg := list.Get(legLoadKey), ""
	if !leg.Value.Known() {
		return ""
	}
	if weightKg > 0 {
		kg = (leg.Value * crutchlab.Value(weightKg) / 100).Text(0) + " kg, "
	}
	return leg.Label + ": " + kg + leg.Text() + "% of body weight"
}

// LegCaveat says how far the leg's load can be trusted. It is empty unless a target was on the leg.
func LegCaveat(v clinical.VisitResult) string {
	onLeg := func(t crutchlab.Trial) bool { return t.Test.TargetOn == crutchlab.OnLeg }
	switch {
	case v.Test.TargetOn != crutchlab.OnLeg && !slices.ContainsFunc(v.Trials, onLeg):
		return ""
	case slices.ContainsFunc(v.Results, func(r clinical.TrialResult) bool { return !r.LegLoadWorn }):
		return gait.LegLoadCaveat
	}
	return "The leg's load is an estimate from the body-worn units, less what the crutches carry. " +
		"It is no guarantee of safety."
}

// Dates writes a week as "15 to 21 Dec 2026".
func Dates(w clinical.Week) string {
	const whole = "2 Jan 2006"
	layout := whole
	if w.First.Month() == w.Last.Month() {
		layout = "2"
	} else if w.First.Year() == w.Last.Year() {
		layout = "2 Jan"
	}
	return w.First.Format(layout) + " to " + w.Last.Format(whole)
}

// RankingCaution goes with a ranking of indicators wherever it is shown.
const RankingCaution = "Of many indicators, some follow EDSS by chance: p is not corrected for their number."

// P writes the p of a cohort's slope to three decimals.
func P(c clinical.Cohort) string {
	const smallestShown = 0.001
	if c.P < smallestShown {
		return "< 0.001"
	}
	return c.P.Text(3)
}

// Slope writes a cohort's change for each point of EDSS with its sign and unit, or a dash.
func Slope(c clinical.Cohort) string {
	text := c.Slope.Text(c.Indicator.Decimals + 1)
	if !c.Slope.Known() {
		return text
	}
	if c.Slope.Rounded(c.Indicator.Decimals+1) > 0 {
		text = "+" + text
	}
	return words.WithUnit(text, c.Indicator.Unit)
}
