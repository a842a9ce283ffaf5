package sim

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

func ExampleGenerate() {
	recording, truth := Generate(Options{Seconds: 10, TwoCrutches: true})
	fmt.Println(recording.Samples(), recording.Sites(), len(truth.Crutches["right"].Contacts))
	// Output: 1000 [left right] 7
}

func TestTheSeedAloneDecidesTheWalk(t *testing.T) {
	first, _ := Generate(Options{Seconds: 4, Seed: 1})
	again, _ := Generate(Options{Seconds: 4, Seed: 1})
	other, _ := Generate(Options{Seconds: 4, Seed: 2})
	if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
		t.Error("equal seeds must give equal recordings, and different seeds different ones")
	}
}

// A jump in the motion, or a reading that is not derived from it, would carry this plain
// integration away from the true place.
func TestIntegratedReadingsFollowTheMotion(t *testing.T) {
	for _, fromS := range []float64{6, 23, 25, 33} { // a start, a turn, a stop and a second start
		o := Options{Seconds: 2, FromS: fromS, RateHz: 400, Body: true}
		recording, _ := Generate(o)
		w := newWalker(o)
		motions := map[string]func(float64) pose{"": w.crutches[0].imu}
		for i, site := range segmentSites {
			motions[site] = func(t float64) pose { return w.legs.units(t)[i] }
		}
		for site, motion := range motions {
			stream, _ := recording.Site(site)
			acc, gyr, step := stream.Vector(crutchlab.Acc), stream.Vector(crutchlab.Gyr), 1/o.RateHz
			p := motion(fromS - step/2)
			velocity := r3.Scale(1/step, r3.Sub(motion(fromS).at, motion(fromS-step).at))
			for r := range stream.Rows() {
				rate := r3.Vec{X: gyr[0][r], Y: gyr[1][r], Z: gyr[2][r]}
				half := r3.NewRotation(r3.Norm(rate)*step/2, rate)
				felt := compose(p.attitude, half).Rotate(r3.Vec{X: acc[0][r], Y: acc[1][r], Z: acc[2][r]})
				change := r3.Scale(step/2, r3.Sub(felt, r3.Vec{Z: crutchlab.StandardGravity}))
				p.at = r3.Add(p.at, r3.Scale(step, r3.Add(velocity, change)))
				p.attitude = compose(compose(p.attitude, half), half)
				velocity = r3.Add(velocity, r3.Scale(2, change))
			}
			if miss := r3.Norm(r3.Sub(p.at, motion(fromS+o.Seconds-step/2).at)); !(miss < 0.1) {
				t.Errorf("site %q from %g s ends %.3f m from its true place", site, fromS, miss)
			}
		}
	}
}

func TestTheTipIsLoadedOnlyWhilePlanted(t *testing.T) {
	recording, truth := Generate(Options{Seconds: 30, FromS: 3600})
	track := truth.Crutches[""]
	force, x := recording.Streams[0].Column(crutchlab.Force), track.Series().Column("x")
	for i := 1; i+2 < len(track.Contacts); i++ {
		c := track.Contacts[i]
		start, end, next := int(c.StartS*100)+1, int(c.EndS*100), int(track.Contacts[i+1].StartS*100)
		if peak := floats.Max(force[start:end]); math.Abs(peak-c.PeakForceN) > 3 {
			t.Errorf("contact %d peaks at %.1f N, want %.1f", i, peak, c.PeakForceN)
		}
		if floats.Max(force[end+1:next]) > 3 || floats.Max(x[start:end]) != floats.Min(x[start:end]) {
			t.Errorf("contact %d slides, or the swing after it is loaded", i)
		}
	}
}
