package reader

import "slices"

// addPlain takes the lines of nothing but numbers that come next, which are nearly all of a long file,
// without splitting them into cells. It leaves the first other line to [lines.next].
func (b *builder) addPlain(l *lines) error {
	irregular := func(c *column) bool { return c.words || c.clock != nil || len(c.values) != b.rows }
	if b.rows == 0 || b.faults > 0 || b.file.lastLine(b.rows) != l.line+1 || slices.ContainsFunc(b.slots, irregular) {
		return nil
	}
	for l.scanner.Scan() {
		if l.row.open || !b.numbers.ParseRow(l.scanner.Bytes(), l.between, b.values) {
			l.held = true
			return nil
		}
		for i, c := range b.slots {
			c.values = append(c.values, b.values[i])
		}
		b.rows++
		if b.rows%checkEvery == 0 {
			return b.check(l.line)
		}
	}
	return nil
}
