package contact

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

func wantNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g", name, got, want)
	}
}

func TestCore(t *testing.T) {
	times := []float64{0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3}
	for stance, want := range map[Stance]signal.Run{
		{EndS: 0.29}: {From: 2, To: 5},
		{EndS: 0.3, OpenStart: true, OpenEnd: true}: {From: 0, To: 7},
		{StartS: 0.1, EndS: 0.21}:                   {From: 3, To: 4},
	} {
		if got := stance.Core(times); got != want {
			t.Errorf("the core of %+v is %v, want %v", stance, got, want)
		}
	}
}

func TestTheShaftIsFoundWhileTheCrutchMoves(t *testing.T) {
	imu := series.IMU{
		PeriodS: 0.1,
		Acc:     slices.Concat(slices.Repeat([]r3.Vec{{X: -9.8}}, 10), slices.Repeat([]r3.Vec{{Y: 9.8}}, 500)),
		Gyr:     slices.Concat(slices.Repeat([]r3.Vec{{Y: 1}}, 10), make([]r3.Vec, 500)),
	}
	if got := Shaft(imu); got != (r3.Vec{X: -1}) {
		t.Errorf("a crutch that was laid down has its shaft along %v, want −x", got)
	}
}

func TestCut(t *testing.T) {
	want := []signal.Run{{From: 5, To: 12}, {From: 12, To: 19}, {From: 19, To: 26}}
	if got := cut(signal.Run{From: 5, To: 26}, 10); !slices.Equal(got, want) {
		t.Errorf("runs = %v, want %v", got, want)
	}
}

func TestSplice(t *testing.T) {
	stances := func(times ...float64) (list []Stance) {
		for pair := range slices.Chunk(times, 2) {
			list = append(list, Stance{StartS: pair[0], EndS: pair[1]})
		}
		return list
	}
	for name, test := range map[string]struct{ before, after, want []Stance }{
		"in a swing":        {stances(8, 9, 11, 12), stances(8.1, 9.1, 11.1, 12.1), stances(8, 9, 11.1, 12.1)},
		"in a stance":       {stances(9, 11), stances(9.1, 11.1), stances(9, 11.1)},
		"at a landing":      {stances(10.01, 11), stances(9.99, 11), stances(9.99, 11)},
		"at a landing, too": {stances(9.99, 11), stances(10.01, 11), stances(9.99, 11)},
		"at a lift-off":     {stances(9, 9.99), stances(9, 10.01), stances(9, 10.01)},
	} {
		if got := splice(test.before, test.after, 10); !slices.Equal(got, test.want) {
			t.Errorf("a cut %s gives %v, want %v", name, got, test.want)
		}
	}
}

func TestMove(t *testing.T) {
	p := NewPoses(1)
	p.SetAttitude(0, geom.FromEuler(2*math.Pi/3, 0.2, 0.1))
	p.SetTip(0, r3.Vec{X: 1})
	p.Move(math.Pi/2, r3.Vec{Z: 2})
	wantNear(t, "yaw", p.Yaw[0], -150, 1e-9)
	wantNear(t, "pitch", p.Pitch[0], 0.2*geom.Degrees, 1e-9)
	wantNear(t, "the miss of the tip", geom.Norm(r3.Sub(p.Tip(0), r3.Vec{Y: 1, Z: 2})), 0, 1e-12)
}

// The creep adds up to one over a stance and its peak to nothing, and the spring gives one in its first half.
func TestShapes(t *testing.T) {
	var creep, peak, give float64
	for timeS := 1.0005; timeS < 3; timeS += 0.001 {
		var h pivot.Hold
		Stance{StartS: 1, EndS: 3}.shape(&h, timeS)
		creep, peak, give = creep+h.Creep*0.001, peak+h.Peak*0.001, give+min(h.Spring, 0)*0.001
	}
	wantNear(t, "creep", creep, 1, 1e-5)
	wantNear(t, "peak", peak, 0, 1e-5)
	wantNear(t, "give", give, -1, 1e-5)
}

// A prior of 1 ± 2 meets evidence of 6 ± 1, gathered at 3: the result is 5 ± √0.8. The residuals are then
// as likely, against those at 3, as exp(9/2 − 25/10)/√5.
func TestABeliefMeetsEvidence(t *testing.T) {
	const at = pivot.CreepAt
	var b belief
	var e pivot.Evidence
	var used pivot.Constants
	b.expect(at, 1, 2)
	used[at], e.Information[at][at], e.Pull[at] = 3, 1, 3
	p, ok := b.update(&e, &used, 1)
	if !ok || !p.invert() {
		t.Fatal("no solution")
	}
	wantNear(t, "estimate", p.estimate[at], 5, 1e-12)
	wantNear(t, "variance", p.covariance[at][at], 0.8, 1e-12)
	wantNear(t, "log weight", p.logWeight, 2-math.Log(5)/2, 1e-12)
}

func TestPinningMovesWhatIsCorrelated(t *testing.T) {
	var p posterior
	p.estimate[0], p.estimate[1] = -2, 10
	p.covariance[0][0], p.covariance[0][1], p.covariance[1][0] = 4, -3, -3
	p.pin(0)
	wantNear(t, "the pinned one", p.estimate[0], 0, 0)
	wantNear(t, "the other", p.estimate[1], 8.5, 1e-12)
}

// Beliefs of 0 ± 1 and 10 ± 2, at odds of 3 to 1, leave the first in doubt by (3·1 + 1·(4 + 100))/4.
func TestARivalBeliefWidensTheDoubt(t *testing.T) {
	const at = pivot.CreepAt
	usual, rival := belief{}, belief{logOdds: -math.Log(3)}
	usual.expect(at, 0, 1)
	rival.expect(at, 10, 2)
	best, ok := likeliest([]belief{usual, rival}, &pivot.Evidence{}, &pivot.Constants{}, 1, 1)
	if !ok {
		t.Fatal("no solution")
	}
	wantNear(t, "estimate", best.estimate[at], 0, 0)
	wantNear(t, "doubt", best.doubt()[at][at], 107.0/4, 1e-9)
}
