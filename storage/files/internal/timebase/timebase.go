// Package timebase gives the rows of a file their times, and finds its marks and lost samples.
package timebase

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/timing"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
)

const maxRateHz = 1e6

// Stream puts a file's rows in order of time. Rows without a time are left out, with a warning
// in the file.
func Stream(f *reader.File, profile crutchlab.Profile) (crutchlab.Stream, error) {
	if f.Clocks != nil {
		return mergeClocks(f)
	}
	s := crutchlab.Stream{Table: withoutSpareX(f)}
	var err error
	if s.TimeS, err = rowTimes(f, profile, f.Warn); err != nil {
		return s, err
	}
	if s, err = settle(f, s); err != nil {
		return s, err
	}
	warnOfRepeats(f, s.TimeS)
	s.Lost = Lost(s)
	return s, nil
}

// RowTimes returns each row's seconds from the first, in the file's order.
func RowTimes(f *reader.File, profile crutchlab.Profile) ([]float64, error) {
	return rowTimes(f, profile, func(crutchlab.Warning) {})
}

func rowTimes(f *reader.File, profile crutchlab.Profile, warn func(crutchlab.Warning)) ([]float64, error) {
	clock := usable(f, crutchlab.Time)
	if clock < 0 {
		return fromRate(f, profile)
	}
	channel := f.Channels[clock]
	if !channel.Physical() {
		return nil, fmt.Errorf("the time column's unit %q is unknown; use s, ms or us", channel.Unit)
	}
	times := fromTicks(f.Columns[clock], channel.Unit)
	if f.Restarts || !isCoarse(times) {
		return times, nil
	}
	warn(warning.CoarseTime.New(f.Header[clock]))
	times, err := fromRate(f, profile)
	if errors.Is(err, timing.ErrNoTime) {
		err = fmt.Errorf(`column %q is too coarse to tell the rows apart; write it with more decimals, `+
			`or add a line "# rate_hz: 100" above the header`, f.Header[clock])
	}
	return times, err
}

func fromTicks(ticks []float64, unit string) []float64 {
	return fromFirst(unwrapClock(ticks, unit), secondsPer(unit))
}

func warnOfRepeats(f *reader.File, times []float64) {
	repeats, firstS := 0, 0.0
	for row := len(times) - 1; row > 0; row-- {
		if times[row] == times[row-1] {
			repeats, firstS = repeats+1, times[row]
		}
	}
	if repeats > 0 {
		f.Warn(warning.RepeatedTime.New(repeats, len(times), firstS))
	}
}

// isCoarse is true of times that stand still for most rows and then leap, as whole seconds do.
// Samples that merely came in bursts leap less.
func isCoarse(times []float64) bool {
	const longestBurstS = 0.5
	repeats, leaps := 0, 0
	for row := 1; row < len(times); row++ {
		if step := times[row] - times[row-1]; step == 0 {
			repeats++
		} else if step > longestBurstS {
			leaps++
		}
	}
	steps := len(times) - 1
	return repeats > 0 && repeats == steps || 3*repeats > 2*len(times) && 2*leaps > steps-repeats
}

// usable returns the index of a channel that has a value, or -1.
func usable(f *reader.File, name string) int {
	i := f.Index(name)
	if i < 0 || !slices.ContainsFunc(f.Columns[i], finite) {
		return -1
	}
	return i
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// withoutSpareX drops LabVIEW's time columns, but for the one that is the time.
func withoutSpareX(f *reader.File) crutchlab.Table {
	var t crutchlab.Table
	for i, c := range f.Channels {
		if !f.Restarts || !f.IsTime[i] || c.Name == crutchlab.Time {
			t.Channels, t.Columns = append(t.Channels, c), append(t.Columns, f.Columns[i])
		}
	}
	return t
}

// statedRate is the rate that a file gives in a fact or a title, or 0.
func statedRate(f *reader.File) float64 {
	rate, _ := f.Facts.Number(crutchlab.FactRate)
	return cmp.Or(rate, f.RateHz)
}

func fromRate(f *reader.File, profile crutchlab.Profile) ([]float64, error) {
	rate, stated := f.Facts.Number(crutchlab.FactRate)
	if !stated {
		rate = cmp.Or(profile.RateHz, f.RateHz)
	}
	if !stated && rate == 0 {
		return nil, timing.ErrNoTime
	}
	if rate <= 0 {
		return nil, fmt.Errorf("its rate_hz is %g; give the samples a second, as in \"# rate_hz: 100\"", rate)
	}
	times := make([]float64, f.Rows())
	for row := range times {
		times[row] = float64(row)
	}
	if i := usable(f, crutchlab.Seq); i >= 0 && isCounter(f.Columns[i]) {
		times = timing.Unwrap(f.Columns[i])
	}
	return fromFirst(times, 1/rate), nil
}

// fromFirst returns the seconds since the first tick. It divides and rounds so that 4630 ms, and
// 104.63 s after 100 s, are both exactly the 4.63 of a file in seconds from zero.
func fromFirst(ticks []float64, secondsPerTick float64) []float64 {
	first := firstFinite(ticks)
	perSecond := 1 / secondsPerTick
	if whole := math.Round(perSecond); math.Abs(perSecond-whole) < 1e-12*whole {
		perSecond = whole
	}
	grain := 1e9
	if math.Abs(first)/perSecond > 1e6 { // a float64 resolves a Unix time to 0.2 µs
		grain = 1e6
	}
	times := make([]float64, len(ticks))
	for row, tick := range ticks {
		times[row] = (tick - first) / perSecond
		if first != 0 && (first != math.Trunc(first) || tick != math.Trunc(tick)) {
			times[row] = math.Round(times[row]*grain) / grain
		}
	}
	return times
}

// mergeClocks joins columns that each have their own time into one table with empty cells.
func mergeClocks(f *reader.File) (crutchlab.Stream, error) {
	var parts []crutchlab.Stream
	for _, clock := range slices.Compact(slices.Sorted(slices.Values(f.Clocks))) {
		if clock < 0 || !slices.ContainsFunc(f.Columns[clock], finite) {
			continue
		}
		var part crutchlab.Stream
		for i, c := range f.Channels {
			if f.Clocks[i] == clock && !f.IsTime[i] {
				part.Channels, part.Columns = append(part.Channels, c), append(part.Columns, f.Columns[i])
			}
		}
		scale := secondsPer(f.Channels[clock].Unit)
		for _, tick := range f.Columns[clock] {
			part.TimeS = append(part.TimeS, tick*scale)
		}
		quiet := *f // a shorter channel ends in rows without a time, which is no fault
		quiet.Warnings = nil
		part, err := order(&quiet, part)
		if err != nil {
			return part, err
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return crutchlab.Stream{}, timing.ErrNoTime
	}
	merged := Merge(parts)
	merged.TimeS = fromFirst(merged.TimeS, 1)
	return merged, checkSpan(&reader.File{}, merged.TimeS)
}

// HasOwnTime reports whether reading a stream's time column back would give exactly its times.
func HasOwnTime(s crutchlab.Stream) bool {
	i := s.Index(crutchlab.Time)
	if i < 0 || !s.Channels[i].Physical() || !slices.ContainsFunc(s.Columns[i], finite) {
		return false
	}
	return slices.Equal(fromTicks(s.Columns[i], s.Channels[i].Unit), s.TimeS)
}
