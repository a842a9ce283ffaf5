package storage

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"crutchlab"
)

// typedMeasure is a number that people type: what it can be, and what it usually is.
type typedMeasure struct {
	name, unit, example string
	least, most         float64
	usualLeast          float64
	usualMost           float64
	slips               []float64 // the factors that undo common slips, such as a missed decimal point
}

var (
	typedWeight = typedMeasure{"weight", "kg", "77.8", 1, 9999, 20, 250, []float64{0.1, 0.01, 10}}
	typedHeight = typedMeasure{"height", "cm", "172", 0.5, 9999, 90, 230, []float64{100, 0.1, 10}}
	typedNumber = regexp.MustCompile(`^([0-9]+[.,]?[0-9]*|[.,][0-9]+)$`)
)

// ParseWeight reads a body weight in kg, as typed: "77.8", "77,8" or "77,8 kg". Empty text gives 0,
// for "not given". An unlikely weight, such as 778, comes with a doubt to put to the person.
func ParseWeight(text string) (kg float64, doubt string, err error) { return typedWeight.parse(text) }

// ParseHeight reads a height in cm, in the manner of [ParseWeight].
func ParseHeight(text string) (cm float64, doubt string, err error) { return typedHeight.parse(text) }

// ParseEDSS reads a score on the Expanded Disability Status Scale. Empty text gives nil.
func ParseEDSS(text string) (score *float64, doubt string, err error) {
	if strings.TrimSpace(text) == "" {
		return nil, "", nil
	}
	value, ok := parseTyped(text, "")
	if !ok || !validEDSS(value) {
		return nil, "", fmt.Errorf("%q is not an EDSS score; %s", text, edssRemedy)
	}
	if value > 7.5 {
		doubt = fmt.Sprintf("EDSS %g describes someone who cannot walk. Is it right?", value)
	}
	return &value, doubt, nil
}

// ParseBirthYear reads a year of four digits. Empty text gives 0.
func ParseBirthYear(text string) (year int, doubt string, err error) {
	if strings.TrimSpace(text) == "" {
		return 0, "", nil
	}
	year, err = strconv.Atoi(strings.TrimSpace(text))
	if err != nil || !validBirthYear(year) {
		return 0, "", fmt.Errorf("%q is not a year of birth; %s", text, birthYearRemedy)
	}
	if age := time.Now().Year() - year; age < 3 || age > 105 {
		doubt = fmt.Sprintf("Born in %d makes the patient about %d. Is it right?", year, age)
	}
	return year, doubt, nil
}

func parseTyped(text, unit string) (float64, bool) {
	text = strings.TrimSpace(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), unit))
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && typedNumber.MatchString(text)
}

func (m typedMeasure) parse(text string) (value float64, doubt string, err error) {
	if strings.TrimSpace(text) == "" {
		return 0, "", nil
	}
	value, ok := parseTyped(text, m.unit)
	if !ok || !inRange(value, m.least, m.most) {
		return 0, "", m.refuse(strconv.Quote(text))
	}
	if inRange(value, m.usualLeast, m.usualMost) {
		return value, "", nil
	}
	doubt = fmt.Sprintf("%g %s is an unlikely %s.", value, m.unit, m.name)
	for _, factor := range m.slips {
		if inRange(value*factor, m.usualLeast, m.usualMost) {
			return value, fmt.Sprintf("%s Did you mean %.5g %s?", doubt, value*factor, m.unit), nil
		}
	}
	return value, doubt + " Is it right?", nil
}

// validate lets an unlikely value pass, since the person may have confirmed it.
func (m typedMeasure) validate(value float64) error {
	if value != 0 && !inRange(value, m.least, m.most) {
		return m.refuse(fmt.Sprint(value))
	}
	return nil
}

func (m typedMeasure) refuse(shown string) error {
	return fmt.Errorf("%s is not a %s in %s; give a number such as %s", shown, m.name, m.unit, m.example)
}

// inRange is false for NaN.
func inRange(value, least, most float64) bool { return least <= value && value <= most }

const (
	edssRemedy      = "give 0, or 1 to 9.5 in steps of 0.5"
	birthYearRemedy = "give four digits, such as 1968"
)

func validEDSS(score float64) bool {
	return score == 0 || inRange(score, 1, 9.5) && math.Mod(score, 0.5) == 0
}

func validBirthYear(year int) bool { return 1880 <= year && year <= time.Now().Year() }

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
	if born, err := time.Parse(time.DateOnly, p.BirthDate); p.BirthDate != "" && (err != nil || born.After(tomorrow())) {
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
		validateChoice("way to enter a result", string(t.Entered), string(crutchlab.Stopwatch), string(crutchlab.Typed)))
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

// ParsePatientCode returns a typed code as the library would keep it, or says why it cannot be one.
func ParsePatientCode(text string) (string, error) { return validCode(text) }
