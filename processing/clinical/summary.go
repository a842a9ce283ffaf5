package clinical

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
)

func withUnit(number, unit string) string {
	if unit == "" || unit == "°" || unit == "%" {
		return number + unit
	}
	return number + " " + unit
}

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
	return withUnit(v.Figure(key), indicator.Unit)
}

// Basis says in a few words how the outcome came about: "mean of 2 trials, by stopwatch".
func (v VisitResult) Basis() string {
	if len(v.Trials) == 0 {
		return "no trial counts"
	}
	basis := "one trial"
	if len(v.Trials) > 1 {
		basis = "mean of " + words.Count(len(v.Trials), "trial")
	}
	var ways []string
	for _, r := range v.Results {
		if way := r.way(); r.Trial.Excluded == "" && !slices.Contains(ways, way) {
			ways = append(ways, way)
		}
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
	if c.Verdict != "" {
		text += ": " + c.Verdict
	}
	if c.NewAid {
		text += fmt.Sprintf(". The aid differs: %s, after %s", AidName(now.Visit), AidName(c.From.Visit))
	}
	return text + "."
}

// directions words a rise and a fall of the main outcomes.
var directions = map[string][2]string{
	speedKey: {"faster", "slower"}, distanceKey: {"further", "shorter"}, timeKey: {"more time", "less time"},
}

func (p Progress) difference(c Change) string {
	if c.Amount == 0 {
		return "the same as"
	}
	size := p.amount(math.Abs(float64(c.Amount)))
	if c.Percent.Known() && c.Percent != 0 {
		size = fmt.Sprintf("%.0f%%", math.Abs(float64(c.Percent)))
	}
	both := cmp.Or(directions[p.Indicator.Key], [2]string{"higher", "lower"})
	if c.Amount < 0 {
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

var disclaimer = "Measured with CrutchLab " + crutchlab.Version + ", which is not a certified medical device."

// heading says what a summary is, and whose.
func (h History) heading(what string) string {
	return joined(", ", what, h.Patient.Code, h.Patient.Name, labelled("born ", h.Patient.Born()))
}

// Summary writes a visit as plain text for a health record, with the figures that its report prints.
func (h History) Summary(v Visit) string {
	var lines []string
	add := func(separator string, parts ...string) {
		if line := joined(separator, parts...); line != "" {
			lines = append(lines, line)
		}
	}
	if v.Simulated {
		add("", "SIMULATED: no person walked.")
	}
	add("", h.heading("Walking assessment of "+v.Date.Format("2 January 2006")))
	add("; ", Circumstances(v.Details)...)
	if stage, prescribed := h.Patient.Prescription.StageOn(v.Date); prescribed {
		add("", fmt.Sprintf("Prescribed for the %s leg in week %d: %s.",
			h.Patient.Prescription.Leg, h.Patient.Prescription.WeekOn(v.Date), stage))
	}
	for _, test := range v.Tests {
		lines = append(lines, "")
		add("; ", Title(test.Test), Support(test.Visit))
		for _, line := range h.testLines(test) {
			add("", labelled("  ", line))
		}
	}
	lines = append(lines, "")
	add("", labelled("Notes: ", v.Details.Notes))
	add("", labelled("Examiner: ", v.Details.Examiner))
	add("", disclaimer)
	return strings.Join(lines, "\n") + "\n"
}

func (h History) testLines(test VisitResult) []string {
	var lines []string
	if target := test.Targets(); target != "" {
		lines = append(lines, "Target: "+target+".")
	}
	lines = append(lines, test.LegCaveat())
	lines = append(lines, h.Sentence(test))
	if len(test.Trials) > 0 {
		lines = append(lines, words.Capital(joined(": ", test.Basis(), strings.Join(test.trialFigures(), ", ")))+".")
	}
	if test.Test.HasTarget() && !Training(test.Test) && test.Indicators.Get(inTargetKey).Value.Known() {
		lines = append(lines, "Cycles in target: "+test.Text(inTargetKey)+".")
	}
	if test.Indicators.Get(loadKey).Value.Known() {
		lines = append(lines, "Peak crutch load: "+test.LoadText()+".")
	}
	if leg := test.Indicators.Get(legLoadKey); leg.Value.Known() {
		lines = append(lines, leg.Label+": "+joined(", ", legLoadKg(test), leg.Text()+"% of body weight")+".")
	}
	changes := h.Progress(test, test.Outcome().Key).Findings
	for _, f := range slices.Concat(changes, Interpret(h.Patient, test)) {
		if f.Label == ownRangeLabel || strings.HasPrefix(f.Label, sinceFirstLabel) || !slices.Contains(changes, f) {
			lines = append(lines, f.Label+": "+f.Text+".")
		}
	}
	lines = append(lines, test.Remarks()...)
	for _, w := range test.Warnings() {
		if w.Severity != crutchlab.Note {
			lines = append(lines, "Caution: "+w.Message)
		}
	}
	return lines
}

// Remarks says which trials are left out and why, and passes on the trials' notes.
func (v VisitResult) Remarks() (remarks []string) {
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

// trialFigures lists the time of each timed trial that counts.
func (v VisitResult) trialFigures() (times []string) {
	for _, r := range v.Results {
		if r.Trial.Excluded == "" && r.TimeS().Known() {
			times = append(times, r.TimeS().Text(2)+" s")
		}
	}
	return times
}

// LoadText writes the peak crutch load, of each crutch if there are two.
func (v VisitResult) LoadText() string {
	if len(v.Sides) < 2 {
		return v.Indicators.Get(loadKey).Text() + "% of body weight"
	}
	var sides []string
	for _, site := range v.sites() {
		sides = append(sides, site+" "+v.Sides[site].Get(loadKey).Text()+"%")
	}
	return strings.Join(sides, ", ") + " of body weight"
}

// legLoadKg is empty when the weight is unknown.
func legLoadKg(v VisitResult) string {
	if v.Visit.WeightKg <= 0 {
		return ""
	}
	return (v.Indicators.Get(legLoadKey).Value * crutchlab.Value(v.Visit.WeightKg) / 100).Text(0) + " kg"
}

// LegCaveat says how far the leg's load can be trusted. It is empty unless the target is on the leg.
func (v VisitResult) LegCaveat() string {
	switch {
	case v.Test.TargetOn != crutchlab.OnLeg:
		return ""
	case slices.ContainsFunc(v.Results, func(r TrialResult) bool { return !r.LegLoadWorn }):
		return gait.LegLoadCaveat
	}
	return "The leg's load is an estimate from the body-worn units, less what the crutches carry. " +
		"It is no guarantee of safety."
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

// Circumstances lists what was noted of the patient on a day, apart from the aid and free notes.
func Circumstances(v crutchlab.Visit) []string {
	var facts []string
	if v.WeightKg > 0 {
		facts = append(facts, fmt.Sprintf("%g kg", crutchlab.Value(v.WeightKg).Rounded(1)))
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
		facts = append(facts, v.Leg()+" affected")
	}
	return facts
}

// Support words all that helped the patient in a test: the aid and its hand, an orthosis, and a person.
func Support(v crutchlab.Visit) string {
	return joined(", ", AidName(v), v.Hand(),
		labelled("orthosis: ", v.Orthosis), labelled("assistance: ", v.Assistance))
}

// labelled is empty when the text is.
func labelled(label, text string) string {
	if text == "" {
		return ""
	}
	return label + text
}

// joined joins the parts that are not empty.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
