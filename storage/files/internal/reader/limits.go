package reader

import (
	"fmt"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/timing"
)

// The limits of one file.
const (
	MaxColumns   = 1024
	MaxRows      = 60_000_000  // eight hours at 2 kHz
	MaxValues    = 250_000_000 // 2 GB of numbers
	MaxDurationS = 48 * 3600

	maxLineBytes   = 1 << 20
	maxBinaryBytes = 1 << 30  // eight hours of an MTi-3 at 100 Hz, four times over
	maxGzipBytes   = 16 << 30 // a week at 200 Hz
)

// checkEvery is the number of rows between looks at the limits and the context.
const checkEvery = 4096

func tooWide(line, columns int) *fault.Error {
	return fault.At(
		line, fmt.Sprintf("the row has %d columns and the limit is %d", columns, MaxColumns),
		"keep one column to a channel, and only the channels that you need",
	)
}

// check enforces the limits. It foresees the file's rows from the share that was read, so that
// a huge file is refused at once, and a large one gets its memory in one piece.
func (b *builder) check(line int) error {
	if len(b.columns) > MaxColumns {
		return tooWide(line, len(b.columns))
	}
	if b.piece != nil {
		return b.handOver()
	}
	rows := float64(b.rows)
	if progress := b.source.progress(); progress > 0 && progress < 1 {
		rows /= progress
	}
	// The first rows of a file are often its shortest, so the forecast gets the benefit of the doubt.
	if err := checkSize(max(b.rows, int(rows/2)), len(b.columns)); err != nil {
		return err
	}
	if b.rows == checkEvery {
		const leastShare = 0.8
		if spanS := rows * b.stepS(); leastShare*spanS > MaxDurationS {
			return TooLong(spanS)
		}
	}
	for _, c := range b.slots {
		if !c.words && cap(c.values) < b.rows+checkEvery {
			c.values = slices.Grow(c.values, min(int(rows*1.02), MaxValues/len(b.columns))-b.rows+checkEvery)
		}
	}
	return b.ctx.Err()
}

// stepS is the usual step of the rows so far, if a time column states its unit, and otherwise 0.
func (b *builder) stepS() float64 {
	i := slices.IndexFunc(b.columns, func(c *column) bool { return c.isTime() && (!c.unstated || c.clock != nil) })
	if i < 0 || !b.columns[i].channel.Physical() {
		return 0
	}
	period, _ := timing.Period(b.columns[i].values)
	step := []float64{period}
	if c := b.columns[i]; c.clock == nil {
		crutchlab.NewConverter([]crutchlab.Channel{c.channel}, crutchlab.Profile{},
			crutchlab.Calibration{}).Convert(step)
	}
	return step[0]
}

// TooLong is the fault of a recording over [MaxDurationS].
func TooLong(spanS float64) error {
	return fmt.Errorf("it spans about %.3g hours and the limit is %d; check the time's unit, "+
		"or import it as daily life (--daily), which makes a trial of each day", spanS/3600, MaxDurationS/3600)
}

func checkSize(rows, columns int) error {
	if rows > MaxRows || rows > MaxValues/max(columns, 1) {
		return fmt.Errorf("it holds more than the limit of %d million rows or %d million values; "+
			"split it, or import it as daily life (--daily)", MaxRows/1_000_000, MaxValues/1_000_000)
	}
	return nil
}

// pieceValues is the size of the parts in which a long table is handed over: 16 MB.
const pieceValues = 2 << 20

// handOver gives the rows so far to [Source.Piece] once they fill a part, and goes on with empty columns.
func (b *builder) handOver() error {
	if b.rows*len(b.columns) < pieceValues {
		return b.ctx.Err()
	}
	part := *b // finishing names the columns and drops some, so it works on copies
	part.columns = make([]*column, len(b.columns))
	for i, c := range b.columns {
		part.columns[i] = new(*c)
		c.values, c.texts, c.strays = make([]float64, 0, len(c.values)), nil, 0
	}
	b.file = &File{Facts: maps.Clone(b.file.Facts), RateHz: b.file.RateHz}
	b.rows, b.handed, b.dropped, b.messages = 0, true, 0, 0
	f, err := part.finish()
	if err != nil {
		return err
	}
	return b.piece(f)
}
