package tip

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Estimate is what a method found, at the times of its [Signals]. What is unknown is NaN.
type Estimate struct {
	contact.Poses
	Load     []float64 // nil without a force
	Contacts []Contact
	Crutch   *contact.Crutch // as the smoother found it; nil for the other methods

	// Forward is the sum of the swings' travel in the sensor's frame, and Walked that of its lengths.
	Forward r3.Vec
	WalkedM float64

	// Where the last stretch left off, for the next to go on from.
	attitude geom.Quat
	position r3.Vec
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

	TravelError, ClimbError Error // unknown unless the smoother measured the step

	liftM float64 // the tip's greatest height over the line between the points
}

var nowhere = r3.Vec{X: math.NaN(), Y: math.NaN(), Z: math.NaN()}

// add takes in the track of one unbroken stretch, whose poses are in place. Heading and position are
// unknown across a break, so each stretch goes on from where the last ended.
func (e *Estimate) add(times []float64, stretch signal.Run, track contact.Track) {
	times = times[stretch.From:stretch.To]
	poses := e.Slice(stretch)
	if track.HasAttitude {
		if e.attitude != (geom.Quat{}) {
			poses.Move(poses.Attitude(0).TurnTo(e.attitude), r3.Vec{})
		}
		e.attitude = poses.Attitude(len(times) - 1)
	} else {
		poses.ForgetAttitude()
	}
	first := len(e.Contacts)
	var landed geom.Quat
	for k, stance := range track.Stances {
		c := Contact{
			Stance: stance, Follows: k > 0,
			Point: nowhere, Step: nowhere, TravelM: math.NaN(), TurnDeg: math.NaN(), liftM: math.NaN(),
			TravelError: unknownError, ClimbError: unknownError,
		}
		if track.HasAttitude {
			i, _ := signal.Locate(times, stance.StartS)
			before := landed
			landed = poses.Attitude(i)
			if k > 0 {
				c.TurnDeg = before.TurnTo(landed) * geom.Degrees
			}
		}
		e.Contacts = append(e.Contacts, c)
	}
	if track.HasPath {
		measureSteps(times, poses, track.Travel, e.Contacts[first:])
		e.place(times, poses, e.Contacts[first:])
	} else {
		poses.ForgetPath()
	}
}

// measureSteps finds the contacts' points, and the steps whose swings are short enough to integrate.
// Travel is that of the [contact.Track].
func measureSteps(times []float64, poses *contact.Poses, travel []float64, contacts []Contact) {
	lastMiddle := 0
	for k := range contacts {
		c := &contacts[k]
		core := c.Core(times)
		var sum r3.Vec
		for i := core.From; i < core.To; i++ {
			sum = r3.Add(sum, poses.Tip(i))
		}
		c.Point = r3.Scale(1/float64(core.Len()), sum)
		middle := (core.From + core.To) / 2
		if k > 0 && c.StartS-contacts[k-1].EndS <= contact.LongestSwingS {
			last := &contacts[k-1]
			c.Step = r3.Sub(c.Point, last.Point)
			c.TravelM = geom.Level(c.Step)
			c.liftM = lift(poses, signal.Within(times, last.EndS, c.StartS), last.Point, c.Point)
			if travel != nil {
				c.TravelM = travel[middle] - travel[lastMiddle]
			}
		}
		lastMiddle = middle
	}
}

// place joins the measured steps into one path, and forgets the positions between them.
func (e *Estimate) place(times []float64, poses *contact.Poses, contacts []Contact) {
	var shift r3.Vec
	placed := 0
	for k := range contacts {
		c := &contacts[k]
		shown := signal.Within(times, c.StartS, c.EndS)
		if math.IsNaN(c.TravelM) {
			poses.Slice(signal.Run{From: placed, To: max(placed, shown.From)}).ForgetPath()
			shift, placed = r3.Sub(e.position, c.Point), max(placed, shown.From)
		} else {
			middle, _ := signal.Locate(times, (contacts[k-1].EndS+c.StartS)/2)
			e.Forward = r3.Add(e.Forward, poses.Attitude(middle).Inverse().Rotate(r3.Vec{X: c.Step.X, Y: c.Step.Y}))
			e.WalkedM += geom.Level(c.Step)
		}
		for ; placed < shown.To; placed++ {
			poses.SetTip(placed, r3.Add(poses.Tip(placed), shift))
		}
		c.Point = r3.Add(c.Point, shift)
		e.position = c.Point
	}
	poses.Slice(signal.Run{From: placed, To: len(times)}).ForgetPath()
}

// lift returns how far a swing's path rises above the line between its ends.
func lift(poses *contact.Poses, swing signal.Run, from, to r3.Vec) (most float64) {
	const shortestM = 1e-3
	length := max(geom.Level(r3.Sub(to, from)), shortestM)
	for i := swing.From; i < swing.To; i++ {
		p := poses.Tip(i)
		share := min(geom.Level(r3.Sub(p, from))/length, 1)
		most = max(most, p.Z-from.Z-share*(to.Z-from.Z))
	}
	return most
}
