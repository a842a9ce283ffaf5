package gait_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

// editChannels changes every value of the channels whose names begin with a prefix.
func editChannels(rec *crutchlab.Recording, prefix string, change func(timeS, value float64) float64) {
	s := rec.Streams[0]
	for c, channel := range s.Channels {
		for i := 0; strings.HasPrefix(channel.Name, prefix) && i < len(s.TimeS); i++ {
			s.Columns[c][i] = change(s.TimeS[i], s.Columns[c][i])
		}
	}
}

// takeUnits moves sites out of a recording's first stream, into a stream of their own.
func takeUnits(rec *crutchlab.Recording, sites ...string) crutchlab.Stream {
	var kept crutchlab.Table
	taken := crutchlab.Stream{TimeS: rec.Streams[0].TimeS}
	for c, channel := range rec.Streams[0].Channels {
		into := &kept
		if slices.Contains(sites, channel.Site()) {
			into = &taken.Table
		}
		into.Channels, into.Columns = append(into.Channels, channel), append(into.Columns, rec.Streams[0].Columns[c])
	}
	rec.Streams[0].Table = kept
	return taken
}

func TestFaultyUnitsLeaveWhatRemains(t *testing.T) {
	t.Parallel()
	type edit = func(*crutchlab.Recording)
	without := func(sites ...string) edit { return func(r *crutchlab.Recording) { takeUnits(r, sites...) } }
	flipped := func(site string) edit {
		return func(r *crutchlab.Recording) { turnUnit(*r, site, r3.NewRotation(math.Pi, r3.Vec{Y: 1})) }
	}
	changed := func(prefix string, change func(timeS, value float64) float64) edit {
		return func(r *crutchlab.Recording) { editChannels(r, prefix, change) }
	}
	shake := func(t, v float64) float64 { return v + 2*math.Sin(40*t) }
	silence := func(t, v float64) float64 {
		if t > 12 && t < 13.5 {
			return math.NaN()
		}
		return v
	}
	sound, truth := sim.Generate(sim.Options{Seconds: 20, RateHz: 50, Body: true})
	for name, c := range map[string]struct {
		edit    edit
		method  gait.LegMethod
		message string // part of a warning
		joints  string // the right leg's that remain
	}{
		"no pelvis":         {without("pelvis"), "", "no unit on the pelvis", "knee ankle"},
		"no foot":           {without("right_foot"), "", "no unit on the right foot", "hip knee"},
		"thigh alone":       {without("right_foot", "right_shank"), "", "no unit on the right shank", "hip"},
		"shank upside down": {flipped("right_shank"), "", "right shank unit was worn upside down", "hip knee ankle"},
		"foot upside down":  {flipped("right_foot"), "", "right foot unit was worn upside down", "hip knee ankle"},
		"published, pelvis": {flipped("pelvis"), gait.LegsPublished, "needs its x axis up", ""},
		"thigh never still": {changed("right_thigh.gyr", shake), "", "right thigh unit was never still", "ankle"},
		"foot never still":  {changed("right_foot.gyr", shake), "", "right foot unit was never still", "hip knee"},
		"dead": {
			changed("right_shank.", func(_, _ float64) float64 { return 0 }),
			"", "right shank unit does not read gravity", "hip",
		},
		"in deg/s": {
			changed("right_foot.gyr", func(_, v float64) float64 { return v * 57.3 }),
			"", "probably in deg/s", "hip knee",
		},
		"gyroscope bias": {
			changed("right_shank.gyr", func(_, v float64) float64 { return v + 0.1 }),
			"", "", "hip knee ankle",
		},
		"a silence": {
			changed("right_foot.", silence),
			"", "No samples came from the right foot unit", "hip knee ankle",
		},
		"swapped": {func(r *crutchlab.Recording) {
			for i, c := range r.Streams[0].Channels {
				swap := strings.NewReplacer("left_shank", "right_shank", "right_shank", "left_shank")
				r.Streams[0].Channels[i].Name = swap.Replace(c.Name)
			}
		}, "", "not swapped", "hip"},
		"on its own link": {func(r *crutchlab.Recording) {
			slow, _ := sim.Generate(sim.Options{Seconds: 20, RateHz: 60, Body: true})
			takeUnits(r, "right_shank")
			r.Streams = append(r.Streams, takeUnits(&slow, "right_shank"))
		}, "", "", "hip knee ankle"},
	} {
		t.Run(name, func(t *testing.T) {
			rec := copyOf(sound)
			c.edit(&rec)
			a := analyzeLegs(t, rec, c.method)
			if !strings.Contains(fmt.Sprint(a.Warnings), c.message) {
				t.Errorf("no warning says %q: %v", c.message, a.Warnings)
			}
			for _, joint := range []string{"hip", "knee", "ankle"} {
				rms := flexionError(a, truth, 50, "right", joint)
				if strings.Contains(c.joints, joint) == math.IsNaN(rms) ||
					rms > 1.5 {
					t.Errorf("the %s errs by %.2f°, and %q should remain: %v", joint, rms, c.joints, a.Warnings)
				}
			}
			if len(a.Feet["left"]) < 8 || len(a.Cycles) < 7 {
				t.Errorf("only %d left strides and %d crutch cycles remain", len(a.Feet["left"]), len(a.Cycles))
			}
		})
	}
}

