package clinical

import (
	"fmt"
	"math"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/norms"
)

const (
	dayLayout       = "2 Jan 2006"
	sinceFirstLabel = "Since the first visit"
	ownRangeLabel   = "The patient's own range"
)

// Finding is a statement about a result, with the publication that it rests on.
type Finding struct {
	Label, Text string
	Source      string // empty when it rests on the measurements alone
}

// Progress is one indicator across a patient's visits.
type Progress struct {
	Indicator gait.Indicator // its description, with the latest value
	Visits    []VisitResult  // those in which it is known, oldest first
	Band      *ChangeBand    // around the first visit; nil when no threshold is published
	Findings  []Finding      // the changes since the previous and the first visit, and the thresholds

	Previous *Change // since the visit before; nil at the first

	// [History.Progress] also gives what a chart shows but the findings leave aside: the visits after
	// the one judged, and the results with another aid on any of the days.
	Later, OtherAids []VisitResult
}

// ChangeBand is the range of values that does not count as a change from a baseline.
type ChangeBand struct {
	Name      string          // such as "Minimal detectable change"
	Low, High crutchlab.Value // Low is unknown when a threshold is published only for improvement
}

// Change is the difference from an earlier result. It is taken between the figures as they are shown,
// so that a reader who subtracts them agrees with it.
type Change struct {
	From    VisitResult
	Percent crutchlab.Value // of the earlier value, whole; unknown for angles and shares

	amount  crutchlab.Value // in the indicator's unit
	verdict string          // such as "within measurement error"; empty without a published threshold
	reaches bool            // it is as large as that threshold
	newAid  bool
}

// TrackProgress follows an indicator across visits, which must be of one patient and test and in
// order of date, as [AverageVisits] gives them.
func TrackProgress(visits []VisitResult, key string, condition crutchlab.Condition) Progress {
	p := Progress{Indicator: gait.Catalogue().Get(key)}
	for _, v := range visits {
		if indicator := v.Indicators.Get(key); indicator.Value.Known() {
			p.Indicator, p.Visits = indicator, append(p.Visits, v)
		}
	}
	if len(p.Visits) == 0 {
		return p
	}
	first, last := p.Visits[0], len(p.Visits)-1
	var thresholds []norms.Threshold
	if key == outcomeKey(first.Test) {
		thresholds = norms.Thresholds(condition, norms.MeasureOf(first.Test.Completed()))
	}
	if last >= 1 {
		p.Previous = new(p.change(p.Visits[last-1], p.Visits[last], thresholds))
		p.Findings = append(p.Findings, p.finding("Since the previous visit", *p.Previous, thresholds))
	}
	if last >= 2 {
		sinceFirst := p.change(first, p.Visits[last], thresholds)
		p.Findings = append(p.Findings, p.finding(sinceFirstLabel, sinceFirst, thresholds))
	}
	if key == outcomeKey(first.Test) && !Training(first.Test) {
		p.addOwnRange(thresholds)
	}
	p.addThresholds(thresholds)
	return p
}

// shown is a visit's value as it is printed.
func (p Progress) shown(v VisitResult) float64 {
	return v.Indicators.Get(p.Indicator.Key).Value.Rounded(p.Indicator.Decimals)
}

// addThresholds quotes each threshold for the first visit's value. The first gives the band.
func (p *Progress) addThresholds(thresholds []norms.Threshold) {
	first := p.Visits[0]
	baseline := first.Indicators.Get(p.Indicator.Key).Value
	for i, t := range thresholds {
		fall, rise := t.Sizes(p.shown(first))
		if i == 0 {
			p.Band = &ChangeBand{string(t.Kind), baseline - crutchlab.Value(fall), baseline + crutchlab.Value(rise)}
		}
		size := "±" + p.amount(rise)
		if math.IsNaN(fall) {
			size = fmt.Sprintf("+%g%%", t.RisePercent)
		} else if t.Relative() {
			size = fmt.Sprintf("−%g%% or +%g%%", t.FallPercent, t.RisePercent)
		}
		text := size + " in " + t.Population + paceCaveat(first.Test)
		p.Findings = append(p.Findings, Finding{string(t.Kind), text, t.Source})
	}
}

