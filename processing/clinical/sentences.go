package clinical

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
)

// Text writes a mean with its unit, or a dash. The share of steps in target is given for each
// crutch that has its own, since their mean would hide a side that never met the target.
func (v VisitResult) Text(key string) string {
	indicator := described(v.Indicators, key)
	if key == inTargetKey && v.Test.TargetOn == crutchlab.OnEachCrutch && len(v.Sides) > 1 {
		var sides []string
		for _, site := range v.sites() {
			sides = append(sides, site+" "+VisitResult{Indicators: v.Sides[site]}.Text(key))
		}
		return strings.Join(sides, ", ")
	}
	if !indicator.Value.Known() {
		return indicator.Text()
	}
	return words.WithUnit(v.Figure(key), indicator.Unit)
}

// Basis says in a few words how the outcome came about: "mean of 2 trials, by stopwatch".
func (v VisitResult) Basis() string {
	if len(v.Trials) == 0 {
		return "no trial counts"
	}
	var ways []string
	averaged, key := 0, v.Outcome().Key
	for _, r := range v.Results {
		if r.Trial.Excluded != "" || !r.Indicators.Get(key).Value.Known() {
			continue
		}
		averaged++
		if way := r.way(); !slices.Contains(ways, way) {
			ways = append(ways, way)
		}
	}
	basis := "one trial"
	if averaged > 1 {
		basis = "mean of " + words.Count(averaged, "trial")
	} else if averaged == 0 && len(v.Trials) > 1 {
		basis = words.Count(len(v.Trials), "trial")
	}
	if len(ways) > 1 {
		ways = slices.DeleteFunc(ways, func(way string) bool { return way == "" })
		return basis + ", partly " + words.List(ways)
	}
	if len(ways) == 1 && ways[0] != "" {
		basis += ", " + ways[0]
	}
	return basis
}

// Sentence states the result that is judged, and its change since the visit before: "0.70 m/s,
// 13% faster than on 23 Nov: within measurement error." It is empty when the result is unknown.
func (p Progress) Sentence() string {
	if !p.Indicator.Value.Known() {
		return ""
	}
	text := p.Visits[len(p.Visits)-1].Text(p.Indicator.Key)
	switch p.Indicator.Key {
	case inTargetKey:
		text = "Cycles in target: " + text
	case standingKey:
		text = "Standing in target: " + text + " of the time"
	}
	if p.Previous == nil {
		return text + "."
	}
	if p.Indicator.Key == inTargetKey {
		return text + ". " + p.Comparison()
	}
	return text + ", " + p.Comparison()
}

// Comparison is the part of [Progress.Sentence] that follows the result. It is empty at a first visit.
func (p Progress) Comparison() string {
	c := p.Previous
	if c == nil {
		return ""
	}
	now, layout := p.Visits[len(p.Visits)-1], "2 Jan"
	if c.From.Date.Year() != now.Date.Year() {
		layout = dayLayout
	}
	text := p.difference(*c) + " on " + c.From.Date.Format(layout)
	if p.Indicator.Key == inTargetKey {
		text = "On " + c.From.Date.Format(layout) + ": " + c.From.Text(inTargetKey)
		if c.From.Targets() != now.Targets() {
			text += ", with another target"
		}
	}
	if c.verdict != "" {
		text += ": " + c.verdict
	}
	if c.newAid {
		text += fmt.Sprintf(". The aid differs: %s, after %s", AidName(now.Visit), AidName(c.From.Visit))
	}
	return text + "."
}

// directions words a rise and a fall of the main outcomes.
var directions = map[string][2]string{
	speedKey: {"faster", "slower"}, distanceKey: {"further", "shorter"}, timeKey: {"more time", "less time"},
}

func (p Progress) difference(c Change) string {
	if c.amount == 0 {
		return "the same as"
	}
	size := p.amount(math.Abs(float64(c.amount)))
	if c.Percent.Known() && c.Percent != 0 {
		size = fmt.Sprintf("%.0f%%", math.Abs(float64(c.Percent)))
	}
	both := cmp.Or(directions[p.Indicator.Key], [2]string{"higher", "lower"})
	if c.amount < 0 {
		return size + " " + both[1] + " than"
	}
	return size + " " + both[0] + " than"
}

// Sentence is [Progress.Sentence] for a test's main outcome, or else says why it has none.
func (h History) Sentence(test VisitResult) string {
	outcome := test.Outcome()
	if sentence := h.Progress(test, outcome.Key).Sentence(); sentence != "" {
		return sentence
	}
	if len(test.Trials) == 0 {
		return "No result. No trial counts."
	}
	if test.Test.Protocol == "" && !Training(test.Test) { // a free recording is for whatever it shows
		return "No speed. " + cmp.Or(outcome.Why, "Not measured") + "."
	}
	return "No result. " + cmp.Or(outcome.Why, "Not measured") + "."
}

// Targets words the load targets of the trials that count, each once. It is empty when they had none.
func (v VisitResult) Targets() string {
	var targets []string
	for _, t := range v.Trials {
		if text := targetText(t.Test, t.Visit.WeightKg); text != "" && !slices.Contains(targets, text) {
			targets = append(targets, text)
		}
	}
	return cmp.Or(strings.Join(targets, ", then "), targetText(v.Test, v.Visit.WeightKg))
}

// targetText also gives a limit on the leg in kg, which is how surgeons mostly write it.
func targetText(test crutchlab.Test, weightKg float64) string {
	if test.TargetOn != crutchlab.OnLeg || test.TargetLowPBW > 0 || test.TargetHighPBW == 0 || weightKg <= 0 {
		return test.TargetText()
	}
	limit := crutchlab.Value(test.TargetHighPBW)
	return fmt.Sprintf("at most %g kg (%g%% of body weight) on the leg, estimated",
		(limit * crutchlab.Value(weightKg) / 100).Rounded(1), limit.Rounded(1))
}
