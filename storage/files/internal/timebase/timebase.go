// Package timebase gives the rows of a file their times, and finds its marks and lost samples.
package timebase

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/storage/files/internal/reader"
)

// The limits of one recording.
const (
	MaxDurationS = 48 * 3600
	MaxRateHz    = 1e6
)

// ErrNoTime is the fault of a file that says nothing of when its samples were taken.
var ErrNoTime = errors.New(`it has no time column and no rate; name a column "time [s]", add a line "# rate_hz: 100" above the header, or choose a profile`)

// Stream puts a file's rows in order of time. Rows without a time are left out, with a warning
// in the file.
func Stream(f *reader.File, profile crutchlab.Profile) (crutchlab.Stream, error) {
	if f.Clocks != nil {
		return mergeClocks(f)
	}
	s := crutchlab.Stream{Table: withoutSpareX(f)}
	clock := usable(f, crutchlab.Time)
	var err error
	if clock >= 0 {
		s.TimeS, err = fromClock(f, clock, profile)
	} else {
		s.TimeS, err = fromRate(f, profile)
	}
	if err == nil && clock >= 0 && !f.Restarts && isCoarse(s.TimeS) {
		f.Warn("assumed_time", "Column %q is too coarse to tell the rows apart, so their times come from the rate.", f.Header[clock])
		if s.TimeS, err = fromRate(f, profile); errors.Is(err, ErrNoTime) {
			err = fmt.Errorf(`column %q is too coarse to tell the rows apart; write it with more decimals, or add a line "# rate_hz: 100" above the header`, f.Header[clock])
		}
	}
	if err != nil {
		return s, err
	}
	if s, err = settle(f, s); err != nil {
		return s, err
	}
	s.Lost = Lost(s)
	return s, nil
}

// isCoarse is true of times that stand still for most rows and then leap, as whole seconds do.
// Samples that merely came in bursts leap less.
func isCoarse(times []float64) bool {
	const longestBurstS = 0.5
	repeats := 0
	for row := 1; row < len(times); row++ {
		if times[row] == times[row-1] {
			repeats++
		}
	}
	return repeats > 0 && repeats == len(times)-1 || 3*repeats > 2*len(times) && medianStep(times) > longestBurstS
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

func fromRate(f *reader.File, profile crutchlab.Profile) ([]float64, error) {
	rate, stated := f.Facts.Number(crutchlab.FactRate)
	if !stated {
		rate = profile.RateHz
	}
	if !stated && rate == 0 {
		return nil, ErrNoTime
	}
	if rate <= 0 {
		return nil, fmt.Errorf("its rate_hz is %g; give the samples a second, as in \"# rate_hz: 100\"", rate)
	}
	times := make([]float64, f.Rows())
	for row := range times {
		times[row] = float64(row)
	}
	if i := usable(f, crutchlab.Seq); i >= 0 && isCounter(f.Columns[i]) {
		times = unwrapCounter(f.Columns[i])
	}
	return fromFirst(times, 1/rate), nil
}

func fromClock(f *reader.File, clock int, profile crutchlab.Profile) ([]float64, error) {
	channel := f.Channels[clock]
	if !channel.Physical() {
		return nil, fmt.Errorf("the time column's unit %q is unknown; use s, ms or us", channel.Unit)
	}
	ticks := unwrapClock(f.Columns[clock], channel.Unit)
	if unit := crutchlab.ParseChannel(f.Header[clock]).Unit; unit == "" && channel.Unit == "s" && !statesTimeUnit(profile) && !f.Restarts {
		var err error
		if channel.Unit, err = bareUnit(f, clock, ticks); err != nil {
			return nil, err
		}
	}
	return fromFirst(ticks, secondsPer(channel)), nil
}

func statesTimeUnit(profile crutchlab.Profile) bool {
	for _, cell := range profile.Rename {
		if c := crutchlab.ParseChannel(cell); c.Name == crutchlab.Time && c.Unit != "" {
			return true
		}
	}
	return profile.Units[crutchlab.Time] != ""
}

// bareUnit judges a time column that states no unit. It is in seconds, unless it can only be a
// Unix time in a finer unit or a spreadsheet's days, or its steps would not suit a walk.
func bareUnit(f *reader.File, clock int, ticks []float64) (string, error) {
	first := ticks[slices.IndexFunc(ticks, finite)]
	for unit, perSecond := range map[string]float64{"ms": 1e3, "us": 1e6, "ns": 1e9} {
		if seconds := first / perSecond; 1e9 < seconds && seconds < 4e9 { // the years 2001 to 2096
			f.Warn("assumed_time", "Column %q states no unit, and was read as Unix time in %s.", f.Header[clock], unit)
			return unit, nil
		}
	}
	const shortestStepS, longestStepS, enoughRows = 2e-5, 2, 10
	switch step := medianStep(ticks); {
	case step > 0 && step < shortestStepS && 3e4 < first && first < 7e4: // the years 1982 to 2091
		f.Warn("assumed_time", "Column %q states no unit, and was read as a spreadsheet's dates.", f.Header[clock])
		return "d", nil
	case step > 0 && step < shortestStepS || step > longestStepS && len(ticks) > enoughRows:
		return "", fmt.Errorf(`column %q states no unit and steps by %.6g, which is unlikely to be seconds; name it "time [ms]", "time [us]", "time [d]" or "time [s]", or choose a profile`,
			f.Header[clock], step)
	}
	return "s", nil
}

func secondsPer(c crutchlab.Channel) float64 {
	one := []float64{1}
	crutchlab.NewConverter([]crutchlab.Channel{c}, crutchlab.Profile{}, crutchlab.Calibration{}).Convert(one)
	return one[0]
}

// fromFirst returns the seconds since the first tick. It divides and rounds so that 4630 ms, and
// 104.63 s after 100 s, are both exactly the 4.63 of a file in seconds from zero.
func fromFirst(ticks []float64, secondsPerTick float64) []float64 {
	first := ticks[slices.IndexFunc(ticks, finite)]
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
		if times[row] = (tick - first) / perSecond; first != 0 && (first != math.Trunc(first) || tick != math.Trunc(tick)) {
			times[row] = math.Round(times[row]*grain) / grain
		}
	}
	return times
}

// medianStep is the middle one of the first rises, or 0 when there are none.
func medianStep(values []float64) float64 {
	const enough = 20_000
	var steps []float64
	last := math.NaN()
	for _, value := range values {
		if !finite(value) {
			continue
		}
		if value > last {
			steps = append(steps, value-last)
		}
		if last = value; len(steps) == enough {
			break
		}
	}
	if len(steps) == 0 {
		return 0
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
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
		scale := secondsPer(crutchlab.Channel{Name: crutchlab.Time, Unit: f.Channels[clock].Unit})
		for _, tick := range f.Columns[clock] {
			part.TimeS = append(part.TimeS, tick*scale)
		}
		quiet := *f // a shorter channel ends in rows without a time, which is no fault
		part, err := order(&quiet, part)
		if err != nil {
			return part, err
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return crutchlab.Stream{}, ErrNoTime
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
	return slices.Equal(fromFirst(unwrapClock(s.Columns[i], s.Channels[i].Unit), secondsPer(s.Channels[i])), s.TimeS)
}