// verdicts words a change under each kind of threshold, and one that reaches it.
var verdicts = map[norms.Kind]struct{ under, reached string }{
	norms.Detectable:  {"within measurement error", "beyond measurement error"},
	norms.Important:   {"less than an important change", "an important change"},
	norms.Small:       {"less than a meaningful change", "a meaningful change"},
	norms.Substantial: {"less than a substantial change", "a substantial change"},
}

func (p Progress) change(from, to VisitResult, thresholds []norms.Threshold) Change {
	baseline, now := p.shown(from), p.shown(to)
	c := Change{From: from, Percent: crutchlab.Unknown(), newAid: AidChanged(from.Visit, to.Visit)}
	c.amount = crutchlab.Value(crutchlab.Value(now - baseline).Rounded(p.Indicator.Decimals))
	if unit := p.Indicator.Unit; baseline > 0 && now >= 0 && unit != "°" && unit != "%" {
		c.Percent = crutchlab.Value((100 * c.amount / crutchlab.Value(baseline)).Rounded(0))
	}
	if len(thresholds) == 0 || c.amount == 0 {
		return c
	}
	limit, size := thresholdFor(thresholds[0], c, baseline), c.amount
	if math.IsNaN(limit) {
		return c
	}
	if thresholds[0].Relative() {
		size = c.Percent
	}
	const rounding = 1e-9
	c.reaches = math.Abs(float64(size)) >= limit-rounding
	c.verdict = verdicts[thresholds[0].Kind].under
	if c.reaches {
		c.verdict = verdicts[thresholds[0].Kind].reached
	}
	return c
}

// thresholdFor is the threshold in a change's direction: in percent if it is relative, and else in the unit.
func thresholdFor(t norms.Threshold, c Change, baseline float64) float64 {
	fall, rise := t.Sizes(baseline)
	if t.Relative() {
		fall, rise = t.FallPercent, t.RisePercent
	}
	if c.amount < 0 {
		return fall
	}
	return rise
}

func (p Progress) finding(label string, c Change, thresholds []norms.Threshold) Finding {
	f := Finding{Label: label + ", " + c.From.Date.Format(dayLayout), Text: "No change"}
	if p.Indicator.Key == inTargetKey { // the target, and the crutches that it is for, may have been others
		f.Text = "Then " + c.From.Text(inTargetKey) + ", with a target of " + c.From.Targets()
		return f
	}
	if c.amount > 0 {
		f.Text = "Up by " + p.amount(float64(c.amount))
	} else if c.amount < 0 {
		f.Text = "Down by " + p.amount(float64(-c.amount))
	}
	if c.amount != 0 && c.Percent.Known() {
		f.Text += fmt.Sprintf(" (%.0f%%)", math.Abs(float64(c.Percent)))
	}
	if c.verdict != "" {
		t, verb := thresholds[0], "less than"
		if c.reaches {
			verb = "reaches"
		}
		limit := thresholdFor(t, c, p.shown(c.From))
		size := p.amount(limit)
		if t.Relative() {
			size = fmt.Sprintf("%g%%", limit)
		}
		f.Text += fmt.Sprintf(": %s the %s of %s", verb, strings.ToLower(string(t.Kind)), size)
		f.Source = t.Source
	}
	if c.newAid {
		f.Text += ". The aid was then " + AidName(c.From.Visit)
	}
	return f
}

// amount writes a difference. It keeps one more decimal than the indicator where that matters, as for
// a threshold of 0.082.
func (p Progress) amount(size float64) string {
	v, decimals := crutchlab.Value(size), p.Indicator.Decimals
	if v.Rounded(decimals) != v.Rounded(decimals+1) {
		decimals++
	}
	if p.Indicator.Unit == "%" {
		return v.Text(decimals) + " percentage points"
	}
	return words.WithUnit(v.Text(decimals), p.Indicator.Unit)
}

// paceCaveat owns up to comparing a walk of unstated pace with figures for a comfortable one.
func paceCaveat(test crutchlab.Test) string {
	if completed, _ := test.Completed(); completed.Pace == "" {
		return ", if the pace was comfortable"
	}
	return ""
}
