package reader

import (
	"math"
	"regexp"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/cell"
)

// measure is a fact that an analysis takes as a number: its unit, and the values that can be true.
type measure struct {
	unit        string
	least, most float64
}

var measures = map[string]measure{
	crutchlab.FactWeight:        {"kg", 10, 400},
	crutchlab.FactIMUHeight:     {"m", 0, 2},
	crutchlab.FactTimedDistance: {"m", 0, 10_000},
	crutchlab.FactRate:          {"Hz", math.Inf(-1), math.Inf(1)}, // judged where it is used
}

var (
	looseFact    = regexp.MustCompile(`^#?\s*(\w+) *[:=,;\t][\s,;]*(.+)$`)
	numberInUnit = regexp.MustCompile(`^([-+]?[\d.,]+(?:[eE][-+]?\d+)?)[\s,;]*(\pL*)\s*(?:#.*)?$`)
)

// takeFact keeps the fact in a comment, if it holds one.
func (b *builder) takeFact(text string) {
	const mostFacts = 1000
	key, value, ok := crutchlab.ParseFact(text)
	if b.takeMeasure(text) || !ok || len(b.file.Facts) >= mostFacts {
		return
	}
	if key == crutchlab.FactSimulated && b.file.Facts.Simulated() {
		return
	}
	value = cell.UnescapeFact(value)
	m, isMeasure := measures[key]
	if isMeasure && value != "" && b.file.Facts[key] == "" {
		b.file.Warn(warning.BadFact.New(key, value, m.unit))
	}
	if !isMeasure || b.file.Facts[key] == "" {
		b.file.Facts[key] = value
	}
}

// takeMeasure keeps a numeric fact as people write it: "# weight_kg = 77.8 kg", or in two cells.
// Overlooked, it would change a result without a word.
func (b *builder) takeMeasure(text string) bool {
	fact := looseFact.FindStringSubmatch(strings.TrimSpace(text))
	if fact == nil {
		return false
	}
	key := strings.ToLower(fact[1])
	parts := numberInUnit.FindStringSubmatch(cell.UnescapeFact(fact[2]))
	m, isMeasure := measures[key]
	if !isMeasure || parts == nil || parts[2] != "" && !strings.EqualFold(parts[2], m.unit) {
		return false
	}
	number := strings.TrimRight(parts[1], ",")
	value, ok := crutchlab.Facts{key: number}.Number(key)
	if ok && value != 0 && (value < m.least || value > m.most) {
		b.file.Warn(warning.FactOutOfRange.New(key, number, m.least, m.most, m.unit))
	} else if ok {
		b.file.Facts[key] = number
	}
	return ok
}

var rateTitle = regexp.MustCompile(`(?i)^[#/"\s]*(?:(?:sampl\w*|acquisition|output|update|data|frame|` +
	`recording)[ _]?)?` +
	`(?:rate|frequency|freq\.?|fs)\s*(?:[\[(]hz[\])])?[\s":=,;|]+(\d+(?:[.,]\d+)?(?:e\+?\d+)?)[\s",;|]*(khz|hz|$|\d)`)

// takeRate keeps the rate that a title states, as in "Acquisition frequency: 50 Hz".
func (b *builder) takeRate(title string) {
	parts := rateTitle.FindStringSubmatch(title)
	if parts == nil || b.file.RateHz > 0 {
		return
	}
	b.file.RateHz, _ = crutchlab.Facts{"": parts[1]}.Number("")
	if strings.EqualFold(parts[2], "kHz") {
		b.file.RateHz *= 1000
	}
}
