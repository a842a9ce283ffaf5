package reader

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage/files/internal/cell"
)

// findHeader splits the first rows of a table into its header, nil when there is none, and its
// samples. Titles and other rows above the header are dropped.
func findHeader(sample []row, profile crutchlab.Profile) (header []string, data []row) {
	if len(sample) == 0 {
		return nil, nil
	}
	shape := shapeOf(sample[len(sample)/2:])
	first := shape.firstData(sample)
	at := shape.bestNames(sample[:first], profile)
	if at < 0 {
		for first > 0 && shape.isData(sample[first-1]) {
			first--
		}
		return nil, sample[first:]
	}
	header, data = sample[at].texts(), sample[at+1:]
	// Bare axes mean nothing alone, so their sensors are looked for beyond any titles.
	for above := at - 1; above >= 0; above-- {
		addGroups(header, sample[above].texts())
		if !isAxes(sample[at]) || knownNames(header, profile) > 0 {
			break
		}
	}
	if len(data) > 0 && isUnits(data[0]) {
		addUnits(header, data[0].texts())
		data = data[1:]
	}
	return header, shape.withoutNotes(data)
}

// bestNames returns the row above the samples that is likeliest their header, or -1.
func (s shape) bestNames(sample []row, profile crutchlab.Profile) int {
	at, best := -1, 0
	for i, r := range sample {
		known := knownNames(r.texts(), profile)
		if numbers, _ := r.count(); !s.isNames(r) && (known < 2 || numbers > 0) {
			continue
		}
		if at >= 0 && at == i-1 && isMostlyUnits(r) {
			continue
		}
		// Of equals the lower row wins, unless it gives units or is the header repeated among the samples.
		if known > best || known == best && !isUnits(r) && (at < 0 || !slices.Equal(r.texts(), sample[at].texts())) {
			at, best = i, known
		}
	}
	if axes := slices.IndexFunc(sample, isAxes); axes > at && best < 3 {
		return axes
	}
	return at
}

// withoutNotes drops the few rows without a number that lie between a header and its samples, such as
// each channel's rate.
func (s shape) withoutNotes(data []row) []row {
	const mostNotes = 3
	for i, r := range data[:min(len(data), mostNotes+1)] {
		if numbers, _ := r.count(); numbers > 0 {
			return data[i:]
		}
	}
	return data
}

// isAxes is true of a row such as ",X,Y,Z,X,Y,Z", which completes the row of sensors above it.
func isAxes(r row) bool {
	axes := 0
	for _, text := range r.texts() {
		if len(text) == 1 && strings.Contains("xyzXYZ", text) {
			axes++
		}
	}
	return axes >= 3 && 2*axes > r.used()
}

// shape is what a table's samples look like.
type shape struct {
	width   int    // the usual number of cells in use
	numeric []bool // by column
}

func shapeOf(rows []row) shape {
	var s shape
	var widths []int
	for _, r := range rows {
		widths = append(widths, r.used())
	}
	slices.Sort(widths)
	s.width = widths[len(widths)/2]
	for i := range widths[len(widths)-1] {
		s.numeric = append(s.numeric, usualKind(rows, i) != cell.Word)
	}
	return s
}

// usualKind is the commonest kind among a column's cells that are not blank.
func usualKind(rows []row, column int) cell.Kind {
	var counts [cell.Word + 1]int
	for _, r := range rows {
		if column < len(r.cells) {
			counts[cell.KindOf(r.cells[column])]++
		}
	}
	counts[cell.Blank] = 0
	return cell.Kind(slices.Index(counts[:], slices.Max(counts[:])))
}

// count is [row.count] without the columns that hold words all the way down.
func (s shape) count(r row) (numbers, words int) {
	var kept row
	for i, c := range r.cells {
		if i >= len(s.numeric) || s.numeric[i] || !slices.Contains(s.numeric, true) {
			kept.cells = append(kept.cells, c)
		}
	}
	return kept.count()
}

func (s shape) isData(r row) bool {
	numbers, words := s.count(r)
	labelled := bytes.HasSuffix(cell.Trim(r.cells[0]), []byte(":")) && len(s.numeric) > 0 && s.numeric[0]
	return numbers > words && !labelled // as in "Rate (Hz):  100  100  100"
}

func (s shape) isNames(r row) bool {
	numbers, words := r.count()
	return words > numbers && !s.isData(r) && 2*(words+numbers) > s.width-leadingBlanks([]row{r})
}

// firstData returns where three rows of numbers begin, or else the last run of them. One alone
// may be a detail above the header, such as a date and a time.
func (s shape) firstData(sample []row) int {
	first, run := len(sample), 0
	for i, r := range sample {
		if !s.isData(r) {
			run = 0
			continue
		}
		run++
		if run == 1 {
			first = i
		} else if run == 3 && 2*r.used() > s.width {
			break
		}
	}
	return first
}

// leadingBlanks counts the columns at the left that are empty in every row.
func leadingBlanks(rows []row) int {
	blanks := MaxColumns
	for _, r := range rows {
		if i := slices.IndexFunc(r.cells, func(c []byte) bool { return len(cell.Trim(c)) > 0 }); i >= 0 {
			blanks = min(blanks, i)
		}
	}
	return blanks
}

func (r row) texts() []string {
	texts := make([]string, len(r.cells))
	for i, c := range r.cells {
		texts[i] = cell.Undefuse(strings.Join(strings.Fields(strings.TrimPrefix(cell.Text(c), "\ufeff")), " "))
	}
	return texts
}

func knownNames(cells []string, profile crutchlab.Profile) int {
	known := 0
	for _, c := range profile.Channels(append([]string{}, cells...)) {
		if c.Known() {
			known++
		}
	}
	return known
}

// isUnits is true of a row without numbers that has only dashes, or a cell that tells of units.
func isUnits(r row) bool {
	numbers, words := r.count()
	return numbers == 0 && (words == 0 || slices.ContainsFunc(r.texts(), isUnit))
}

var channelRate = regexp.MustCompile(`(?i)^[\d.,]+ ?(hz|s)$`)

// isMostlyUnits tells a row of units or rates from a header in which one name, such as "ms", is also a unit.
func isMostlyUnits(r row) bool {
	_, words := r.count()
	units := len(slices.DeleteFunc(r.texts(), func(text string) bool {
		return text == "" || !isUnit(text) && !channelRate.MatchString(text)
	}))
	return 2*units > words
}

func isUnit(text string) bool {
	if strings.HasPrefix(text, "[") || strings.HasPrefix(text, "(") ||
		strings.HasPrefix(strings.ToLower(text), "unit") {
		return true
	}
	quantities := []string{crutchlab.Time, crutchlab.Force, "acc_x", "gyr_x", "mag_x", crutchlab.InclPitch}
	return slices.ContainsFunc(quantities, func(quantity string) bool {
		return isUnitOf(crutchlab.ParseChannel(quantity + " [" + text + "]"))
	})
}

// isUnitOf reports whether a channel's unit is one that its quantity is measured in.
func isUnitOf(c crutchlab.Channel) bool {
	return slices.Contains(c.Units(), c.Unit)
}

// addUnits joins a row of units to the names above it that have none.
func addUnits(header, units []string) {
	for i, unit := range units[:min(len(units), len(header))] {
		if strings.HasPrefix(unit, "[") || strings.HasPrefix(unit, "(") || strings.Trim(unit, "-") == "" {
			unit = strings.Trim(unit, "[]()-")
		}
		isCaption := strings.HasPrefix(strings.ToLower(unit), "unit")
		if unit != "" && header[i] != "" && !isCaption && crutchlab.ParseChannel(header[i]).Unit == "" {
			header[i] += " [" + unit + "]"
		}
	}
}

// addGroups completes names from the row above where that makes them channels: "Acc" over
// "X, Y, Z", or "Left" and "Right" over "force". A group reaches to the next.
func addGroups(header, groups []string) {
	joined, group := slices.Clone(header), ""
	for i, name := range header {
		if i < len(groups) && groups[i] != "" {
			group = groups[i]
		}
		parsed, own := crutchlab.ParseChannel(group), crutchlab.ParseChannel(name)
		both, site := crutchlab.ParseChannel(parsed.Name+" "+name), strings.ToLower(group)
		switch {
		case name == "" && parsed.Name == crutchlab.Time && i < len(groups):
			joined[i] = groups[i]
		case own.Known() && own.Site() == "" && slices.Contains(crutchlab.CrutchSites(), site):
			joined[i] = site + "." + name
		case len(own.Name) == 1 && both.Known():
			joined[i] = parsed.Name + " " + name
			if both.Unit == "" && parsed.Unit != "" {
				joined[i] += " [" + parsed.Unit + "]"
			}
		}
	}
	copy(header, joined)
}
