package clinical

import (
	"strings"
	"time"

	"crutchlab"
	"crutchlab/processing/internal/norms"
)

// Interpret sets a visit beside the published categories and healthy values that suit its test and
// the patient: the ambulation category, the band of the Timed 25-Foot Walk, the risk of falling,
// fatigability, and healthy means.
func Interpret(patient crutchlab.Patient, v VisitResult) []Finding {
	outcome := v.Outcome()
	if !outcome.Value.Known() {
		return nil
	}
	test, protocol := v.Test.Completed()
	shown, age := outcome.Value.Rounded(outcome.Decimals), ageAt(patient, v)
	var findings []Finding
	add := func(label string, fact norms.Fact) {
		if fact.Text != "" {
			findings = append(findings, Finding{label, fact.Text + paceCaveat(test), fact.Source})
		}
	}
	switch norms.MeasureOf(test, protocol) {
	case norms.ComfortableSpeed:
		if outcome.Key != speedKey {
			break
		}
		add("Ambulation category", norms.Ambulation(shown))
		if protocol.TimedM == 0 || protocol.TimedFromM > 0 { // the norms may not suit a standing start
			add("Healthy mean speed", norms.HealthySpeed(patient.Sex, age))
		}
	case norms.Speed25Foot:
		if v.TimeS.Known() && norms.SameCondition(patient.Condition, crutchlab.MultipleSclerosis) {
			add("25-foot band", norms.Band25Foot(v.TimeS.Rounded(2)))
		}
	case norms.Distance2Minutes:
		add("Population mean distance", norms.MeanDistance2Minutes(patient.Sex, age))
	case norms.Distance6Minutes:
		if index := v.Indicators.Get(fatigueKey); index.Value.Known() {
			fact := norms.Fatigability(index.Value.Rounded(index.Decimals))
			fact.Text = strings.Replace(v.Text(fatigueKey), "-", "−", 1) + ". " + fact.Text
			add("Distance Walked Index", fact)
		}
	case norms.UpAndGoTime:
		if age >= norms.OlderFromYears || norms.SameCondition(patient.Condition, crutchlab.OlderAdult) {
			add("Risk of falling", norms.FallRisk(shown))
		}
	}
	return findings
}

// ageAt is 0 when the year of birth is not known.
func ageAt(patient crutchlab.Patient, v VisitResult) int {
	if patient.BirthYear == 0 {
		return 0
	}
	age := v.Date.Year() - patient.BirthYear
	born, err := time.Parse(time.DateOnly, patient.BirthDate)
	if err == nil && DaysBetween(born.AddDate(age, 0, 0), v.Date) < 0 {
		age--
	}
	return age
}
