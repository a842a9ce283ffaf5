package storage

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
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

// ParsePatientCode returns a typed code as the library would keep it, or says why it cannot be one.
func ParsePatientCode(text string) (string, error) { return validCode(text) }
