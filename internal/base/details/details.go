// Package details carries a trial's visit and patient in the facts of an exported file, so that
// importing the file gives the same trial. What the analysis needs is in [crutchlab.Trial.Facts].
package details

import (
	"cmp"
	"encoding/json"
	"maps"
	"strconv"

	"crutchlab"
)

// field is one fact, and the place in a trial or a patient that it stands for.
type field struct {
	key string
	get func() string // empty when not given
	set func(string)
}

func text[T ~string](key string, place *T) field {
	return field{key, func() string { return string(*place) }, func(s string) { *place = T(s) }}
}

func number[T int | float64](key string, place *T) field {
	get := func() string {
		if *place == 0 {
			return ""
		}
		return strconv.FormatFloat(float64(*place), 'g', -1, 64)
	}
	return field{key, get, func(s string) {
		value, _ := crutchlab.Facts{key: s}.Number(key)
		*place = T(value)
	}}
}

// optional is for a value whose zero means something, such as a score.
func optional[T float64 | crutchlab.Prescription](key string, place **T) field {
	get := func() string {
		if *place == nil {
			return ""
		}
		encoded, _ := json.Marshal(*place) // the library has validated it
		return string(encoded)
	}
	return field{key, get, func(s string) {
		if json.Unmarshal([]byte(s), place) != nil {
			*place = nil
		}
	}}
}

func measures(key string, place *crutchlab.BodyMeasures) field {
	get := func() string {
		if *place == (crutchlab.BodyMeasures{}) {
			return ""
		}
		encoded, _ := json.Marshal(*place) // the library has validated it
		return string(encoded)
	}
	return field{key, get, func(s string) { _ = json.Unmarshal([]byte(s), place) }} // what is unreadable is not given
}

func trialFields(t *crutchlab.Trial) []field {
	v := &t.Visit
	return []field{
		text("trial_uid", &t.UID),
		text("trial_left_out", &t.Excluded),
		text("trial_notes", &t.Notes),
		optional("visit_edss", &v.EDSS),
		text("visit_aid", &v.Aid),
		text("visit_hand", &v.Side),
		text("visit_affected_leg", &v.AffectedLeg),
		text("visit_assistance", &v.Assistance),
		text("visit_orthosis", &v.Orthosis),
		optional("visit_pain", &v.Pain),
		optional("visit_borg", &v.Borg),
		text("visit_examiner", &v.Examiner),
		text("visit_notes", &v.Notes),
	}
}

func patientFields(p *crutchlab.Patient) []field {
	return []field{
		text("patient_code", &p.Code),
		text("patient_name", &p.Name),
		text("patient_identifier", &p.Identifier),
		text("patient_birth_date", &p.BirthDate),
		number("patient_birth_year", &p.BirthYear),
		text("patient_sex", &p.Sex),
		number("patient_height_cm", &p.HeightCm),
		text("patient_condition", &p.Condition),
		text("patient_notes", &p.Notes),
		measures("patient_measures", &p.Measures),
		optional("patient_prescription", &p.Prescription),
	}
}

const statusKey = "trial_status"

// Add returns a copy of some facts with what a trial and its patient state. A zero patient adds nothing.
func Add(facts crutchlab.Facts, t crutchlab.Trial, p crutchlab.Patient) crutchlab.Facts {
	all := crutchlab.Facts{}
	maps.Copy(all, Remove(facts))
	for _, f := range append(trialFields(&t), patientFields(&p)...) {
		if value := f.get(); value != "" {
			all[f.key] = value
		}
	}
	if t.Status == crutchlab.Interrupted || t.Status == crutchlab.Capturing {
		all[statusKey] = string(crutchlab.Interrupted) // a copy of a running capture lacks its end too
	}
	return all
}

// Remove returns a copy of some facts without those of [Add].
func Remove(facts crutchlab.Facts) crutchlab.Facts {
	rest := maps.Clone(facts)
	for _, f := range append(trialFields(&crutchlab.Trial{}), patientFields(&crutchlab.Patient{})...) {
		delete(rest, f.key)
	}
	delete(rest, statusKey)
	return rest
}

// Trial returns t with what it lacks taken from some facts.
func Trial(facts crutchlab.Facts, t crutchlab.Trial) crutchlab.Trial {
	fill(trialFields(&t), facts)
	if facts[statusKey] == string(crutchlab.Interrupted) {
		t.Status = crutchlab.Interrupted
	}
	return t
}

// Patient returns the patient whom some facts describe, or the zero patient.
func Patient(facts crutchlab.Facts) (p crutchlab.Patient) {
	fill(patientFields(&p), facts)
	return p
}

// Completed returns a patient with what they lack taken from another record of the same person.
func Completed(p, other crutchlab.Patient) crutchlab.Patient {
	fill(patientFields(&p), Add(nil, crutchlab.Trial{}, other))
	return p
}

func fill(fields []field, facts crutchlab.Facts) {
	for _, f := range fields {
		if value := cmp.Or(f.get(), facts[f.key]); value != f.get() {
			f.set(value)
		}
	}
}
