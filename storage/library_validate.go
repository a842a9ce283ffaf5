package storage

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"crutchlab"
)

func validateChoice(name, value string, choices ...string) error {
	if value != "" && !slices.Contains(choices, value) {
		return fmt.Errorf("%q is not a %s; choose one of %s", value, name, strings.Join(choices, ", "))
	}
	return nil
}

func validatePatient(p crutchlab.Patient) error {
	if p.BirthYear != 0 && !validBirthYear(p.BirthYear) {
		return fmt.Errorf("%d is not a year of birth; %s", p.BirthYear, birthYearRemedy)
	}
	if born, err := time.Parse(time.DateOnly, p.BirthDate); p.BirthDate != "" &&
		(err != nil || born.After(tomorrow())) {
		return fmt.Errorf("%q is not a date of birth; give one such as 1968-03-02", p.BirthDate)
	}
	return cmp.Or(typedHeight.validate(p.HeightCm), validateChoice("sex", p.Sex, "female", "male", "other"),
		p.Measures.Validate(), validatePrescription(p.Prescription))
}

// tomorrow bounds dates that lie in the past, in any time zone.
func tomorrow() time.Time { return time.Now().AddDate(0, 0, 1) }

const (
	highestScore = 10  // of pain, and on Borg's CR10 scale
	heaviestKg   = 250 // that a stage may allow
	lastWeek     = 520
)

func validatePrescription(p *crutchlab.Prescription) error {
	if p == nil {
		return nil
	}
	if p.Leg != "left" && p.Leg != "right" {
		return errors.New("the prescription names no leg; choose left or right")
	}
	if _, err := time.Parse(time.DateOnly, p.Operated); err != nil {
		return fmt.Errorf("%q is not the operation's date; give one such as 2026-12-01", p.Operated)
	}
	if len(p.Stages) == 0 {
		return errors.New("the prescription has no stage; give at least one limit")
	}
	week := 0
	for i, s := range p.Stages {
		open := s.UntilWeek == 0 && i == len(p.Stages)-1
		switch {
		case !inRange(s.Limit, 0, heaviestKg) || !s.InKg && s.Limit > 100:
			return fmt.Errorf("stage %d has a limit of %g; give 0 to 100%%, or 0 to %d kg", i+1, s.Limit, heaviestKg)
		case !open && (s.UntilWeek <= week || s.UntilWeek > lastWeek):
			return fmt.Errorf("stage %d must end in a week from %d to %d; only the last may have no end",
				i+1, week+1, lastWeek)
		}
		week = s.UntilWeek
	}
	return nil
}

func validateScore(name string, score *float64) error {
	if score != nil && !inRange(*score, 0, highestScore) {
		return fmt.Errorf("%g is not a %s score; give 0 to %d", *score, name, highestScore)
	}
	return nil
}

func validateTrial(t crutchlab.Trial) error {
	return cmp.Or(validateVisit(t.Visit), t.Test.Validate(),
		validateChoice("way to enter a result", string(t.Entered), string(crutchlab.Stopwatch),
			string(crutchlab.Typed)))
}

func validateVisit(v crutchlab.Visit) error {
	if v.EDSS != nil && !validEDSS(*v.EDSS) {
		return fmt.Errorf("%g is not an EDSS score; %s", *v.EDSS, edssRemedy)
	}
	if v.Crutches < 0 || v.Crutches > 2 {
		return fmt.Errorf("%d is not a number of crutches; give 1 or 2", v.Crutches)
	}
	return cmp.Or(typedWeight.validate(v.WeightKg), validateChoice("side", v.Side, "left", "right", "both"),
		validateChoice("leg", v.AffectedLeg, "left", "right", "both"),
		validateScore("pain", v.Pain), validateScore("Borg CR10", v.Borg))
}
