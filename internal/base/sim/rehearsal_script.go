package sim

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

const holdS = 3.5 // how long the operator keeps each pose or load

var axisX, axisY, axisZ = r3.Vec{X: 1}, r3.Vec{Y: 1}, r3.Vec{Z: 1}

// script is what the operator does, as moves that follow each other.
type script struct {
	turns   []turning
	loads   []loading
	endS    float64
	trueIMU bool // the IMU has no errors, so that it can serve as a reference
}

// turning is a rotation about an axis of the tip.
type turning struct {
	startS, endS float64
	axis         r3.Vec
	angle        float64
	liftM        float64     // a hand lifts the tip as it turns it; a turntable does not
	from         r3.Rotation // the attitude before it
}

type loading struct{ startS, endS, changeN float64 }

func (s *script) wait(seconds float64) { s.endS += seconds }

func (s *script) turn(axis r3.Vec, angleDeg, seconds, liftM float64) {
	from := s.pose(s.endS).attitude
	s.turns = append(s.turns, turning{s.endS, s.endS + seconds, r3.Unit(axis), angleDeg * degree, liftM, from})
	s.wait(seconds)
}

// place turns the tip by hand to its next pose, and keeps it there.
func (s *script) place(axis r3.Vec, angleDeg float64) {
	s.turn(axis, angleDeg, 1.2+math.Abs(angleDeg)/150, 0.04)
	s.wait(holdS)
}

func (s *script) loadTo(forceN, seconds float64) {
	s.loads = append(s.loads, loading{s.endS, s.endS + seconds, forceN - s.loadN(s.endS)})
	s.wait(seconds)
}

func (s script) loadN(t float64) float64 {
	forceN := 0.0
	for _, l := range s.loads {
		forceN += l.changeN * ease(t, l.startS, l.endS)
	}
	return forceN
}

func (s script) pose(t float64) pose {
	begun := sort.Search(len(s.turns), func(i int) bool { return s.turns[i].startS > t })
	if begun == 0 {
		return pose{attitude: r3.Rotation{Real: 1}}
	}
	turn := s.turns[begun-1]
	share := cruise(t, turn.startS, turn.endS, 0.6)
	p := pose{attitude: compose(turn.from, r3.NewRotation(share*turn.angle, turn.axis))}
	p.at.Z = turn.liftM * hump(t, turn.startS, (turn.startS+turn.endS)/2, turn.endS)
	return p
}

func (s script) pitchDeg(t float64) float64 {
	return math.Asin(max(-1, min(1, -inverse(s.pose(t).attitude).Rotate(axisZ).X))) / degree
}

func hangWeights() script {
	s := script{endS: holdS + 1, trueIMU: true}
	for _, kg := range []float64{5, 7.5, 10, 15, 20, 30, 40, 50} {
		s.loadTo(kg*crutchlab.StandardGravity, 0.8)
		s.wait(holdS)
	}
	return s
}

func pressOnPlate() script {
	s := script{endS: 3, trueIMU: true}
	s.loadTo(350, 0.02) // the knock
	s.loadTo(0, 0.02)
	s.wait(1.5)
	for _, press := range [][2]float64{{500, 7}, {30, 6}, {340, 4}, {120, 3}, {490, 5}, {0, 6}} {
		s.loadTo(press[0], press[1])
	}
	s.wait(1.5)
	return s
}

func leanToAngles() script {
	s := script{endS: holdS + 1, trueIMU: true}
	for _, change := range []float64{15, 15, 15, -60, -15, -15} {
		s.place(axisY, change)
	}
	return s
}

// tumble turns the tip to a number of poses, each unlike all before it.
func (s *script) tumble(poses int) {
	axes := []r3.Vec{axisX, axisZ, {X: 1, Z: 1}, {Y: 1, Z: -1}, {X: 1, Y: -1}, {X: -1, Y: 1, Z: 1}, {X: 1, Z: -2}}
	ups := []r3.Vec{axisZ}
	for i := 0; len(ups) <= poses; i++ {
		axis, angleDeg := axes[i%len(axes)], []float64{90, 110, -70, 125, -100}[i%5]
		up := r3.Rotate(ups[len(ups)-1], -angleDeg*degree, axis)
		if !slices.ContainsFunc(ups, func(seen r3.Vec) bool { return r3.Cos(seen, up) > math.Cos(25*degree) }) {
			ups = append(ups, up)
			s.place(axis, angleDeg)
		}
	}
}

func turnByHand() script {
	s := script{endS: holdS + 1}
	s.tumble(17)
	return s
}

// layOnFaces puts +z, +y, −z, −y, +x and −x up, with a full turn on the table at +z, +y and +x.
func layOnFaces() script {
	s := script{endS: holdS + 1}
	spin := func(axis r3.Vec) { s.turn(axis, 360, 4, 0); s.wait(holdS) }
	spin(axisZ)
	s.place(axisX, 90)
	spin(axisY)
	s.place(axisX, 90)
	s.place(axisX, 90)
	s.place(axisZ, -90)
	spin(axisX)
	s.place(axisY, 180)
	return s
}

// useTurntable is the published procedure: 15 poses, then ten turns at 100 °/s about each axis,
// on a base tilted by 10°.
func useTurntable() script {
	s := script{endS: holdS + 1}
	s.tumble(14)
	for _, axes := range [][2]r3.Vec{{axisX, axisY}, {axisY, axisZ}, {axisZ, axisX}} {
		up := inverse(s.pose(s.endS).attitude).Rotate(axisZ)
		wanted := r3.Rotate(axes[0], 10*degree, axes[1])
		s.place(r3.Cross(wanted, up), math.Acos(r3.Dot(wanted, up))/degree)
		s.turn(axes[0], 3600, 36.6, 0)
		s.wait(holdS)
	}
	return s
}

func sweepAround() script {
	s := script{endS: 1}
	for range 5 {
		s.turn(axisX, 360, 3.5, 0.1)
		s.turn(axisY, 396, 4, 0.1)
		s.turn(axisZ, 60, 1.2, 0)
	}
	return s
}
