package reader

import (
	"bytes"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/storage/files/internal/cell"
)

// layOut makes the columns from a header, which may be nil, and the first rows of samples.
func (b *builder) layOut(header []string, data []row) error {
	b.named = header != nil
	if !b.named {
		var err error
		if header, err = b.standInHeader(data); err != nil {
			return err
		}
	}
	b.setHeader(header)
	for i, c := range b.slots {
		c.study(data, i)
	}
	if b.profile.DecimalMark == "" && b.labview {
		b.numbers = cell.EitherMark()
	} else if b.profile.DecimalMark == "" {
		b.learnNumbers(data)
	}
	b.required = b.requiredCells(data)
	return nil
}

// standInHeader takes the profile's columns, or leaves the names empty.
func (b *builder) standInHeader(data []row) ([]string, error) {
	b.skipped = min(leadingBlanks(data), len(data[0].cells)-1)
	var lengths []int
	used := 0
	for _, r := range data {
		lengths = append(lengths, len(r.cells))
	}
	slices.Sort(lengths)
	width := lengths[len(lengths)/2]
	for _, r := range data {
		if b.ragged || len(r.cells) == width {
			used = max(used, r.used())
		}
	}
	header := make([]string, max(width, used))
	if given := len(b.profile.Columns); given > 0 {
		if b.skipped > 0 && given == used { // the profile counts the empty columns too
			b.skipped = 0
		}
		if given < used-b.skipped || given > len(header)-b.skipped {
			return nil, fault.At(
				data[0].line, fmt.Sprintf("the row has %d columns and the profile names %d", used-b.skipped, given),
				"choose the profile that was made for this file, or correct its columns",
			)
		}
		copy(header[b.skipped:], b.profile.Columns)
	}
	return header, nil
}

// setHeader says which column each cell of the coming rows belongs to. Names that were seen
// before continue their columns.
func (b *builder) setHeader(header []string) {
	b.header, b.slots = header, nil
	seen := map[string]int{}
	for i, text := range header {
		name := text
		if text == "" {
			name = fmt.Sprintf("column %d", i+1-b.skipped)
		}
		seen[name]++
		if seen[name] > 1 {
			c := crutchlab.ParseChannel(name)
			name = crutchlab.Channel{Name: numbered(c.Name, seen[name]), Unit: c.Unit}.String()
		}
		at := slices.IndexFunc(b.columns, func(c *column) bool { return c.header == name })
		if at < 0 {
			at = len(b.columns)
			b.columns = append(b.columns, b.newColumn(name, text))
		}
		b.slots = append(b.slots, b.columns[at])
	}
	b.values = make([]float64, len(header))
}

// study decides from the first rows whether a column holds numbers, stamps or words.
func (c *column) study(data []row, at int) {
	switch kind := usualKind(data, at); {
	case kind == cell.Stamp && (!c.channel.Known() || c.channel.Quantity() == crutchlab.Time):
		c.clock = cell.NewClock(cellsAt(data, at))
		c.dated = at > 0 && at < len(data[0].cells) && cell.IsDateOf(data[0].cells[at-1], data[0].cells[at])
	case kind == cell.Word && !c.strict:
		c.words = true
	case kind == cell.Number:
		c.numeric = true
	}
	c.decimals = decimals(data[0], at)
	if slices.ContainsFunc(data, func(r row) bool { return !r.open && decimals(r, at) != c.decimals }) {
		c.decimals = 0
	}
}

func cellsAt(rows []row, at int) [][]byte {
	var cells [][]byte
	for _, r := range rows {
		if at < len(r.cells) {
			cells = append(cells, r.cells[at])
		}
	}
	return cells
}

// enoughRows is how many rows show what is usual in a file.
const enoughRows = 20

// decimals counts the characters after a cell's decimal mark.
func decimals(r row, at int) int {
	if at >= len(r.cells) {
		return 0
	}
	text := cell.Trim(r.cells[at])
	if mark := bytes.LastIndexAny(text, ".,"); mark >= 0 {
		return len(text) - 1 - mark
	}
	return 0
}

func (b *builder) learnNumbers(data []row) {
	for _, r := range data {
		for i, text := range r.cells[:min(len(r.cells), len(b.slots))] {
			if c := b.slots[i]; !c.words && c.clock == nil {
				b.numbers.Learn(text)
			}
		}
	}
}

// requiredCells is the length under which a row counts as cut. Writers may leave off empty cells
// at the end, if they do so often, or if those are marks or words.
func (b *builder) requiredCells(data []row) int {
	if b.ragged {
		return 0
	}
	required := len(b.slots)
	for required > 0 {
		c := b.slots[required-1]
		if !c.words && c.channel.Quantity() != crutchlab.Mark && usualKind(data, required-1) != cell.Blank {
			break
		}
		required--
	}
	var lengths []int
	for _, r := range data {
		lengths = append(lengths, len(r.cells))
	}
	slices.Sort(lengths)
	if last := b.slots[len(b.slots)-1]; last.strict && lengths[len(lengths)-1] < len(b.slots) {
		return len(b.slots) // no row reaches the last sensor, so the header and the rows disagree
	}
	return min(required, lengths[min(len(lengths)/10+2, len(lengths)-1)])
}
