package reader

import (
	"regexp"
	"strings"

	"crutchlab"
	"crutchlab/storage/files/internal/cell"
)

// measureUnits gives the facts that an analysis takes as numbers, each with the unit in its key.
var measureUnits = map[string]string{
	crutchlab.FactWeight: "kg", crutchlab.FactIMUHeight: "m", crutchlab.FactTimedDistance: "m", crutchlab.FactRate: "Hz",
}

var (
	looseFact    = regexp.MustCompile(`^#?\s*(\w+) *[:=,;\t][\s,;]*(.+)$`)
	numberInUnit = regexp.MustCompile(`^([-+]?[\d.,]+(?:[eE][-+]?\d+)?)[\s,;]*(\pL*)\s*(?:#.*)?$`)
)

// takeFact keeps the fact in a comment, if it holds one.
func (b *builder) takeFact(text string) {
	const mostFacts = 1000
	key, value, ok := crutchlab.ParseFact(text)
	if b.takeMeasure(text) || !ok || len(b.file.Facts) >= mostFacts || key == crutchlab.FactSimulated && b.file.Facts.Simulated() {
		return
	}
	value = cell.UnescapeFact(value)
	if unit := measureUnits[key]; unit != "" && value != "" && b.file.Facts[key] == "" {
		b.file.Warn("bad_fact", "The file gives %s as %.40q, which is not a number of %s, so it is not used.", key, value, unit)
	}
	if measureUnits[key] == "" || b.file.Facts[key] == "" {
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
	if unit := measureUnits[key]; unit == "" || parts == nil || parts[2] != "" && !strings.EqualFold(parts[2], unit) {
		return false
	}
	number := strings.TrimRight(parts[1], ",")
	if _, ok := (crutchlab.Facts{key: number}).Number(key); !ok {
		return false
	}
	b.file.Facts[key] = number
	return true
}
