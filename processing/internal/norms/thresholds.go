// Package norms holds the clinical figures that CrutchLab quotes, each with its source.
// A figure whose value or meaning could not be confirmed has no place here.
package norms

import (
	"slices"
	"strings"
	"unicode"

	"crutchlab"
)

// Measure is an outcome for which figures are published.
type Measure int

// The measures. The first two are over a short timed distance, as in the 10-metre walk test.
const (
	None Measure = iota
	ComfortableSpeed
	FastSpeed
	Speed25Foot
	Distance2Minutes
	Distance6Minutes
)

// MeasureOf returns the outcome of a test whose distance and pace are filled in.
func MeasureOf(test crutchlab.Test, protocol crutchlab.Protocol) Measure {
	switch {
	case protocol.ID == "t25fw" && test.TimedDistanceM == protocol.TimedM && test.Pace == protocol.Pace:
		return Speed25Foot
	case protocol.DurationS == 120:
		return Distance2Minutes
	case protocol.DurationS == 360:
		return Distance6Minutes
	case test.TimedDistanceM < 6 || test.TimedDistanceM > 10: // outside the variants of the 10-metre walk
		return None
	case test.Pace == crutchlab.Fast:
		return FastSpeed
	}
	return ComfortableSpeed
}

// Indicator returns the key of the indicator that the measure is read from.
func (m Measure) Indicator() string {
	if m == Distance2Minutes || m == Distance6Minutes {
		return "test_distance_m"
	}
	return "speed_m_s"
}

// Threshold is the least change in a measure that means something in a population.
type Threshold struct {
	Name, Population, Source string
	GainOnly                 bool // published for improvement alone, as a fraction of the baseline

	condition crutchlab.Condition
	measure   Measure
	sizes     []float64 // one, or three for baseline speeds under 0.4, to 0.8 and over 0.8 m/s
}

// Size returns the threshold, in the measure's unit, for a change from a baseline.
func (t Threshold) Size(baseline float64) float64 {
	switch {
	case t.GainOnly:
		return t.sizes[0] * baseline
	case len(t.sizes) == 3:
		return t.sizes[speedClass(baseline)]
	}
	return t.sizes[0]
}

// Thresholds lists those of a condition and a measure. Detectable changes come first, and of
// several the more cautious.
func Thresholds(condition crutchlab.Condition, measure Measure) []Threshold {
	return slices.DeleteFunc(slices.Clone(thresholds), func(t Threshold) bool {
		return t.measure != measure || !slices.Equal(words(t.condition), words(condition))
	})
}

// words lets a typed "Chronic stroke" stand for the listed "stroke, chronic".
func words(condition crutchlab.Condition) []string {
	text := strings.NewReplacer("'", "", "’", "").Replace(strings.ToLower(string(condition)))
	return slices.Sorted(strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) }))
}

const (
	detectable  = "Minimal detectable change"
	important   = "Minimal important change"
	small       = "Small meaningful change"
	substantial = "Substantial change"

	hosoi   = "Hosoi, Front Neurol 2023;14:1219505"
	steffen = "Steffen, Physical Therapy 2008;88:733"
	combs   = "Combs, Gait Posture 2014;39:784"
	perera  = "Perera, J Am Geriatr Soc 2006"
)

func row(condition crutchlab.Condition, measure Measure, name, population, source string, sizes ...float64) Threshold {
	return Threshold{Name: name, Population: population, Source: source, condition: condition, measure: measure, sizes: sizes}
}

var thresholds = []Threshold{
	{Name: important, Population: "multiple sclerosis (20% faster)", Source: "Hobart, Neurology 2013", GainOnly: true,
		condition: crutchlab.MultipleSclerosis, measure: Speed25Foot, sizes: []float64{0.2}},

	row(crutchlab.ChronicStroke, ComfortableSpeed, detectable, "chronic stroke", "Lewek 2019, PMC6361716", 0.10, 0.15, 0.18),
	row(crutchlab.ChronicStroke, FastSpeed, detectable, "stroke", hosoi, 0.04, 0.12, 0.19),
	row(crutchlab.SubacuteStroke, ComfortableSpeed, detectable, "stroke", hosoi, 0.05, 0.11, 0.21),
	row(crutchlab.SubacuteStroke, ComfortableSpeed, important, "stroke, days 20 to 60", "Tilson, Physical Therapy 2010;90:196", 0.16),
	row(crutchlab.SubacuteStroke, FastSpeed, detectable, "stroke", hosoi, 0.04, 0.12, 0.19),

	row(crutchlab.Parkinsons, ComfortableSpeed, detectable, "parkinsonism", steffen, 0.18),
	row(crutchlab.Parkinsons, ComfortableSpeed, detectable, "Parkinson's disease", combs, 0.09),
	row(crutchlab.Parkinsons, FastSpeed, detectable, "parkinsonism", steffen, 0.25),
	row(crutchlab.Parkinsons, FastSpeed, detectable, "Parkinson's disease", combs, 0.13),
	row(crutchlab.Parkinsons, Distance6Minutes, detectable, "parkinsonism", steffen, 82),

	row(crutchlab.HipFracture, ComfortableSpeed, detectable, "acute hip fracture", "Hollman, Journal of Geriatric Physical Therapy 2008", 0.082),
	row(crutchlab.HipFracture, ComfortableSpeed, important, "hip fracture", "Palombaro, Physical Therapy 2006;86:809", 0.10),

	row(crutchlab.OlderAdult, ComfortableSpeed, small, "older adults", perera, 0.05),
	row(crutchlab.OlderAdult, ComfortableSpeed, substantial, "older adults", perera, 0.10),
	row(crutchlab.OlderAdult, Distance6Minutes, small, "older adults", perera, 20),
	row(crutchlab.OlderAdult, Distance6Minutes, substantial, "older adults", perera, 50),
}
