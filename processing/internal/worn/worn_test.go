package worn

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/series"
)

func TestMissing(t *testing.T) {
	for _, test := range []struct{ present, want []string }{
		{[]string{"left_foot", "right_foot"}, nil},
		{[]string{"pelvis", "left_foot"}, nil},
		{[]string{"right_shank", "right_foot"}, []string{"pelvis", "right_thigh"}},
		{[]string{"pelvis", "left_thigh", "right_foot"}, []string{"left_foot", "left_shank"}},
	} {
		if got := slices.Sorted(maps.Keys(maps.Collect(Missing(test.present)))); !slices.Equal(got, test.want) {
			t.Errorf("%v lack %v, want %v", test.present, got, test.want)
		}
	}
}

func TestUpsideDown(t *testing.T) {
	for _, test := range []struct {
		segment joint.Segment
		up      r3.Vec
		want    bool
	}{
		{joint.Thigh, r3.Vec{X: 9.8}, false},
		{joint.Thigh, r3.Vec{X: -7, Y: 6}, true},
		{joint.Thigh, r3.Vec{X: -6, Y: 7}, false},
		{joint.Foot, r3.Vec{X: -9.8}, false},
		{joint.Foot, r3.Vec{Z: -9.8}, true},
	} {
		if got := UpsideDown(test.segment, test.up); got != test.want {
			t.Errorf("segment %d with up at %v: %t, want %t", test.segment, test.up, got, test.want)
		}
	}
}

func TestAtInterpolatesOnlyWithinAPiece(t *testing.T) {
	turned := geom.Exp(r3.Vec{Z: 0.04})
	negated := geom.Quat{Real: -turned.Real, Kmag: -turned.Kmag} // the same attitude
	u := &Unit{
		Timeline: &series.Timeline{TimeS: []float64{0, 0.01, 0.02}, PeriodS: 0.01},
		Motion: joint.Unit{
			Attitude: []geom.Quat{geom.Identity, negated, turned}, Piece: []int32{1, 1, 2},
			Position: []r3.Vec{{}, {X: 4}, {X: 8}},
		},
	}
	at := u.At([]float64{0.0025, 0.015, 0.5})
	turn := geom.Identity.TurnTo(at.Attitude[0])
	if math.Abs(turn-0.01) > 1e-5 || at.Position[0].X != 1 || !slices.Equal(at.Piece, []int32{1, 0, 0}) {
		t.Errorf("turn %g, position %v, pieces %v; want 0.01, 1 and 1, 0, 0", turn, at.Position[0], at.Piece)
	}
}
