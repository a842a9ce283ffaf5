package crutchlab

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// DemoPatient is the code under which the window files walks of the simulator.
const DemoPatient = "DEMO"

// Patient is a person who walks. Only the code is required; zero values mean "not given".
type Patient struct {
	Code      string    `json:"code"`
	Name      string    `json:"name,omitempty"`
	BirthYear int       `json:"birth_year,omitempty"`
	Sex       string    `json:"sex,omitempty"` // "female", "male" or "other"
	HeightCm  float64   `json:"height_cm,omitempty"`
	Condition Condition `json:"condition,omitempty"`
	Notes     string    `json:"notes,omitempty"`

	BirthDate    string        `json:"birth_date,omitempty"` // as in 1968-03-02; the library keeps BirthYear in step
	Identifier   string        `json:"identifier,omitempty"` // the record number in the [Clinic]'s identifier system
	Measures     BodyMeasures  `json:"measures,omitzero"`
	Prescription *Prescription `json:"prescription,omitempty"`
}

// Born returns the date of birth as far as it is known: "2 Mar 1968", "1968" or "".
func (p Patient) Born() string {
	if date, err := time.Parse(time.DateOnly, p.BirthDate); err == nil {
		return date.Format("2 Jan 2006")
	}
	if p.BirthYear > 0 {
		return strconv.Itoa(p.BirthYear)
	}
	return ""
}

// Condition is a diagnosis. The named ones have published change thresholds; any text is allowed.
type Condition string

// The conditions with published change thresholds.
const (
	MultipleSclerosis Condition = "multiple sclerosis"
	ChronicStroke     Condition = "stroke, chronic"
	SubacuteStroke    Condition = "stroke, subacute"
	Parkinsons        Condition = "Parkinson's disease"
	HipFracture       Condition = "hip fracture"
	OlderAdult        Condition = "older adult"
)

// JointReplacement is a condition without published change thresholds.
const JointReplacement Condition = "joint replacement"

// Visit is how the patient was on the day of a trial. Zero values mean "not given".
type Visit struct {
	WeightKg float64  `json:"weight_kg,omitempty"`
	EDSS     *float64 `json:"edss,omitempty"` // 0 is a real score
	Aid      string   `json:"aid,omitempty"`
	Side     string   `json:"side,omitempty"` // the hand that holds the aid: "left", "right" or "both"
	Crutches int      `json:"crutches,omitempty"`

	AffectedLeg string   `json:"affected_leg,omitempty"` // "left", "right" or "both"
	Assistance  string   `json:"assistance,omitempty"`   // the help given by a person, such as "supervision"
	Orthosis    string   `json:"orthosis,omitempty"`
	Pain        *float64 `json:"pain,omitempty"` // from 0 to 10
	Borg        *float64 `json:"borg,omitempty"` // exertion on the CR10 scale, from 0 to 10
	Examiner    string   `json:"examiner,omitempty"`
	Notes       string   `json:"notes,omitempty"`
}

// Prescription is how much a leg may bear after an operation, as the surgeon wrote it.
type Prescription struct {
	Leg      string  `json:"leg"`      // "left" or "right"
	Operated string  `json:"operated"` // the operation's date, as in 2026-12-01
	Stages   []Stage `json:"stages"`   // in order of time
}

// Stage is one limit of a prescription.
type Stage struct {
	Limit     float64 `json:"limit"`                // the most that the leg may bear; 0 is none at all
	InKg      bool    `json:"in_kg,omitempty"`      // otherwise the limit is in % of body weight
	UntilWeek int     `json:"until_week,omitempty"` // it ends 7 times this many days after the operation; 0 is never
}

// StageOn returns the stage in force on a day. There is none before the operation, after the last
// stage has ended, or in a nil prescription.
func (p *Prescription) StageOn(day time.Time) (Stage, bool) {
	week := p.WeekOn(day)
	if week < 1 {
		return Stage{}, false
	}
	for _, stage := range p.Stages {
		if stage.UntilWeek == 0 || week <= stage.UntilWeek {
			return stage, true
		}
	}
	return Stage{}, false
}

// WeekOn numbers the week in which a day falls. Week 1 is the operation's day and the six that
// follow. It is 0 before that, and for a nil prescription.
func (p *Prescription) WeekOn(day time.Time) int {
	if p == nil {
		return 0
	}
	operated, err := time.Parse(time.DateOnly, p.Operated)
	date := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, time.UTC) // no day is short or long in UTC
	if err != nil || date.Before(operated) {
		return 0
	}
	return 1 + int(date.Sub(operated)/(7*24*time.Hour))
}

// String gives the prescription in one line: "left leg, operated on 1 Dec 2026: at most 20 kg until
// the end of week 4, then at most 50% of body weight".
func (p *Prescription) String() string {
	if p == nil {
		return ""
	}
	stages := make([]string, len(p.Stages))
	for i, stage := range p.Stages {
		stages[i] = stage.String()
	}
	operated, _ := time.Parse(time.DateOnly, p.Operated) // the library stores no other form
	return fmt.Sprintf("%s leg, operated on %s: %s", p.Leg, operated.Format("2 Jan 2006"),
		strings.Join(stages, ", then "))
}

// limitPBW returns the leg's limit in % of body weight, at most 100. A limit in kg needs the weight.
func (s Stage) limitPBW(weightKg float64) (pbw float64, known bool) {
	switch {
	case !s.InKg || s.Limit == 0:
		return s.Limit, true
	case weightKg > 0:
		return min(100*s.Limit/weightKg, 100), true
	}
	return 0, false
}

// Target returns a test with the stage's limit as its target. Full weight is no target. No weight at
// all is put as the whole body's on the crutches, since an upper limit of 0 means none.
func (s Stage) Target(t Test, weightKg float64) (_ Test, known bool) {
	limit, known := s.limitPBW(weightKg)
	t.TargetOn, t.TargetLowPBW, t.TargetHighPBW = OnEachCrutch, 0, 0
	switch {
	case !known || limit >= 100:
	case limit == 0:
		t.TargetOn, t.TargetLowPBW = OnBothCrutches, 100
	default:
		t.TargetOn, t.TargetHighPBW = OnLeg, limit
	}
	return t, known
}

// String gives the stage as in "at most 20 kg until the end of week 4".
func (s Stage) String() string {
	text := fmt.Sprintf("at most %g%% of body weight", s.Limit)
	switch {
	case s.Limit == 0:
		text = "no weight"
	case s.InKg:
		text = fmt.Sprintf("at most %g kg", s.Limit)
	case s.Limit >= 100:
		text = "full weight"
	}
	if s.UntilWeek > 0 {
		text += fmt.Sprint(" until the end of week ", s.UntilWeek)
	}
	return text
}

// Clinic is what a library knows of the place that keeps it.
type Clinic struct {
	Name string `json:"name,omitempty"`
	Logo []byte `json:"logo,omitempty"` // an 8-bit PNG image
	// IdentifierSystem is the URI under which other systems know its patients' identifiers.
	IdentifierSystem string `json:"identifier_system,omitempty"`
	Tests            []Test `json:"tests,omitempty"` // its own, beside the standard ones
}
