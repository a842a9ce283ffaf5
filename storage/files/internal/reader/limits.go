package reader

import (
	"fmt"
	"slices"

	"crutchlab/storage/internal/fault"
)

// checkEvery is the number of rows between looks at the limits and the context.
const checkEvery = 4096

func tooWide(line, columns int) *fault.LineError {
	return &fault.LineError{
		line, fmt.Sprintf("the row has %d columns and the limit is %d", columns, MaxColumns),
		"keep one column to a channel, and only the channels that you need",
	}
}

// check enforces the limits. It foresees the file's rows from the share that was read, so that
// a huge file is refused at once, and a large one gets its memory in one piece.
func (b *builder) check(line int) error {
	if len(b.columns) > MaxColumns {
		return tooWide(line, len(b.columns))
	}
	rows := float64(b.rows)
	if progress := b.source.progress(); progress > 0 && progress < 1 {
		rows /= progress
	}
	// The first rows of a file are often its shortest, so the forecast gets the benefit of the doubt.
	if err := checkSize(max(b.rows, int(rows/2)), len(b.columns)); err != nil {
		return err
	}
	for _, c := range b.slots {
		if !c.words && cap(c.values) < b.rows+checkEvery {
			c.values = slices.Grow(c.values, min(int(rows*1.02), MaxValues/len(b.columns))-b.rows+checkEvery)
		}
	}
	return b.ctx.Err()
}

func checkSize(rows, columns int) error {
	if rows > MaxRows || rows > MaxValues/max(columns, 1) {
		return fmt.Errorf("it holds more than the limit of %d million rows or %d million values; split it into shorter files",
			MaxRows/1_000_000, MaxValues/1_000_000)
	}
	return nil
}
