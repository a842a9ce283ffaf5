// Package sim is the simulator: a person who walks round an oval course with instrumented
// crutches and, on request, units on the pelvis and legs.
//
// Every reading is derived from one rigid-body motion, which is a pure function of time, so the
// sensors agree with each other and with the [Truth]. [Generate] gives a recording at once;
// [Serve] and [Open] give a device that sends the same samples in real time.
package sim

import (
	"cmp"
	"math"

	"crutchlab"
)

// Options describe a walk. The zero value is 20 s at 100 Hz with one crutch.
type Options struct {
	Seconds     float64 // the length of a generated recording
	FromS       float64 // how far into the walk a generated recording begins
	RateHz      float64
	Seed        uint64
	StandS      float64 // the standing at the start: 1.5 s, or 6.5 s with Body
	TimedM      float64 // when set, photocells mark 1 m and this much further (10 m at most)
	TwoCrutches bool    // sites "left" and "right" instead of one unnamed crutch in the right hand
	Body        bool    // units on the pelvis, thighs, shanks and feet; the walker rests between bouts
}

// The walker's build.
const (
	WeightKg   = 75.0
	IMUHeightM = 0.1
)

// Generate returns the recording of a walk and what truly happened in it.
func Generate(o Options) (crutchlab.Recording, Truth) {
	o.Seconds, o.RateHz = cmp.Or(o.Seconds, 20), cmp.Or(o.RateHz, defaultRateHz)
	w := newWalker(o)
	d := newDevice(w)
	d.rateHz, d.startS = o.RateHz, o.FromS
	recording := d.record(o.Seconds)
	if o.TimedM > 0 {
		recording.Facts.SetNumber(crutchlab.FactTimedDistance, o.TimedM)
		recording.Marks = w.photocells(o)
	}
	return recording, w.truth(o)
}

// record takes a device's next samples at once, and times them from the first.
func (d *device) record(seconds float64) crutchlab.Recording {
	rows := int(math.Round(seconds * d.rateHz))
	stream := crutchlab.Stream{Table: newTable(d.channels(), rows), TimeS: make([]float64, rows), Facts: d.facts()}
	for r := range rows {
		stream.TimeS[r] = float64(r) / d.rateHz
		for c, value := range d.next() {
			stream.Columns[c][r] = value
		}
	}
	return crutchlab.Recording{Facts: d.facts(), Streams: []crutchlab.Stream{stream}}
}

// photocells marks the first sample at which the pelvis has passed each end of the timed section.
func (w *walker) photocells(o Options) []crutchlab.Marker {
	var marks []crutchlab.Marker
	gatesM := []float64{1, 1 + o.TimedM}
	for r := 0.0; r < o.Seconds*o.RateHz && len(marks) < len(gatesM); r++ {
		if alongM, _ := w.gait.progress(o.FromS + r/o.RateHz); alongM >= gatesM[len(marks)] {
			mark := crutchlab.Marker{Number: len(marks) + 1, TimeS: r / o.RateHz, Source: crutchlab.MarkDevice}
			marks = append(marks, mark)
		}
	}
	return marks
}

func newTable(channels []crutchlab.Channel, rows int) crutchlab.Table {
	table := crutchlab.Table{Channels: channels, Columns: make([][]float64, len(channels))}
	for i := range table.Columns {
		table.Columns[i] = make([]float64, rows)
	}
	return table
}
