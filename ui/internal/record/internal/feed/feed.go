// Package feed keeps the last seconds of the live samples, with each crutch's live estimate, and
// describes them as a figure. It does not import Fyne.
package feed

import (
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
)

// WindowS is how much of the past is plotted.
const WindowS = 10

// Feed follows a recorder's devices. The zero Feed has seen nothing.
type Feed struct {
	units    []*unit // by position in the recorder's devices; nil until one has sent a sample
	crutches []*Crutch
	sensors  []sensor
	faults   []crutchlab.Warning
	revision int

	nowS, newestS     float64
	updated, newestAt time.Time
}

// Crutches lists the crutches that have sent samples, left before right.
func (f *Feed) Crutches() []*Crutch { return f.crutches }

// Revision rises whenever the crutches or the sensors change.
func (f *Feed) Revision() int { return f.revision }

// Update takes what was pulled from the recorder, and its status after that.
func (f *Feed) Update(batches []acquisition.Batch, status acquisition.Status, now time.Time) {
	before := slices.Clone(f.units)
	f.units = append(f.units, make([]*unit, len(status.Devices))...)[:len(status.Devices)]
	for i, device := range status.Devices {
		if device.Received == 0 {
			f.units[i] = nil
		}
	}
	for _, batch := range batches {
		if batch.Device >= len(f.units) || len(batch.TimeS) == 0 {
			continue
		}
		u, device := f.units[batch.Device], status.Devices[batch.Device]
		// A hitch in mid-trial must not zero the counts on the screen. At its start, a replay has jumped back.
		midTrial := status.State == acquisition.Capturing && status.ElapsedS >= 1
		if u == nil || batch.Fresh && (!midTrial || !u.continuesWith(batch)) {
			u = newUnit(batch, device)
			f.units[batch.Device] = u
		}
		u.add(batch, device.RateHz)
	}
	if !slices.Equal(before, f.units) {
		f.list()
	}
	f.faults = f.judgeSensors()
	f.advance(now)
}

func (f *Feed) list() {
	f.crutches, f.sensors = nil, nil
	for _, u := range f.units {
		if u != nil {
			f.crutches, f.sensors = append(f.crutches, u.crutches...), append(f.sensors, u.sensors()...)
		}
	}
	slices.SortStableFunc(f.crutches, func(a, b *Crutch) int { return strings.Compare(a.Site, b.Site) })
	f.revision++
}

// advance moves the plots' right edge. It follows the wall clock and is only steered by the
// samples, so the plots glide when samples come in bursts and show a silence as a growing gap.
func (f *Feed) advance(now time.Time) {
	const steer, jumpS = 0.1, 1.0
	newestS := math.Inf(-1)
	for _, u := range f.units {
		if u != nil {
			newestS = max(newestS, u.timeS[len(u.timeS)-1])
		}
	}
	if math.IsInf(newestS, 0) {
		return
	}
	if newestS != f.newestS || f.newestAt.IsZero() {
		f.newestS, f.newestAt = newestS, now
	}
	f.nowS, f.updated = f.nowS+now.Sub(f.updated).Seconds(), now
	if wantedS := newestS + now.Sub(f.newestAt).Seconds(); math.Abs(wantedS-f.nowS) > jumpS {
		f.nowS = wantedS
	} else {
		f.nowS = max(f.nowS+steer*(wantedS-f.nowS), newestS)
	}
}

// ResetCounts zeroes every crutch's cycles and distance, as at the start of a trial.
func (f *Feed) ResetCounts() {
	for _, c := range f.crutches {
		c.live.ResetCounts()
		c.State.Stances, c.State.Cycles, c.State.DistanceM = 0, 0, 0*c.State.DistanceM
		c.loads = nil
	}
}

// DistanceM is the mean of the crutches' estimates since the counts were zeroed. It is unknown
// while one of them is.
func (f *Feed) DistanceM(status acquisition.Status) crutchlab.Value {
	if len(f.crutches) == 0 {
		return crutchlab.Unknown()
	}
	var sumM crutchlab.Value
	for _, c := range f.crutches {
		if !c.Live(status) {
			return crutchlab.Unknown()
		}
		sumM += c.State.DistanceM
	}
	return sumM / crutchlab.Value(len(f.crutches))
}
