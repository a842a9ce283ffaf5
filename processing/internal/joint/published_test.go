package joint

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

func aboutY(degrees float64) geom.Quat { return geom.Exp(r3.Vec{Y: degrees / geom.Degrees}) }

// tiltedPelvis is a pelvis unit with x up and z backward, leaning 10°.
var tiltedPelvis = geom.Quat{Real: 0.7660, Jmag: -0.6428}.Unit()

func TestStandingFrames(t *testing.T) {
	pelvis := levelPelvis(tiltedPelvis)
	for segment, want := range map[Segment]quat.Number{
		Pelvis: {Real: 0.7071, Jmag: -0.7071},
		Thigh:  {Real: 0.5, Imag: 0.5, Jmag: -0.5, Kmag: 0.5},
		Shank:  {Real: 0.5, Imag: 0.5, Jmag: -0.5, Kmag: 0.5},
		Foot:   {Real: 0.7071, Kmag: -0.7071},
	} {
		got := quat.Number(standingFrame(segment, pelvis))
		if !(min(quat.Abs(quat.Sub(got, want)), quat.Abs(quat.Add(got, want))) < 1e-4) {
			t.Errorf("segment %d stands at %.4f, want ±%.4f", segment, got, want)
		}
	}
}

// posed runs the published calibration on units that stand for 5 s in random mountings and are
// then turned in the world. It returns each joint's angles at the end.
func posed(t *testing.T, side int, pelvis geom.Quat, turns [4]geom.Quat) (angles [3][3]float64) {
	const standing, all = 250, 260
	random := rand.New(rand.NewPCG(1, 2))
	b := &Body{PeriodS: 0.02}
	for i := range all {
		b.TimeS = append(b.TimeS, float64(i)*b.PeriodS)
	}
	for segment, turn := range turns {
		worn := geom.Exp(r3.Vec{X: 3 * random.NormFloat64(), Y: 3 * random.NormFloat64(), Z: 3 * random.NormFloat64()})
		if segment == 0 {
			worn = pelvis
		}
		u := &Unit{
			Segment:  Segment(segment),
			Attitude: slices.Repeat([]geom.Quat{worn}, all), Piece: slices.Repeat([]int32{1}, all),
		}
		for i := range all {
			if i >= standing {
				u.Attitude[i], u.Piece[i] = turn.Mul(worn), 2
			} else if i%2 == 1 { // a device may send either sign
				u.Attitude[i] = geom.Quat(quat.Scale(-1, quat.Number(worn)))
			}
		}
		u.Piece[standing] = 0
		b.Legs[side][segment] = u
	}
	b.Legs[1-side][Pelvis] = b.Legs[side][Pelvis]
	result := Published(b)
	if len(result.Faults) > 0 {
		t.Fatal(result.Faults)
	}
	for joint, planes := range result.Legs[side] {
		for plane, values := range planes {
			if values != nil {
				angles[joint][plane] = values[all-1]
			}
		}
	}
	return angles
}

func TestPublishedAngles(t *testing.T) {
	still := geom.Identity
	aboutX := geom.Exp(r3.Vec{X: -10 / geom.Degrees}) // moves the foot to the right
	askew := aboutUp(10 / geom.Degrees).Mul(tiltedPelvis)
	for _, c := range []struct {
		name   string
		side   int
		pelvis geom.Quat
		turns  [4]geom.Quat
		want   [3][3]float64
	}{
		{
			"three hinges", 1, tiltedPelvis,
			[4]geom.Quat{still, aboutY(-30), aboutY(30), aboutY(20)},
			[3][3]float64{{30}, {60}, {10}},
		},
		{
			"the left leg", 0, tiltedPelvis,
			[4]geom.Quat{still, aboutY(-30), aboutY(30), aboutY(20)},
			[3][3]float64{{30}, {60}, {10}},
		},
		{"beyond 90°", 1, tiltedPelvis, [4]geom.Quat{still, still, aboutY(120), aboutY(120)}, [3][3]float64{{}, {120}}},
		{
			"a heading error", 1, askew,
			[4]geom.Quat{still, still, aboutY(60), aboutY(60)},
			[3][3]float64{{}, {59.62, -8.65, 4.96}},
		},
		{"right abduction", 1, tiltedPelvis, [4]geom.Quat{still, aboutX, aboutX, aboutX}, [3][3]float64{{0, 10}}},
		{"left adduction", 0, tiltedPelvis, [4]geom.Quat{still, aboutX, aboutX, aboutX}, [3][3]float64{{0, -10}}},
		{"right eversion", 1, tiltedPelvis, [4]geom.Quat{still, still, still, aboutX}, [3][3]float64{2: {0, 10}}},
	} {
		got := posed(t, c.side, c.pelvis, c.turns)
		for joint := range got {
			for plane, want := range c.want[joint] {
				if !(math.Abs(got[joint][plane]-want) < 0.006) {
					t.Errorf("%s: joint %d has %.2f, want %.2f", c.name, joint, got[joint], c.want[joint])
					break
				}
			}
		}
	}
}

func TestParametersTakeTheirOwnPhase(t *testing.T) {
	times := []float64{0, 0.1, 0.2, 0.4, 0.6, 0.75, 1}
	flexion := []float64{1, 18, 15, 5, 35, 60, 2}
	for place, want := range []float64{1, 18, 5, 35, 60, 59} {
		if got, _ := Parameters(1)[place].Over([]Cycle{{0, 0.6, 1}}, times, Angles{flexion}); got != want {
			t.Errorf("%s is %g, want %g", Code(1, place), got, want)
		}
	}
}