// Scraps of any length, with cells, units and stretches missing, must give numbers or nulls.
func TestScrapsOfABodyTrialAreHarmless(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(5, 5))
	for round := range 30 * *draws {
		seconds := []float64{0.04, 0.08, 0.3, 1.5, 7}[round%5]
		rec, _ := sim.Generate(
			sim.Options{Seconds: seconds, FromS: 4 * random.Float64(), StandS: 3, RateHz: 25, Body: true},
		)
		for _, site := range rec.Sites()[1:] {
			from, length := seconds*random.Float64(), seconds*random.ExpFloat64()
			junk := []float64{math.NaN(), 0, 1e9, math.Inf(1)}[random.IntN(4)]
			editChannels(
				&rec,
				site+[]string{".", ".mag", ".gyr_y", ".none", ".none"}[random.IntN(5)],
				func(t, v float64) float64 {
					if t >= from-length && t < from+length {
						return junk
					}
					return v
				},
			)
		}
		a := analyzeLegs(t, rec, []gait.LegMethod{gait.LegsSmoother, gait.LegsPublished}[round%2])
		if _, err := json.Marshal(a); err != nil {
			t.Errorf("round %d: %v", round, err)
		}
		for _, s := range slices.Concat(a.Feet["left"], a.Feet["right"]) {
			if s.Counted && !(s.LengthM < 1.5) {
				t.Errorf("round %d counts a stride of %g m: %v", round, s.LengthM, a.Warnings)
			}
		}
	}
}

func TestALossInMidSwingCostsOnlyItsOwnStride(t *testing.T) {
	rec, truth := sim.Generate(sim.Options{Seconds: 20, Body: true})
	s := &rec.Streams[0]
	lost := int(100*truth.Feet["left"].Contacts[3].EndS) + 10
	s.TimeS = slices.Delete(s.TimeS, lost, lost+20)
	for c := range s.Columns {
		s.Columns[c] = slices.Delete(s.Columns[c], lost, lost+20)
	}
	a := analyzeLegs(t, rec, "")
	strides, contacts := a.Feet["left"], truth.Feet["left"].Contacts
	checkStrides(t, strides[:3], contacts[:4], 0.01, 0.03)
	checkStrides(t, strides[3:8], contacts[4:10], 0.01, 0.03)
	if !strings.Contains(fmt.Sprint(a.Warnings), "left foot was lost 1 time") {
		t.Errorf("got %v", a.Warnings)
	}
}

// slowDown rewrites a unit's readings for the same motion played three times slower. The unit
// must be at rest at first, which shows gravity; the gyroscope then carries that along.
func slowDown(acc, gyr [][]float64, periodS float64) {
	at := func(c [][]float64, i int) r3.Vec { return r3.Vec{X: c[0][i], Y: c[1][i], Z: c[2][i]} }
	var gravity, bias r3.Vec
	for i := range 1000 {
		gravity, bias = r3.Add(gravity, r3.Scale(1e-3, at(acc, i))), r3.Add(bias, r3.Scale(1e-3, at(gyr, i)))
	}
	for i := range acc[0] {
		rate := r3.Sub(at(gyr, i), bias)
		half := r3.NewRotation(-r3.Norm(rate)*periodS/2, rate)
		gravity = half.Rotate(gravity)
		felt := r3.Add(gravity, r3.Scale(1.0/9, r3.Sub(at(acc, i), gravity)))
		acc[0][i], acc[1][i], acc[2][i] = felt.X, felt.Y, felt.Z
		gyr[0][i], gyr[1][i], gyr[2][i] = rate.X/3, rate.Y/3, rate.Z/3
		gravity = half.Rotate(gravity)
	}
}

// At 0.24 m/s a swing is as gentle as a brisk walker's flat foot.
func TestAVerySlowWalkKeepsItsStridesAndAngles(t *testing.T) {
	rec, truth := sim.Generate(sim.Options{Seconds: 20, RateHz: 200, Body: true})
	rec.Streams = []crutchlab.Stream{takeUnits(&rec, "pelvis", "left_thigh", "left_shank", "left_foot")}
	floats.Scale(3, rec.Streams[0].TimeS)
	for _, site := range rec.Sites() {
		slowDown(rec.Streams[0].Vector(site+".acc"), rec.Streams[0].Vector(site+".gyr"), 1.0/200)
	}
	a := analyzeLegs(t, rec, "")
	found := a.Body.Legs[0].Indicators
	if length, seconds := found.Get("stride_m").Value, found.Get("stride_s").Value; !(found.Get("strides").Value >= 7 &&
		math.Abs(float64(length)-1.05) < 0.03 && math.Abs(float64(seconds)-3*1.45) < 0.1) {
		t.Errorf("got %v", a.Feet["left"])
	}
	for _, joint := range []string{"hip", "knee", "ankle"} {
		if rms := flexionError(a, truth, 200.0/3, "left", joint); !(rms < 1) {
			t.Errorf("the %s errs by %.2f° RMS: %v", joint, rms, a.Warnings)
		}
	}
}

func TestAShoeThatRepeatsItselfGivesNoStridesThere(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 20, RateHz: 50, Body: true})
	rec.Streams = []crutchlab.Stream{takeUnits(&rec, "left_foot")}
	change(&rec, []string{"left_foot.gyr_y"}, gait.Span{StartS: 11, EndS: 15}, frozen)
	a := analyzeLegs(t, rec, "")
	wantWarning(t, a, "frozen_imu")
	within(t, "stride", float64(a.Body.Legs[0].Indicators.Get("stride_m").Value), 1.05, 0.02)
}
