package protocol

import (
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/acquisition/internal/timeline"
)

const (
	// headerWaitS is how long rows wait for the answer to "?" when only a guess names their columns.
	headerWaitS = 0.25
	maxWaiting  = 20000
	rivalRun    = 3 // rows in a row that bear out a doubtful header
)

// row is a line of numbers, before its columns have names.
type row struct {
	values               []float64
	arrivalS             float64
	afterBreak, doubtful bool
}

// layout is the channels of a device's rows.
type layout struct {
	channels  []crutchlab.Channel
	seq, time int     // columns, or -1
	tickS     float64 // the unit of time
	certain   bool    // from a whole header with a known channel in it
	numeric   []bool  // the columns that are known, or have held a number
}

func newLayout(channels []crutchlab.Channel, certain bool) layout {
	find := func(quantity string) int {
		return slices.IndexFunc(channels, func(c crutchlab.Channel) bool { return c.Quantity() == quantity && c.Physical() })
	}
	l := layout{channels: channels, seq: find(crutchlab.Seq), time: find(crutchlab.Time), certain: certain}
	for _, c := range channels {
		l.numeric = append(l.numeric, c.Known())
	}
	if l.time >= 0 {
		tick := []float64{1}
		crutchlab.NewConverter(channels[l.time:l.time+1], crutchlab.Profile{}, crutchlab.Calibration{}).Convert(tick)
		l.tickS = tick[0]
	}
	return l
}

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
		if values[i] == word && numeric {
			return false
		}
	}
	for i := range l.numeric {
		if values[i] == word {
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
	const most = 1 << 53
	if l.seq >= 0 {
		timed.Seq = math.Round(r.values[l.seq])
	}
	if l.time >= 0 {
		timed.TimeS = r.values[l.time] * l.tickS
	}
	return timed, (l.seq < 0 || math.Abs(timed.Seq) < most) && (l.time < 0 || math.Abs(timed.TimeS) < most)
}

// table matches rows with the header. Boot messages can look like a header, so one is believed
// only when a row of its width follows; rows that come before any header wait for it.
type table struct {
	profile      crutchlab.Profile
	layout       layout
	offered      layout
	rival        layout // names less than the header before it, so it is probably chatter or damaged
	rivalRows    []row
	announced    []crutchlab.Channel
	waiting      []row
	rows         int // passed on since the link was opened or reset
	misfit       int // the width of the last row that did not fit
	lastArrivalS float64
}

func newTable(profile crutchlab.Profile) table {
	return table{profile: profile, layout: newLayout(profile.Channels(nil), false)}
}

// offerHeader reports whether the cells name a known channel.
func (t *table) offerHeader(cells []string, mayBeCut bool) bool {
	if n := len(cells); n > 1 && strings.TrimSpace(cells[n-1]) == "" {
		cells = cells[:n-1]
	}
	if len(cells) > maxColumns {
		return false
	}
	for i, cell := range cells {
		cells[i] = Printable(strings.Trim(cell, ` "`), 100)
	}
	channels := t.profile.Channels(cells)
	known := slices.ContainsFunc(channels, crutchlab.Channel.Known)
	offer := newLayout(channels, known && (!mayBeCut || channels[0].Known()))
	switch {
	case known && (offer.known() < t.offered.known() || t.rows > 0 && offer.known() < t.layout.known()):
		t.rival = offer
	case known || len(cells) > 1 && len(t.layout.channels) == 0 && !t.offered.certain:
		t.offered = offer
	}
	return known
}

// add reports false for a row that cannot be used.
func (t *table) add(out *Output, r row) bool {
	t.lastArrivalS = r.arrivalS
	if !t.rival.fits(r.values) || t.offered.fits(r.values) || t.layout.fits(r.values) {
		out.Rejected += len(t.rivalRows)
		t.rivalRows = nil
		return t.take(out, r)
	}
	if t.rivalRows = append(t.rivalRows, r); len(t.rivalRows) == rivalRun {
		t.offered = t.rival
		for _, r := range t.rivalRows {
			if !t.take(out, r) {
				out.Rejected++
			}
		}
		t.rival, t.rivalRows = layout{}, nil
	}
	return true
}

func (t *table) take(out *Output, r row) bool {
	if t.offered.fits(r.values) {
		if t.offered.certain || !t.layout.certain {
			t.layout = t.offered
		}
		t.offered = layout{}
	} else if t.layout.certain && t.layout.fits(r.values) {
		t.offered = layout{}
	}
	if t.announced == nil && !t.layout.certain {
		t.waiting = append(t.waiting[max(0, len(t.waiting)-maxWaiting):], r)
		return true
	}
	t.flush(out)
	return t.pass(out, r)
}

// release gives up waiting for a better header.
func (t *table) release(out *Output, nowS float64) {
	if len(t.waiting) > 0 && (nowS-t.waiting[0].arrivalS >= headerWaitS || len(t.waiting) >= maxWaiting/2) {
		t.flush(out)
	}
}

func (t *table) flush(out *Output) {
	if len(t.layout.channels) == 0 {
		return
	}
	for _, r := range t.waiting {
		if !t.pass(out, r) && t.rows > 0 {
			out.Rejected++
		}
	}
	t.waiting = nil
}

func (t *table) pass(out *Output, r row) bool {
	if !t.layout.fits(r.values) {
		t.misfit = len(r.values)
		return false
	}
	timed, ok := t.layout.timed(r)
	if !ok || !t.layout.blankWords(r.values) {
		return false
	}
	if !slices.Equal(t.announced, t.layout.channels) {
		t.announced = t.layout.channels
		out.add(Event{Kind: Channels, Channels: t.announced})
	}
	out.add(Event{Kind: Row, Row: timed})
	t.rows++
	return true
}
