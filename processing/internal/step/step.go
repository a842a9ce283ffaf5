// Package step places footprints, from a shoe with two rangers ([Scan]) or from units on the pelvis
// and both feet ([Follow]), and measures the steps between them.
//
// A point on the floor is a complex number in metres, x + iy, with y to the left of x. Multiplying
// by a direction of length 1 turns it.
package step

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// Side is a foot.
type Side int

// The feet.
const (
	Left Side = iota
	Right
)

// Other returns the other foot.
func (s Side) Other() Side { return 1 - s }

// outward is +1 for the left foot and −1 for the right: the sign of y on the foot's own side.
func (s Side) outward() float64 { return float64(1 - 2*s) }

// Shoe is a shoe's outside size.
type Shoe struct{ LengthM, WidthM float64 }

// Footprint is where a shoe lay flat.
type Footprint struct {
	Centre  complex128
	Heading complex128 // from heel to toe, of length 1
}

var (
	nowhere      = cmplx.NaN()
	unknownPrint = Footprint{nowhere, nowhere}
)

// Known reports whether the footprint could be placed.
func (f Footprint) Known() bool { return !cmplx.IsNaN(f.Centre) }

// Corners lists a footprint's corners anticlockwise.
func (s Shoe) Corners(f Footprint) []complex128 {
	x, y := s.LengthM/2, s.WidthM/2
	corners := []complex128{complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)}
	for i, corner := range corners {
		corners[i] = f.Centre + corner*f.Heading
	}
	return corners
}

// Step is one landing. What depends on a footprint that is not known is NaN.
type Step struct {
	Side     Side
	ContactS float64
	// Last and Landed are the landing foot's footprints, and Other is the one between them.
	Last, Other, Landed Footprint

	EstimatedContact bool    // the landing foot has no unit, so its contact is timed from the other's toe-off
	Advance          r3.Vec  // of the stride that was measured: the landing foot's, or else the other's next
	BesideRest       bool    // a stride of the step starts from standing or ends in it
	TurnRad          float64 // the greater of the two feet's turns
	GapM             float64 // from rangers: their mean reading in the pass

	// From the pelvis: when the other foot left the floor, and the extrapolated centre of mass then.
	OtherOffS    float64
	Extrapolated complex128
	// Leaned says that a loaded crutch, whose place is not known, hid how far apart the feet were.
	Leaned bool
}

// Known reports whether all three footprints could be placed.
func (s Step) Known() bool { return s.Last.Known() && s.Other.Known() && s.Landed.Known() }

// Direction is the way that the landing foot travelled.
func (s Step) Direction() complex128 { return direction(s.Landed.Centre - s.Last.Centre) }

// from returns how far the landed foot's centre is from a point: along the step, and towards its own side.
func (s Step) from(point complex128) (alongM, outM float64) {
	offset := (s.Landed.Centre - point) * cmplx.Conj(s.Direction())
	return real(offset), imag(offset) * s.Side.outward()
}

// Size returns the step's length and width (after Huxham, 2006). The width is negative when the feet cross.
func (s Step) Size() (lengthM, widthM float64) {
	lengthM, widthM = s.from(s.Other.Centre)
	if s.Leaned {
		widthM = math.NaN()
	}
	return lengthM, widthM
}

// SupportAreaM2 is the quadrilateral on both feet's heels and toes, plus one shoe.
func (s Step) SupportAreaM2(shoe Shoe) float64 {
	if s.Leaned {
		return math.NaN()
	}
	half := complex(shoe.LengthM/2, 0)
	b, c := s.Other, s.Landed
	heelToToe := c.Centre + half*c.Heading - (b.Centre - half*b.Heading)
	toeToHeel := c.Centre - half*c.Heading - (b.Centre + half*b.Heading)
	return math.Abs(cross(heelToToe, toeToHeel))/2 + shoe.LengthM*shoe.WidthM
}

// Support is the convex hull of both feet and of any other points on the floor, such as a crutch's tip.
// It is nil if one of them is not known.
func (s Step) Support(shoe Shoe, others ...complex128) Polygon {
	if s.Leaned {
		return nil
	}
	return Hull(slices.Concat(shoe.Corners(s.Other), shoe.Corners(s.Landed), others))
}

// Margins returns the margins of stability (Hof, 2005): how far the extrapolated centre of mass lies
// behind the landed foot's toe, and inside its outer edge. A tip on the floor beyond either takes its place.
func (s Step) Margins(shoe Shoe, tips ...complex128) (forwardM, sidewaysM float64) {
	if s.Leaned {
		return math.NaN(), math.NaN()
	}
	alongM, outM := s.from(s.Extrapolated)
	forwardM, sidewaysM = alongM+shoe.LengthM/2, outM+shoe.WidthM/2
	for _, tip := range tips {
		behindM, insideM := s.from(tip)
		forwardM, sidewaysM = max(forwardM, alongM-behindM), max(sidewaysM, outM-insideM)
	}
	return forwardM, sidewaysM
}

// extrapolated is where a pendulum of a height would come to rest above: X = c + v·√(h/g).
func extrapolated(centre, velocity complex128, heightM float64) complex128 {
	return centre + scaled(velocity, math.Sqrt(heightM/crutchlab.StandardGravity))
}

func sortByContact(steps []Step) {
	slices.SortFunc(steps, func(a, b Step) int { return cmp.Compare(a.ContactS, b.ContactS) })
}

// floor drops a vector's height.
func floor(v r3.Vec) complex128 { return complex(v.X, v.Y) }

func scaled(z complex128, k float64) complex128 { return complex(real(z)*k, imag(z)*k) }

// direction is z with a length of 1, or NaN for 0.
func direction(z complex128) complex128 {
	return scaled(z, 1/math.Sqrt(real(z)*real(z)+imag(z)*imag(z)))
}

func cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }
