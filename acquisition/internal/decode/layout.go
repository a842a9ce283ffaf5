package decode

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/sketch"
)

// row is a line of numbers, before its columns have names.
type row struct {
	values               []float64
	cells                []string
	arrivalS             float64
	afterBreak, doubtful bool
}

// layout is the channels of a device's rows.
type layout struct {
	header    []string // as it came; nil when the profile names the columns
	channels  []crutchlab.Channel
	unstated  []bool  // the channels whose unit is only the default
	seq, time int     // columns, or -1
	tickS     float64 // the unit of time
	certain   bool    // from a whole header with a known channel in it
	guessed   bool    // one bare number, taken for a force
	numeric   []bool  // the columns that are known, or have held a number
}

// layoutOf names the columns of a header, or those of the profile when the header is nil.
func layoutOf(profile crutchlab.Profile, header []string) layout {
	const unstated = "?"
	l := newLayout(profile.Channels(header), false)
	l.header = header
	units := map[string]string{}
	maps.Copy(units, profile.Units)
	for _, sensor := range []string{crutchlab.Time, crutchlab.Acc, crutchlab.Gyr} {
		units[sensor] = cmp.Or(units[sensor], unstated)
	}
	profile.Units = units
	for i, c := range profile.Channels(header) {
		l.unstated[i] = c.Known() && c.Unit == unstated
	}
	return l
}

func newLayout(channels []crutchlab.Channel, certain bool) layout {
	find := func(quantity string) int {
		return slices.IndexFunc(channels, func(c crutchlab.Channel) bool {
			return c.Quantity() == quantity && c.Physical()
		})
	}
	l := layout{
		channels: channels, unstated: make([]bool, len(channels)),
		seq: find(crutchlab.Seq), time: find(crutchlab.Time), certain: certain,
	}
	for _, c := range channels {
		l.numeric = append(l.numeric, c.Known())
	}
	if l.time >= 0 {
		l.tickS = secondsPer(channels[l.time].Unit)
	}
	return l
}

func secondsPer(unit string) float64 {
	tick, clock := []float64{1}, []crutchlab.Channel{{Name: crutchlab.Time, Unit: unit}}
	crutchlab.NewConverter(clock, crutchlab.Profile{}, crutchlab.Calibration{}).Convert(tick)
	return tick[0]
}

// under returns the layout as another profile reads it.
func (l layout) under(profile crutchlab.Profile) layout {
	if l.header == nil {
		return layoutOf(profile, nil)
	}
	fresh := layoutOf(profile, l.header)
	fresh.certain = fresh.hasKnown()
	return fresh
}

func (l layout) announcement() Event {
	return Event{Kind: Channels, Channels: l.channels, Unstated: l.unstated, Guessed: l.guessed}
}

func (l layout) hasKnown() bool { return slices.ContainsFunc(l.channels, crutchlab.Channel.Known) }

// known counts the channels that have a meaning, if the header is a whole one.
func (l layout) known() (n int) {
	for _, c := range l.channels {
		if l.certain && c.Known() {
			n++
		}
	}
	return n
}

// fits allows for a separator at the end of each row.
func (l layout) fits(values []float64) bool {
	n := len(l.channels)
	return n > 0 && (len(values) == n || len(values) == n+1 && math.IsNaN(values[n]))
}

// blankWords empties the cells of columns of text. It reports false for text where numbers belong.
func (l layout) blankWords(values []float64) bool {
	for i, numeric := range l.numeric {
		if values[i] == sketch.Word && numeric {
			return false
		}
	}
	for i := range l.numeric {
		if values[i] == sketch.Word {
			values[i] = math.NaN()
		}
		l.numeric[i] = l.numeric[i] || !math.IsNaN(values[i])
	}
	return true
}

// timed returns the row for the timeline, or false when its counter or its time is unusable.
func (l layout) timed(r row) (timeline.Row, bool) {
	timed := timeline.Row{
		Values: r.values[:len(l.channels)], Seq: math.NaN(), TimeS: math.NaN(),
		ArrivalS: r.arrivalS, AfterBreak: r.afterBreak, Doubtful: r.doubtful,
	}
	const mostCount, mostTicks = 1 << 53, 1 << 63 // a bare clock may count nanoseconds
	if l.seq >= 0 {
		timed.Seq = math.Round(r.values[l.seq])
	}
	if l.time >= 0 {
		timed.TimeS = r.values[l.time] * l.tickS
	}
	return timed, (l.seq < 0 || math.Abs(timed.Seq) < mostCount) && (l.time < 0 || math.Abs(timed.TimeS) < mostTicks)
}
