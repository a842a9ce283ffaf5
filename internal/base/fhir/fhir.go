package fhir

import (
	"time"

	"github.com/google/uuid"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

const (
	snomed      = "http://snomed.info/sct"
	loinc       = "http://loinc.org"
	terminology = "http://terminology.hl7.org/CodeSystem/"
)

// namespace makes the name-based UUIDs CrutchLab's own. Changing it, or what goes into a name, would make
// every health record take a repeated export for new results.
var namespace = uuid.MustParse("8d0c5a3e-6f0b-4c57-9a53-2f6b1c7de4a9")

// Result is what one test contributes to a health record.
type Result struct {
	Trial   crutchlab.Trial // gives the patient, the time, the test and whether it counts
	Outcome crutchlab.Outcome
	TimeS   float64 // of a Timed Up and Go; 0 or NaN for none
	Name    string  // the same in every export of this result, and in no other
}

// figure is one thing that may be observed.
type figure struct {
	key, unit string
	value     float64
	code      concept
}

func (r Result) figures() []figure {
	speed := coded("Gait speed", coding{snomed, "724237005", "Gait speed"})
	distance := coded("Walking distance", coding{snomed, "165263003", "Walking distance"})
	if r.Trial.Test.Protocol == "6mwt" && r.Outcome.WholeTest {
		distance.Coding = append(distance.Coding, coding{System: loinc, Code: "64098-7"})
	}
	if _, protocol := r.Trial.Test.Completed(); protocol.Outcome() == crutchlab.OutcomeTime {
		timeS := r.TimeS
		if timeS == 0 {
			timeS = float64(crutchlab.Unknown())
		}
		upAndGo := coded(protocol.Name, coding{System: loinc, Code: "89423-8"})
		return []figure{{crutchlab.OutcomeTime, "s", timeS, upAndGo}}
	}
	return []figure{
		{crutchlab.OutcomeSpeed, "m/s", r.Outcome.SpeedMS, speed},
		{crutchlab.OutcomeDistance, "m", r.Outcome.DistanceM, distance},
	}
}

func coded(text string, code coding) concept { return concept{Coding: []coding{code}, Text: text} }

// NewBundle holds an Observation for each figure that is known. An invalid result gets one for its
// test's outcome, cancelled and without a value. The system says who issues the patient's identifier.
func NewBundle(system, patient string, results ...Result) Bundle {
	bundle := Bundle{ResourceType: "Bundle", Type: "collection"}
	for _, r := range results {
		_, invalid := warning.Invalidating(r.Outcome.Warnings)
		_, protocol := r.Trial.Test.Completed()
		for _, f := range r.figures() {
			o, value := r.context(identifier{system, patient}), crutchlab.Value(f.value)
			switch {
			case invalid && f.key == protocol.Outcome():
				o.Status = "cancelled"
				o.Absent = new(coded("Invalid", coding{terminology + "data-absent-reason", "error", "Error"}))
			case invalid || !value.Known():
				continue
			default:
				o.Value = &quantity{value.Rounded(3), f.unit, "http://unitsofmeasure.org", f.unit}
			}
			id := uuid.NewSHA1(namespace, []byte(r.Name+" "+f.key))
			o.ID, o.Identifier, o.Code = id.String(), []identifier{{"urn:ietf:rfc:3986", id.URN()}}, f.code
			bundle.Entry = append(bundle.Entry, entry{id.URN(), o})
		}
	}
	return bundle
}

// context is what a result's Observations share: who, when, how, and how far to trust them.
func (r Result) context(patient identifier) observation {
	trial := r.Trial
	device := "CrutchLab " + crutchlab.Version + ", a research and measurement tool, not a certified medical device"
	o := observation{
		ResourceType: "Observation", Status: "final", Method: concept{Text: r.Outcome.Method},
		Category: []concept{{Coding: []coding{{terminology + "observation-category", "exam", "Exam"}}}},
		Device:   reference{Display: device},
	}
	if patient.Value != "" {
		o.Subject = &reference{Type: "Patient", Identifier: &patient, Display: trial.Patient}
	}
	if !trial.Started.IsZero() {
		o.Effective = trial.Started.Format(time.RFC3339)
	}
	if trial.Simulated {
		o.Meta = &meta{[]coding{{terminology + "v3-ActReason", "HTEST", "test health data"}}}
		o.Note = append(o.Note, concept{Text: "Simulated: no person walked."})
	}
	if trial.Excluded != "" {
		o.Status = "entered-in-error"
		o.Note = append(o.Note, concept{Text: "Left out of averages: " + trial.Excluded})
	}
	if trial.Status == crutchlab.Capturing {
		o.Status = "preliminary"
	}
	for _, w := range warning.Ranked(r.Outcome.Warnings) {
		o.Note = append(o.Note, concept{Text: w.Message})
	}
	return o
}
