package tip

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
)

// Estimate is what a method found, at the times of its [Signals]. What is unknown is NaN.
type Estimate struct {
	Pitch, Roll, Yaw []float64 // degrees
	X, Y, Z          []float64 // metres
	Load             []float64 // nil without a force
	Contacts         []Contact

	// Forward is the sum of the swings' travel in the sensor's frame, and Walked that of its lengths.
	Forward r3.Vec
	WalkedM float64

	// Where the last stretch left off, for the next to go on from.
	attitude geom.Quat
	position r3.Vec
	heightM  float64 // of the IMU, as found in the last stretch with steps
}

// Contact is a stance, with what is known of the move that led to it from the one before.
type Contact struct {
	contact.Stance
	Point   r3.Vec
	Follows bool    // no break lies between the two
	Step    r3.Vec  // from point to point; NaN if that was not measured
	TravelM float64 // what the method counts as the distance of the step
	TurnDeg float64 // from landing to landing
	Dragged bool

	liftM float64 // the tip's greatest height over the line between the points
}

var nowhere = r3.Vec{X: math.NaN(), Y: math.NaN(), Z: math.NaN()}

func newEstimate(n int) *Estimate {
	return &Estimate{
		Pitch: signal.Unknown(n), Roll: signal.Unknown(n), Yaw: signal.Unknown(n),
		X: signal.Unknown(n), Y: signal.Unknown(n), Z: signal.Unknown(n),
	}
}

// add takes in the track of one unbroken stretch. Heading and position are unknown across a
// break, so each stretch goes on from where the last ended.
func (e *Estimate) add(times []float64, stretch signal.Run, track contact.Track) {
	times = times[stretch.From:stretch.To]
	if track.Attitude != nil {
		e.addAttitude(stretch.From, track)
	}
	first := len(e.Contacts)
	for k, stance := range track.Stances {
		e.Contacts = append(e.Contacts, Contact{
			Stance: stance, Follows: k > 0,
			Point: nowhere, Step: nowhere, TravelM: math.NaN(), TurnDeg: math.NaN(), liftM: math.NaN(),
		})
		if k > 0 && track.Attitude != nil {
			from, _ := signal.Locate(times, track.Stances[k-1].StartS)
			to, _ := signal.Locate(times, stance.StartS)
			e.Contacts[first+k].TurnDeg = track.Attitude[from].TurnTo(track.Attitude[to]) * geom.Degrees
		}
	}
	if track.Tip != nil {
		e.addPath(times, stretch.From, track, e.Contacts[first:])
	}
}

func (e *Estimate) addAttitude(offset int, track contact.Track) {
	if e.attitude != (geom.Quat{}) {
		turn := geom.Exp(r3.Vec{Z: track.Attitude[0].TurnTo(e.attitude)})
		for i := range track.Attitude {
			track.Attitude[i] = turn.Mul(track.Attitude[i])
		}
		for i := range track.Tip {
			track.Tip[i] = turn.Rotate(track.Tip[i])
		}
	}
	for i, q := range track.Attitude {
		yaw, pitch, roll := q.Euler()
		e.Yaw[offset+i], e.Pitch[offset+i], e.Roll[offset+i] = yaw*geom.Degrees, pitch*geom.Degrees, roll*geom.Degrees
	}
	e.attitude = track.Attitude[len(track.Attitude)-1]
}

// addPath places the contacts. The path is kept from stance to stance only where a swing is short
// enough to integrate.
func (e *Estimate) addPath(times []float64, offset int, track contact.Track, contacts []Contact) {
	var shift, last r3.Vec
	var lastCore signal.Run
	for k := range contacts {
		c := &contacts[k]
		core := c.Core(times)
		point := geom.Mean(track.Tip[core.From:core.To])
		shown := signal.Within(times, c.StartS, c.EndS)
		if k == 0 || c.StartS-contacts[k-1].EndS > pivot.LongestSwingS {
			shift = r3.Sub(e.position, point)
		} else {
			swing := signal.Within(times, contacts[k-1].EndS, c.StartS)
			shown.From, c.Step = swing.From, r3.Sub(point, last)
			c.TravelM, c.liftM = geom.Level(c.Step), lift(track.Tip[swing.From:swing.To], last, point)
			if track.Travel != nil {
				c.TravelM = track.Travel[(core.From+core.To)/2] - track.Travel[(lastCore.From+lastCore.To)/2]
			}
			e.Forward = r3.Add(e.Forward, track.Attitude[(swing.From+swing.To-1)/2].Inverse().Rotate(r3.Vec{X: c.Step.X, Y: c.Step.Y}))
			e.WalkedM, e.heightM = e.WalkedM+geom.Level(c.Step), track.HeightM
		}
		for i := shown.From; i < shown.To; i++ {
			p := r3.Add(track.Tip[i], shift)
			e.X[offset+i], e.Y[offset+i], e.Z[offset+i] = p.X, p.Y, p.Z
		}
		c.Point, last, lastCore = r3.Add(point, shift), point, core
		e.position = c.Point
	}
}

// lift returns how far a swing's path rises above the line between its ends.
func lift(path []r3.Vec, from, to r3.Vec) (most float64) {
	length := max(geom.Level(r3.Sub(to, from)), 1e-3)
	for _, p := range path {
		share := min(geom.Level(r3.Sub(p, from))/length, 1)
		most = max(most, p.Z-from.Z-share*(to.Z-from.Z))
	}
	return most
}
