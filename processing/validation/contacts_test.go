package validation

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/mocap"
)

func TestAStrideThatHangsOnTheTipsPlaceIsWithheld(t *testing.T) {
	// A crutch that only pitches, on a ferrule that rolls, with the frame's origin half a metre up its shaft.
	var track mocap.Track
	for i := range 100 {
		pitch := 0.4 * math.Sin(float64(i-50)/50)
		q := r3.NewRotation(pitch, r3.Vec{Y: 1})
		track.T, track.Q = append(track.T, float64(i)/100), append(track.Q, q)
		track.P = append(track.P, r3.Add(r3.Vec{X: 0.018 * pitch}, q.Rotate(r3.Vec{Z: 0.5})))
	}
	tip, found := track.Pivot([][2]float64{{0.1, 0.9}})
	if !found || math.Abs(tip.At.Z+0.518) > 0.002 || math.Abs(tip.Doubt.Y) < 0.02 {
		t.Fatalf("got %+v", tip)
	}
	from, ahead := mocap.Contact{Doubt: tip.Doubt}, r3.Vec{X: 0.6, Z: 0.2}
	if got := strideBetween(from, mocap.Contact{At: ahead, Doubt: tip.Doubt}); got != 0.6 {
		t.Errorf("a straight stride is %v m, want 0.6", got)
	}
	turned := r3.Rotate(tip.Doubt, math.Pi/2, r3.Vec{Z: 1})
	if got := strideBetween(from, mocap.Contact{At: ahead, Doubt: turned}); got.Known() {
		t.Errorf("a stride across a turn is given as %v m", got)
	}
}
