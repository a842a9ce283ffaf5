package sim

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// Truth is what happened in a generated recording. Times are seconds from its first sample.
type Truth struct {
	Crutches map[string]Track // by site; a lone crutch is ""
	Feet     map[string]Track // "left" and "right", with [Options.Body]
}

// Track is the true motion of a crutch or a leg.
type Track struct {
	// Contacts lists every contact that overlaps the recording, so the first may begin before it
	// and the last end after it.
	Contacts []Contact
	series   func() crutchlab.Table
}

// Contact is one stay of a tip or a foot on the floor.
type Contact struct {
	StartS, EndS float64
	At           r3.Vec  // in metres: x north, y west
	StrideM      float64 // to the next contact
	TurnDeg      float64 // the change of heading until the next contact
	PeakForceN   float64 // 0 for a foot
}

// Series returns the true values at each sample. A crutch has pitch, roll and yaw in degrees and
// the tip's x, y and z in metres. A leg has hip_flexion, knee_flexion and ankle_flexion, in
// degrees from standing. Every call gives the same table, so do not change it.
func (t Track) Series() crutchlab.Table { return t.series() }

// DistanceM adds up the strides between the contacts.
func (t Track) DistanceM() float64 {
	total := 0.0
	for i := 1; i < len(t.Contacts); i++ {
		total += t.Contacts[i-1].StrideM
	}
	return total
}

func (w *walker) truth(o Options) Truth {
	truth := Truth{Crutches: map[string]Track{}, Feet: map[string]Track{}}
	for _, c := range w.crutches {
		header := []string{"pitch [deg]", "roll [deg]", "yaw [deg]", "x [m]", "y [m]", "z [m]"}
		truth.Crutches[c.site] = Track{contacts(c.limb, o, c.peakN), tabulate(o, header, func(t float64) []float64 {
			yaw, pitch, roll := c.angles(t)
			at := c.tip(t).at
			return []float64{pitch / degree, roll / degree, yaw / degree, at.X, at.Y, at.Z}
		})}
	}
	if !o.Body {
		return truth
	}
	standing := w.legs.flexions(0)
	for i, side := range []string{"left", "right"} {
		header := []string{"hip_flexion [deg]", "knee_flexion [deg]", "ankle_flexion [deg]"}
		unloaded := func(int) float64 { return 0 }
		truth.Feet[side] = Track{contacts(w.legs.feet[i], o, unloaded), tabulate(o, header, func(t float64) []float64 {
			angles := w.legs.flexions(t)
			for joint := range angles {
				angles[joint] = (angles[joint] - standing[joint]) / degree
			}
			return angles[3*i : 3*i+3]
		})}
	}
	return truth
}

func contacts(l limb, o Options, peakN func(k int) float64) []Contact {
	var all []Contact
	for k := l.nearest(o.FromS); ; k++ {
		_, start := l.swing(k - 1)
		end, _ := l.swing(k)
		if start >= o.FromS+o.Seconds {
			return all
		}
		if end > o.FromS {
			at, heading := l.place(k)
			next, nextHeading := l.place(k + 1)
			all = append(all, Contact{
				StartS: start - o.FromS, EndS: end - o.FromS, At: at,
				StrideM: r3.Norm(r3.Sub(next, at)), TurnDeg: (nextHeading - heading) / degree, PeakForceN: peakN(k),
			})
		}
	}
}

// tabulate defers the work and the memory of a series until somebody asks for it.
func tabulate(o Options, header []string, at func(t float64) []float64) func() crutchlab.Table {
	return sync.OnceValue(func() crutchlab.Table {
		table := newTable(crutchlab.Profile{}.Channels(header), int(math.Round(o.Seconds*o.RateHz)))
		for r := range table.Rows() {
			for c, value := range at(o.FromS + float64(r)/o.RateHz) {
				table.Columns[c][r] = value
			}
		}
		return table
	})
}
