// Package fhir builds the few FHIR R4 resources that CrutchLab exports.
package fhir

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
	ResourceType string       `json:"resourceType"`
	ID           string       `json:"id"`
	Meta         *meta        `json:"meta,omitempty"`
	Identifier   []identifier `json:"identifier"`
	Status       string       `json:"status"`
	Category     []concept    `json:"category"`
	Code         concept      `json:"code"`
	Subject      *reference   `json:"subject,omitempty"`
	Effective    string       `json:"effectiveDateTime,omitempty"`
	Value        *quantity    `json:"valueQuantity,omitempty"`
	Absent       *concept     `json:"dataAbsentReason,omitempty"`
	Note         []concept    `json:"note,omitempty"` // an Annotation, like a concept, may be text alone
	Method       concept      `json:"method"`
	Device       reference    `json:"device"`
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
	System string `json:"system,omitempty"`
	Value  string `json:"value"`
}

type quantity struct {
	Value  float64 `json:"value"`
	Unit   string  `json:"unit"`
	System string  `json:"system"`
	Code   string  `json:"code"`
}
