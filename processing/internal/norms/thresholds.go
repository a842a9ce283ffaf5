// Package norms holds the clinical figures that CrutchLab quotes, each with its source.
// A figure whose value or meaning could not be confirmed has no place here.
package norms

import (
	"math"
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
	UpAndGoTime
	FastUpAndGoTime
)

// The variants of the 10-metre walk time between these distances.
const (
	shortestTimedM = 6
	longestTimedM  = 10
)

// MeasureOf returns the outcome of a test whose distance and pace are filled in. A clinic's own test
// has none: nothing is known of how it is walked.
func MeasureOf(test crutchlab.Test, protocol crutchlab.Protocol) Measure {
	_, standard := crutchlab.FindProtocol(test.Protocol)
	switch {
	case !standard:
		return None
	case protocol.ID == "tug" && test.Pace == crutchlab.Fast:
		return FastUpAndGoTime
	case protocol.ID == "tug":
		return UpAndGoTime
	case protocol.ID == "t25fw" && test.TimedDistanceM == protocol.TimedM && test.Pace == protocol.Pace:
		return Speed25Foot
	case protocol.ID == "2mwt":
		return Distance2Minutes
	case protocol.ID == "6mwt":
		return Distance6Minutes
	case test.TimedDistanceM < shortestTimedM || test.TimedDistanceM > longestTimedM:
		return None
	case test.Pace == crutchlab.Fast:
		return FastSpeed
	}
	return ComfortableSpeed
}

// Kind says what reaching a threshold means.
type Kind string

// The kinds of threshold, by their published names.
const (
	Detectable  Kind = "Minimal detectable change"
	Important   Kind = "Minimal important change"
	Small       Kind = "Small meaningful change"
	Substantial Kind = "Substantial change"
)

// Threshold is the least change in a measure that means something in a population.
type Threshold struct {
	Kind               Kind
	Population, Source string

	// FallPercent and RisePercent are set when the threshold is a share of the baseline. FallPercent
	// is NaN when it is published for a rise alone.
	FallPercent, RisePercent float64

	condition crutchlab.Condition
	measure   Measure
	sizes     []float64 // otherwise one, or three for baseline speeds under 0.4, to 0.8 and over 0.8 m/s
}

// Relative reports whether the threshold is a share of the baseline.
func (t Threshold) Relative() bool { return t.sizes == nil }

// Sizes returns the least fall and the least rise that count from a baseline, in the measure's unit.
func (t Threshold) Sizes(baseline float64) (fall, rise float64) {
	if t.Relative() {
		return baseline * t.FallPercent / 100, baseline * t.RisePercent / 100
	}
	size := t.sizes[0]
	if len(t.sizes) > 1 {
		size = t.sizes[speedClass(baseline)]
	}
	return size, size
}

// Thresholds lists those of a condition and a measure. Detectable changes come first, and of
// several the more cautious.
func Thresholds(condition crutchlab.Condition, measure Measure) []Threshold {
	return slices.DeleteFunc(slices.Clone(thresholds), func(t Threshold) bool {
		return t.measure != measure || !SameCondition(t.condition, condition)
	})
}

// SameCondition lets a typed "Chronic stroke" stand for the listed "stroke, chronic".
func SameCondition(a, b crutchlab.Condition) bool {
	return slices.Equal(sortedWords(a), sortedWords(b))
}

var apostrophes = strings.NewReplacer("'", "", "’", "")

func sortedWords(condition crutchlab.Condition) []string {
	text := apostrophes.Replace(strings.ToLower(string(condition)))
	return slices.Sorted(strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) }))
}

const (
	combs     = "Combs, Gait Posture 2014;39:784"
	hobart    = "Hobart, Neurology 2013"
	hollman   = "Hollman, Journal of Geriatric Physical Therapy 2008"
	hosoi     = "Hosoi, Front Neurol 2023;14:1219505"
	lewek     = "Lewek 2019, PMC6361716"
	nilsagard = "Nilsagård, Physiother Res Int 2007;12:105"
	palombaro = "Palombaro, Physical Therapy 2006;86:809"
	perera    = "Perera, J Am Geriatr Soc 2006"
	steffen   = "Steffen, Physical Therapy 2008;88:733"
	tilson    = "Tilson, Physical Therapy 2010;90:196"
)

const moderateMS = "moderate multiple sclerosis"

func absolute(c crutchlab.Condition, m Measure, kind Kind, population, source string, sizes ...float64) Threshold {
	return Threshold{Kind: kind, Population: population, Source: source, condition: c, measure: m, sizes: sizes}
}

func relative(c crutchlab.Condition, m Measure, kind Kind, population, source string, fall, rise float64) Threshold {
	t := absolute(c, m, kind, population, source)
	t.FallPercent, t.RisePercent = fall, rise
	return t
}

var thresholds = []Threshold{
	// −23% and +31% are reciprocal within a point, so they hold for a time and a speed alike.
	relative(crutchlab.MultipleSclerosis, ComfortableSpeed, Detectable, moderateMS, nilsagard, 23, 31),
	relative(crutchlab.MultipleSclerosis, FastUpAndGoTime, Detectable, moderateMS, nilsagard, 23, 31),
	relative(crutchlab.MultipleSclerosis, Speed25Foot, Important, "multiple sclerosis", hobart, math.NaN(), 20),

	absolute(crutchlab.ChronicStroke, ComfortableSpeed, Detectable, "chronic stroke", lewek, 0.10, 0.15, 0.18),
	absolute(crutchlab.ChronicStroke, FastSpeed, Detectable, "stroke", hosoi, 0.04, 0.12, 0.19),
	absolute(crutchlab.SubacuteStroke, ComfortableSpeed, Detectable, "stroke", hosoi, 0.05, 0.11, 0.21),
	absolute(crutchlab.SubacuteStroke, ComfortableSpeed, Important, "stroke, days 20 to 60", tilson, 0.16),
	absolute(crutchlab.SubacuteStroke, FastSpeed, Detectable, "stroke", hosoi, 0.04, 0.12, 0.19),

	absolute(crutchlab.Parkinsons, ComfortableSpeed, Detectable, "parkinsonism", steffen, 0.18),
	absolute(crutchlab.Parkinsons, ComfortableSpeed, Detectable, "Parkinson's disease", combs, 0.09),
	absolute(crutchlab.Parkinsons, FastSpeed, Detectable, "parkinsonism", steffen, 0.25),
	absolute(crutchlab.Parkinsons, FastSpeed, Detectable, "Parkinson's disease", combs, 0.13),
	absolute(crutchlab.Parkinsons, Distance6Minutes, Detectable, "parkinsonism", steffen, 82),

	absolute(crutchlab.HipFracture, ComfortableSpeed, Detectable, "acute hip fracture", hollman, 0.082),
	absolute(crutchlab.HipFracture, ComfortableSpeed, Important, "hip fracture", palombaro, 0.10),

	absolute(crutchlab.OlderAdult, ComfortableSpeed, Small, "older adults", perera, 0.05),
	absolute(crutchlab.OlderAdult, ComfortableSpeed, Substantial, "older adults", perera, 0.10),
	absolute(crutchlab.OlderAdult, Distance6Minutes, Small, "older adults", perera, 20),
	absolute(crutchlab.OlderAdult, Distance6Minutes, Substantial, "older adults", perera, 50),
}
