package gait_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

func readBodyFile(t *testing.T, name string) crutchlab.Recording {
	t.Helper()
	rec, err := storage.ReadRecording(t.Context(), fixture.Shared(t, "data/body/"+name), crutchlab.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func analyzeLegs(tb testing.TB, rec crutchlab.Recording, method gait.LegMethod) *gait.Analysis {
	tb.Helper()
	a, err := gait.Analyze(tb.Context(), rec, gait.Options{Legs: method})
	if err != nil {
		tb.Fatal(err)
	}
	return a
}

// turnUnit rewrites a site's readings as if its unit had been worn turned.
func turnUnit(rec crutchlab.Recording, site string, turn r3.Rotation) {
	for _, sensor := range []string{crutchlab.Acc, crutchlab.Gyr, crutchlab.Mag} {
		c := rec.Streams[0].Vector(site + "." + sensor)
		for i := 0; c != nil && i < len(c[0]); i++ {
			v := turn.Rotate(r3.Vec{X: c[0][i], Y: c[1][i], Z: c[2][i]})
			c[0][i], c[1][i], c[2][i] = v.X, v.Y, v.Z
		}
	}
}

// inAnyMounting runs a test on a file as it is, and with every unit turned at random.
func inAnyMounting(t *testing.T, name string, test func(t *testing.T, a *gait.Analysis)) {
	rec, random := readBodyFile(t, name), rand.New(rand.NewPCG(1, 1))
	for _, mounting := range []string{"as worn", "turned", "turned again"} {
		t.Run(mounting, func(t *testing.T) { test(t, analyzeLegs(t, rec, "")) })
		for _, site := range rec.Sites() {
			axis := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
			turnUnit(rec, site, r3.NewRotation(1+2*random.Float64(), axis))
		}
	}
}

func TestRealStridesAgreeWithTheHeelMarker(t *testing.T) {
	file, err := os.Open(fixture.Shared(t, "data/body/feet.strides.csv"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	inAnyMounting(t, "feet.csv", func(t *testing.T, a *gait.Analysis) {
		var ours, published []float64
		for _, row := range rows[1:] {
			var want [3]float64
			for i := range want {
				want[i], _ = strconv.ParseFloat(row[i+1], 64)
			}
			if want[2] < 0.7 {
				continue // the turn
			}
			strides := a.Feet[row[0]]
			i := slices.IndexFunc(strides, func(s gait.Stride) bool {
				return math.Abs(s.StartS-want[0]) < 0.25 && math.Abs(s.EndS-want[1]) < 0.25
			})
			if i < 0 {
				t.Fatalf("the stride %v was not found", row)
			}
			ours = append(ours, math.Abs(float64(strides[i].LengthM)-want[2]))
			published = append(published, math.Abs(float64(strides[i].DRILengthM)-want[2]))
		}
		t.Logf(
			"%d strides: mean absolute error %.4f m, by DRI %.4f m",
			len(ours),
			stat.Mean(ours, nil),
			stat.Mean(published, nil),
		)
		if !(stat.Mean(ours, nil) <= 0.03 && stat.Mean(published, nil) <= 0.06) {
			t.Error("want 0.03 m or less, and 0.06 m by DRI")
		}
	})
}

// The contacts come from the gyroscope alone, so the accelerometer's jolt is a witness.
func TestRealContactsFallOnTheImpact(t *testing.T) {
	rec := readBodyFile(t, "feet.csv")
	times, acc := rec.Streams[0].TimeS, rec.Streams[0].Vector("left_foot.acc")
	var lags []float64
	for _, s := range analyzeLegs(t, rec, "").Feet["left"] {
		hardest, when := 0.0, math.NaN()
		for i, at := range times {
			size := r3.Norm(r3.Vec{X: acc[0][i], Y: acc[1][i], Z: acc[2][i]})
			if at > (s.StartS+s.EndS)/2 && at < s.EndS &&
				size > hardest {
				hardest, when = size, at
			}
		}
		if s.Counted {
			lags = append(lags, math.Abs(when-float64(s.ContactS)))
		}
	}
	t.Logf("%d contacts lie %.3f s from the impact on average", len(lags), stat.Mean(lags, nil))
	if len(lags) < 25 || !(stat.Mean(lags, nil) < 0.03) {
		t.Error("want 25 or more, within 0.03 s")
	}
}

func TestThePublishedAnglesWarnOfARealRoomsIron(t *testing.T) {
	a := analyzeLegs(t, readBodyFile(t, "legs.csv"), gait.LegsPublished)
	if !slices.ContainsFunc(a.Warnings, func(w crutchlab.Warning) bool { return w.Code == "magnetic_disturbance" }) {
		t.Errorf("got %v", a.Warnings)
	}
}

func TestRealLoopCloses(t *testing.T) {
	inAnyMounting(t, "closed-loop.csv", func(t *testing.T, a *gait.Analysis) {
		x, y, last := a.Series.Column("x"), a.Series.Column("y"), a.Series.Rows()-1
		miss := math.Hypot(x[last]-x[0], y[last]-y[0])
		t.Logf("closes within %.3f m after %.1f m; climbs %.2f m", miss, a.DistanceM, a.ClimbM)
		if !(miss <= 0.15 && a.DistanceM > 20 && a.DistanceM < 27) {
			t.Error("want 0.15 m or less, after about 25 m")
		}
	})
}

// The optical knee angle has no sign, so it folds where the knee locks, as it does in standing.
// Most of the knee's difference is that offset.
func TestRealJointAnglesAgreeWithTheCameras(t *testing.T) {
	optical := readBodyFile(t, "legs.angles.csv").Streams[0]
	const standing, walking = 1100, 2070 // rows
	inAnyMounting(t, "legs.csv", func(t *testing.T, a *gait.Analysis) {
		for _, name := range []string{"right_hip_flexion", "right_knee_flexion", "right_ankle_flexion"} {
			got, want := a.Series.Column(name), optical.Column(name)
			if got == nil {
				t.Fatalf("no %s: %v", name, a.Warnings)
			}
			differences := floats.SubTo(
				make([]float64, walking-standing),
				got[standing:walking],
				want[standing:walking],
			)
			floats.AddConst(stat.Mean(want[:standing], nil), differences)
			mean, sd := stat.PopMeanStdDev(differences, nil)
			rms := math.Hypot(mean, sd)
			t.Logf("%s: %.2f° RMS, offset %.2f°, SD %.2f°", name, rms, mean, sd)
			if !(rms <= 6) {
				t.Error("want 6° or less")
			}
		}
	})
}
