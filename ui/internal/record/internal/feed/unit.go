package feed

import (
	"math"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
)

// unit is one device's recent past.
type unit struct {
	channels []crutchlab.Channel
	timeS    []float64
	columns  [][]float64 // the channels, and then each crutch's load, pitch and roll
	crutches []*Crutch
	gaps     []figure.Span
	row      []float64
	pulses   []pulse // one for each channel
	firstS   float64
}

// Crutch is the live estimate of one crutch.
type Crutch struct {
	Device int // its position among the recorder's devices
	Site   string
	State  gait.LiveState
	// Doubted says that a force which claims to be in newtons cannot be, as when a sketch sends its counts.
	Doubted bool

	live         *gait.Live
	unit         *unit
	column       int // of its load, which pitch and roll follow
	stances      []figure.Span
	loads, taken []Load // those that [Loads] has yet to hand over, and its last answer
}

// LoadUnit is "N", the raw unit of an uncalibrated force, or "" when there is no force.
func (c *Crutch) LoadUnit() string { return c.live.LoadUnit() }

// Live is false while the crutch's device sends nothing.
func (c *Crutch) Live(status acquisition.Status) bool {
	return c.Device < len(status.Devices) && status.Devices[c.Device].Link == acquisition.Streaming
}

func newUnit(batch acquisition.Batch, device acquisition.DeviceStatus) *unit {
	channels := batch.Calibrated.Channels
	u := &unit{channels: channels, pulses: make([]pulse, len(channels))}
	width := len(channels)
	header := crutchlab.Recording{Streams: []crutchlab.Stream{{Table: crutchlab.Table{Channels: channels}}}}
	raw := crutchlab.Recording{Streams: []crutchlab.Stream{{
		Table: batch.Raw, TimeS: batch.TimeS, Profile: device.Device.Profile, Calibration: device.Calibration,
	}}}
	for _, site := range header.Sites() {
		if crutchlab.IsCrutch(site) {
			live := gait.NewLive(channels, site, device.Facts, device.Device.Profile)
			own, _ := raw.Site(site) // one that is not found has no dead zone
			live.SetDeadZone(own.DeadZone())
			c := &Crutch{Device: batch.Device, Site: site, live: live, unit: u, column: width}
			u.crutches = append(u.crutches, c)
			width += 3
		}
	}
	u.columns, u.row = make([][]float64, width), make([]float64, width)
	return u
}

func (u *unit) continuesWith(batch acquisition.Batch) bool {
	return slices.Equal(u.channels, batch.Calibrated.Channels) && batch.TimeS[0] >= u.timeS[len(u.timeS)-1]
}

func (u *unit) add(batch acquisition.Batch, rateHz float64) {
	if len(u.timeS) == 0 {
		u.firstS = batch.TimeS[0]
	}
	for i, timeS := range batch.TimeS {
		if n := len(u.timeS); n > 0 && rateHz > 0 && timeS-u.timeS[n-1] > max(0.1, 3.5/rateHz) {
			u.addGap(u.timeS[n-1], timeS)
		}
		for c, column := range batch.Calibrated.Columns {
			u.row[c] = column[i]
			u.pulses[c].take(timeS, column[i])
		}
		for _, c := range u.crutches {
			c.update(timeS)
		}
		u.addRow(timeS)
	}
	u.forget()
}

// addGap breaks the lines, so that nothing is drawn where nothing was measured.
func (u *unit) addGap(fromS, toS float64) {
	u.gaps = append(u.gaps, figure.Span{From: fromS, To: toS, Alert: true})
	for i := range u.row {
		u.row[i] = math.NaN()
	}
	u.addRow(fromS)
	for _, c := range u.crutches {
		c.State.Stance = false
	}
}

func (u *unit) addRow(timeS float64) {
	u.timeS = append(u.timeS, timeS)
	for i, value := range u.row {
		u.columns[i] = append(u.columns[i], value)
	}
}

// forget drops what has scrolled out of sight, a second's worth at a time and in place.
func (u *unit) forget() {
	oldestS := u.timeS[len(u.timeS)-1] - WindowS
	if u.timeS[0] > oldestS-1 {
		return
	}
	n := sort.SearchFloat64s(u.timeS, oldestS) - 1
	u.timeS = slices.Delete(u.timeS, 0, n)
	for i, column := range u.columns {
		u.columns[i] = slices.Delete(column, 0, n)
	}
	past := func(span figure.Span) bool { return span.To < oldestS }
	u.gaps = slices.DeleteFunc(u.gaps, past)
	for _, c := range u.crutches {
		c.stances = slices.DeleteFunc(c.stances, past)
	}
}

func (c *Crutch) update(timeS float64) {
	row, stood := c.unit.row, c.State.Stance
	c.State = c.live.Update(timeS, row[:len(c.unit.channels)])
	row[c.column] = float64(c.State.Load)
	row[c.column+1], row[c.column+2] = float64(c.State.PitchDeg), float64(c.State.RollDeg)
	c.queueLoad(timeS)
	switch {
	case c.State.Stance && stood:
		c.stances[len(c.stances)-1].To = timeS
	case c.State.Stance:
		c.stances = append(c.stances, figure.Span{From: c.loadedSince(timeS), To: timeS, Color: c.color()})
	}
}

// loadedSince looks back to where the load began, since a stance is confirmed a moment after that.
func (c *Crutch) loadedSince(nowS float64) float64 {
	const longestS, share = 0.2, 0.2
	u, sinceS := c.unit, nowS
	loads, least := u.columns[c.column], share*float64(c.State.Load)
	for i := len(u.timeS) - 1; i >= 0 && nowS-u.timeS[i] <= longestS && loads[i] > least; i-- {
		sinceS = u.timeS[i]
	}
	return sinceS
}

// color is the same for each side as in Review.
func (c *Crutch) color() int {
	if c.Site == "right" {
		return 1
	}
	return 0
}
