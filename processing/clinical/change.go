package clinical

import (
	"fmt"
	"math"
	"strings"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/norms"
)

// Finding is a statement about a result, with the publication that it rests on.
type Finding struct {
	Label, Text string
	Source      string // empty when it rests on the measurements alone
}

// Progress is one indicator across a patient's comparable visits.
type Progress struct {
	Indicator gait.Indicator // its description, with the latest value
	Visits    []VisitResult  // those in which it is known, oldest first
	Band      *ChangeBand    // around the first visit; nil when no threshold is published
	Findings  []Finding      // the changes since the previous and the first visit, and the thresholds
}

// ChangeBand is the range of values that does not count as a change from a baseline.
type ChangeBand struct {
	Name      string          // such as "Minimal detectable change"
	Low, High crutchlab.Value // Low is unknown when a threshold is published only for improvement
}

// TrackProgress follows an indicator across visits, which must be of [Comparable] trials and in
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
	thresholds := changeThresholds(condition, first, key)
	if last >= 1 {
		p.Findings = append(p.Findings, p.changeSince("Since the previous visit", p.Visits[last-1], thresholds))
	}
	if last >= 2 {
		p.Findings = append(p.Findings, p.changeSince("Since the first visit", first, thresholds))
	}
	baseline := first.Indicators.Get(key).Value
	for i, threshold := range thresholds {
		size, sign := crutchlab.Value(threshold.Size(baseline.Rounded(p.Indicator.Decimals))), "±"
		band := ChangeBand{threshold.Name, baseline - size, baseline + size}
		if threshold.GainOnly {
			band.Low, sign = crutchlab.Unknown(), "+"
		}
		if i == 0 {
			p.Band = &band
		}
		p.Findings = append(p.Findings, Finding{
			threshold.Name,
			fmt.Sprintf("%s%s in %s%s", sign, p.amount(size), threshold.Population, paceCaveat(first.Test)), threshold.Source,
		})
	}
	return p
}

// changeThresholds lists what is published for an indicator in a visit's test, the band's first.
func changeThresholds(condition crutchlab.Condition, v VisitResult, key string) []norms.Threshold {
	measure := norms.MeasureOf(v.Test.Completed())
	if key != measure.Indicator() {
		return nil
	}
	return norms.Thresholds(condition, measure)
}

func (p Progress) changeSince(label string, from VisitResult, thresholds []norms.Threshold) Finding {
	// The verdict is on the figures as shown, so that a reader who subtracts them agrees with it.
	decimals := p.Indicator.Decimals
	baseline := from.Indicators.Get(p.Indicator.Key).Value.Rounded(decimals)
	change := crutchlab.Value(p.Indicator.Value.Rounded(decimals) - baseline).Rounded(decimals)
	f := Finding{Label: label + ", " + from.Date.Format("2 Jan 2006"), Text: "No change"}
	if change == 0 {
		return f
	}
	f.Text = "Up by " + p.amount(crutchlab.Value(change))
	if change < 0 {
		f.Text = "Down by " + p.amount(crutchlab.Value(-change))
	}
	if len(thresholds) == 0 || thresholds[0].GainOnly && change < 0 {
		return f
	}
	threshold, verdict := thresholds[0], ": less than the "
	if math.Abs(change) >= threshold.Size(baseline)-1e-9 {
		verdict = ": reaches the "
	}
	f.Text, f.Source = f.Text+verdict+strings.ToLower(threshold.Name)+" of "+p.amount(crutchlab.Value(threshold.Size(baseline))), threshold.Source
	return f
}

// amount keeps one more decimal than the indicator where it matters, as for a threshold of 0.082.
func (p Progress) amount(v crutchlab.Value) string {
	decimals := p.Indicator.Decimals
	if v.Rounded(decimals) != v.Rounded(decimals+1) {
		decimals++
	}
	text := v.Text(decimals)
	switch unit := p.Indicator.Unit; unit {
	case "", "°":
		return text + unit
	case "%":
		return text + " percentage points"
	default:
		return text + " " + unit
	}
}

// paceCaveat owns up to comparing a walk of unstated pace with figures for a comfortable one.
func paceCaveat(test crutchlab.Test) string {
	if test, _ = test.Completed(); test.Pace == "" {
		return ", if the pace was comfortable"
	}
	return ""
}

// Interpret sets a visit beside the published categories and healthy values that suit its test
// and the patient: the ambulation category, the band of the Timed 25-Foot Walk, and healthy means.
func Interpret(patient crutchlab.Patient, v VisitResult) []Finding {
	test, protocol := v.Test.Completed()
	speed, age := v.Indicators.Get("speed_m_s").Value, 0
	if patient.BirthYear > 0 {
		age = v.Date.Year() - patient.BirthYear
	}
	var findings []Finding
	add := func(label string, fact norms.Fact) {
		if fact.Text != "" {
			findings = append(findings, Finding{label, fact.Text + paceCaveat(test), fact.Source})
		}
	}
	switch measure := norms.MeasureOf(test, protocol); {
	case measure == norms.ComfortableSpeed && speed.Known():
		add("Ambulation category", norms.Ambulation(speed.Rounded(2)))
		if protocol.TimedM == 0 || protocol.TimedFromM > 0 { // the norms may not suit a standing start
			add("Healthy mean speed", norms.HealthySpeed(patient.Sex, age))
		}
	case measure == norms.Speed25Foot && v.TimeS.Known() && patient.Condition == crutchlab.MultipleSclerosis:
		add("25-foot band", norms.Band25Foot(v.TimeS.Rounded(2)))
	case measure == norms.Distance2Minutes && v.Indicators.Get(measure.Indicator()).Value.Known():
		add("Population mean distance", norms.MeanDistance2Minutes(patient.Sex, age))
	}
	return findings
}
