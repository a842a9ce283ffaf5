// Package fhir builds the few FHIR R4 resources that CrutchLab exports.
package fhir

import (
	"math"
	"time"

	"github.com/google/uuid"

	"crutchlab"
)

const snomed = "http://snomed.info/sct"

// Bundle is a collection of Observations.
type Bundle struct {
	ResourceType string  `json:"resourceType"`
	Type         string  `json:"type"`
	Entry        []entry `json:"entry"`
}

type entry struct {
	FullURL  string      `json:"fullUrl"`
	Resource observation `json:"resource"`
}

type observation struct {
	ResourceType string     `json:"resourceType"`
	Meta         *meta      `json:"meta,omitempty"`
	Status       string     `json:"status"`
	Category     []concept  `json:"category"`
	Code         concept    `json:"code"`
	Subject      *reference `json:"subject,omitempty"`
	Effective    string     `json:"effectiveDateTime,omitempty"`
	Value        quantity   `json:"valueQuantity"`
	Note         []concept  `json:"note,omitempty"` // an Annotation, like a concept, may be text alone
	Method       concept    `json:"method"`
	Device       reference  `json:"device"`
}

type meta struct {
	Security []coding `json:"security"`
}

type concept struct {
	Coding []coding `json:"coding,omitempty"`
	Text   string   `json:"text,omitempty"`
}

type coding struct {
	System  string `json:"system"`
	Code    string `json:"code"`
	Display string `json:"display,omitempty"`
}

type reference struct {
	Type       string      `json:"type,omitempty"`
	Identifier *identifier `json:"identifier,omitempty"`
	Display    string      `json:"display"`
}

type identifier struct {
	Value string `json:"value"`
}

type quantity struct {
	Value  float64 `json:"value"`
	Unit   string  `json:"unit"`
	System string  `json:"system"`
	Code   string  `json:"code"`
}

// NewBundle holds an Observation for each figure of the outcome that is known.
func NewBundle(trial crutchlab.Trial, outcome crutchlab.Outcome) Bundle {
	bundle := Bundle{ResourceType: "Bundle", Type: "collection"}
	add := func(value float64, unit string, codes ...coding) {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return
		}
		o := context(trial, outcome)
		o.Code = concept{Coding: codes, Text: codes[0].Display}
		o.Value = quantity{math.Round(value*1e3) / 1e3, unit, "http://unitsofmeasure.org", unit}
		bundle.Entry = append(bundle.Entry, entry{uuid.New().URN(), o})
	}
	add(outcome.SpeedMS, "m/s", coding{snomed, "724237005", "Gait speed"})
	distance := []coding{{snomed, "165263003", "Walking distance"}}
	if trial.Test.Protocol == "6mwt" && outcome.WholeTest {
		distance = append(distance, coding{System: "http://loinc.org", Code: "64098-7"})
	}
	add(outcome.DistanceM, "m", distance...)
	return bundle
}

// context is what a walk's Observations share: who, when, how, and how far to trust them.
func context(trial crutchlab.Trial, outcome crutchlab.Outcome) observation {
	o := observation{
		ResourceType: "Observation", Status: "final", Method: concept{Text: outcome.Method},
		Category: []concept{{Coding: []coding{{"http://terminology.hl7.org/CodeSystem/observation-category", "exam", "Exam"}}}},
		Device:   reference{Display: "CrutchLab " + crutchlab.Version + ", a research and measurement tool, not a certified medical device"},
	}
	if trial.Patient != "" {
		o.Subject = &reference{Type: "Patient", Identifier: &identifier{trial.Patient}, Display: trial.Patient}
	}
	if !trial.Started.IsZero() {
		o.Effective = trial.Started.Format(time.RFC3339)
	}
	if trial.Status == crutchlab.Capturing {
		o.Status = "preliminary"
	}
	if trial.Simulated {
		o.Meta = &meta{[]coding{{"http://terminology.hl7.org/CodeSystem/v3-ActReason", "HTEST", "test health data"}}}
		o.Note = append(o.Note, concept{Text: "Simulated: no person walked."})
	}
	if trial.Excluded != "" {
		o.Note = append(o.Note, concept{Text: "Left out of averages: " + trial.Excluded})
	}
	for _, w := range outcome.Warnings {
		o.Note = append(o.Note, concept{Text: w.Message})
	}
	return o
}
