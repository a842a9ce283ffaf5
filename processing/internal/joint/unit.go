package joint

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Unit is the motion of one worn sensor at the times of its [Body], in a world whose z axis is up.
type Unit struct {
	Site     string
	Segment  Segment
	Attitude []geom.Quat
	// Piece numbers the stretches over which the world keeps its heading. It is 0 where the unit has no samples.
	Piece []int32
	// Position needs to be right only over a fraction of a second. It is nil when the attitude is
	// the device's own, whose heading is from north.
	Position []r3.Vec
	Field    []r3.Vec // the magnetic field in the sensor's frame; may be nil
	Left     r3.Vec   // roughly to the left, in the sensor's frame, if known from the foot's path

	rate     []r3.Vec  // in the sensor's frame, without bias
	pace     []float64 // the size of the rate, smoothed
	up       r3.Vec    // when standing, in the sensor's frame
	mounting geom.Quat // segment to sensor
}

// Body is the units of one person.
type Body struct {
	TimeS   []float64
	PeriodS float64
	// Legs holds the units of the left and the right leg by segment, and nil for a missing one.
	// Both share the pelvis.
	Legs [2][4]*Unit
}

// StillRate is more, in rad/s, than a standing person sways.
const StillRate = 0.15

const (
	paceWindowS = 0.5
	walkingRate = 0.2 // rad/s: even a slow leg turns more
)

// units lists each unit once.
func (b *Body) units() []*Unit {
	var units []*Unit
	for side, leg := range b.Legs {
		for _, u := range leg[min(side, 1):] {
			if u != nil {
				units = append(units, u)
			}
		}
	}
	return units
}

// drop leaves a unit out from here on.
func (b *Body) drop(u *Unit) {
	for side := range b.Legs {
		if b.Legs[side][u.Segment] == u {
			b.Legs[side][u.Segment] = nil
		}
	}
}

// differentiate finds the rate from the attitude, which serves raw and fused units alike.
func (b *Body) differentiate(u *Unit) {
	u.rate, u.pace = make([]r3.Vec, len(b.TimeS)), make([]float64, len(b.TimeS))
	for i := 1; i < len(b.TimeS); i++ {
		if u.Piece[i] == 0 || u.Piece[i] != u.Piece[i-1] {
			continue
		}
		step := u.Attitude[i-1].Inverse().Mul(u.Attitude[i])
		scale := math.Copysign(2, step.Real) / max(b.TimeS[i]-b.TimeS[i-1], b.PeriodS/2)
		u.rate[i] = r3.Vec{X: scale * step.Imag, Y: scale * step.Jmag, Z: scale * step.Kmag}
		u.pace[i] = geom.Norm(u.rate[i])
	}
	u.pace = signal.Smooth(u.pace, signal.Count(paceWindowS/2, b.PeriodS))
}

// upAt is the vertical in the sensor's frame.
func (u *Unit) upAt(i int) r3.Vec { return u.Attitude[i].Rows()[2] }

// meanUp is the mean vertical over the samples that pass a test, or zero if none does.
func (u *Unit) meanUp(run signal.Run, test func(i int) bool) r3.Vec {
	var sum r3.Vec
	for i := run.From; i < run.To; i++ {
		if u.Piece[i] != 0 && test(i) {
			sum = r3.Add(sum, u.upAt(i))
		}
	}
	return r3.Scale(1/max(geom.Norm(sum), 1e-9), sum)
}

// segmentAt is the attitude of the segment that wears the unit.
func (u *Unit) segmentAt(i int) geom.Quat { return u.Attitude[i].Mul(u.mounting) }

// level is a vector's horizontal part, whose argument is its heading.
func level(v r3.Vec) complex128 { return complex(v.X, v.Y) }

func aboutUp(angle float64) geom.Quat { return geom.Exp(r3.Vec{Z: angle}) }
