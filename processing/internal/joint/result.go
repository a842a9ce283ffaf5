package joint

import (
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Angles holds a joint's flexion, abduction and internal rotation in degrees, at the times of
// the [Body], with NaN where a unit has no samples. The ankle's are dorsiflexion, eversion and nil.
type Angles [3][]float64

// Result is the joint angles of a person.
type Result struct {
	Standing signal.Run   // empty if none was found
	Legs     [2][3]Angles // left and right; hip, knee and ankle; nil slices for what is unknown
	Faults   []Fault
}

// FaultKind is a reason why angles are missing or in doubt.
type FaultKind int

// The kinds of fault.
const (
	NoStanding FaultKind = iota // the units were never still together
	NeverStill                  // this unit moved, or was silent, while the others stood
	Slipped                     // this unit was tilted quite differently in standing and in walking
	NoWalking                   // this unit moved too little to show its axis or its heading
	Unlinked                    // this unit does not move as if joined to the one above it
	NoNorth                     // the published method found no magnetic heading for this unit
	Disturbed                   // the published method found the magnetic field uneven; the angles are still given
	NoPelvis                    // the published method has no pelvis unit with its x axis up
)

// Fault names a unit, unless it concerns them all.
type Fault struct {
	Kind FaultKind
	Site string
}

func (r *Result) fault(kind FaultKind, u *Unit) {
	fault := Fault{Kind: kind}
	if u != nil {
		fault.Site = u.Site
	}
	r.Faults = append(r.Faults, fault)
}

// measure returns the angles between two mounted units. The heading turns the lower unit's world
// into the upper one's.
func measure(side int, upper, lower *Unit, heading []float64) Angles {
	var angles Angles
	for plane := range angles {
		angles[plane] = signal.Unknown(len(heading))
	}
	mirror := float64(2*side - 1)
	for i, turn := range heading {
		if upper.Piece[i] != 0 && lower.Piece[i] != 0 {
			below := aboutUp(turn).Mul(lower.segmentAt(i))
			flexion, abduction, rotation := groodSuntay(upper.Segment, upper.segmentAt(i), below)
			angles[0][i] = flexion * geom.Degrees
			angles[1][i] = mirror * abduction * geom.Degrees
			angles[2][i] = mirror * rotation * geom.Degrees
		}
	}
	if lower.Segment == Foot {
		angles[2] = nil
	}
	return angles
}
