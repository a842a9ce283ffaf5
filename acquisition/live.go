package acquisition

import (
	"slices"

	"crutchlab"
)

// ringRows is how far a reader may fall behind without missing samples: 80 s at 100 Hz.
const ringRows = 8192

// ring keeps a device's latest rows, each as its time and then its values.
type ring struct {
	values []float64
	width  int
	rows   int // ever added
}

func newRing(channels int) *ring {
	return &ring{values: make([]float64, ringRows*(channels+1)), width: channels + 1}
}

func (r *ring) row(n int) []float64 { return r.values[n%ringRows*r.width:][:r.width] }

func (r *ring) add(timeS float64, values []float64) {
	row := r.row(r.rows)
	row[0] = timeS
	copy(row[1:], values)
	r.rows++
}

func (r *ring) oldest() int { return max(0, r.rows-ringRows) }

// since copies the rows from a number on, or all that are left of them.
func (r *ring) since(first int) []float64 {
	first = max(first, r.oldest())
	rows := make([]float64, 0, (r.rows-first)*r.width)
	for n := first; n < r.rows; n++ {
		rows = append(rows, r.row(n)...)
	}
	return rows
}

// Cursor is one reader's place in the live samples. The zero Cursor starts at the oldest kept.
type Cursor struct{ places []place }

type place struct {
	ring *ring
	view *view
	next int
}

// Batch is a device's samples since the last [Recorder.Pull]. Its columns are the caller's own.
type Batch struct {
	Device int // the position in [Status.Devices]
	// Fresh says that these samples do not continue the last batch: the device, its channels or
	// its calibration changed, it was reset, or the reader fell more than 8192 samples behind.
	Fresh      bool
	TimeS      []float64 // on the live time base, which all devices and [Status.OriginS] share
	Raw        crutchlab.Table
	Calibrated crutchlab.Table // in default units and the crutch frame, where that is possible
}

// Pull returns the samples that have come since a cursor, and moves it on. Devices with nothing
// new are left out. A reader that stops pulling costs the trial nothing.
func (r *Recorder) Pull(cursor *Cursor) []Batch {
	type copied struct {
		device int
		fresh  bool
		view   *view
		rows   []float64
	}
	var copies []copied
	r.mu.Lock()
	cursor.places = append(cursor.places, make([]place, max(0, len(r.connections)-len(cursor.places)))...)
	for i, conn := range r.connections {
		at := &cursor.places[i]
		if conn.ring == nil || at.ring == conn.ring && at.next == conn.ring.rows {
			continue
		}
		fresh := at.ring != conn.ring || at.view != conn.view || at.next < conn.ring.oldest()
		if at.ring != conn.ring {
			at.next = 0
		}
		copies = append(copies, copied{i, fresh, conn.view, conn.ring.since(at.next)})
		*at = place{conn.ring, conn.view, conn.ring.rows}
	}
	r.mu.Unlock()

	var batches []Batch
	for _, c := range copies {
		batch := c.view.batch(c.rows)
		batch.Device, batch.Fresh = c.device, c.fresh
		batches = append(batches, batch)
	}
	return batches
}

// batch turns a copy of a ring's rows into columns.
func (v *view) batch(rows []float64) Batch {
	width := len(v.channels) + 1
	n := len(rows) / width
	columns := slices.Collect(slices.Chunk(make([]float64, n*(2*width-1)), n))
	b := Batch{
		TimeS:      columns[0],
		Raw:        crutchlab.Table{Channels: v.channels, Columns: columns[1:width:width]},
		Calibrated: crutchlab.Table{Channels: v.converter.Channels(), Columns: columns[width:]},
	}
	for i := range n {
		row := rows[i*width:][:width]
		for c, value := range row {
			columns[c][i] = value
		}
		v.converter.Convert(row[1:])
		for c, value := range row[1:] {
			b.Calibrated.Columns[c][i] = value
		}
	}
	return b
}
