package validation_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/validation"
)

func chained(rotations ...r3.Rotation) r3.Rotation {
	product := quat.Number{Real: 1}
	for _, r := range rotations {
		product = quat.Mul(product, quat.Number(r))
	}
	return r3.Rotation(product)
}

// capturedWalk gives a trial, and its true pose at any time.
func capturedWalk(seed uint64) (crutchlab.Recording, truePose) {
	trial, truth := sim.Generate(sim.Options{Seconds: 16, Seed: seed})
	return trial, poseIn(trial, truth.Crutches[""].Series())
}

type truePose func(t float64) (angles []float64, attitude r3.Rotation, at r3.Vec)

func poseIn(trial crutchlab.Recording, series crutchlab.Table) truePose {
	return func(t float64) ([]float64, r3.Rotation, r3.Vec) {
		value := func(name string) float64 {
			return signal.At(trial.Streams[0].TimeS, series.Column(name), max(0, min(t, 15.99)))
		}
		about := func(name string, axis r3.Vec) r3.Rotation { return r3.NewRotation(value(name)*math.Pi/180, axis) }
		return []float64{value("pitch"), value("roll")},
			chained(about("yaw", r3.Vec{Z: 1}), about("pitch", r3.Vec{Y: 1}), about("roll", r3.Vec{X: 1})),
			r3.Vec{X: value("x"), Y: value("y"), Z: value("z")}
	}
}

const markerHeader = "S:A_x [mm],S:A_y [mm],S:A_z [mm],S:B_x [mm],S:B_y [mm],S:B_z [mm],S:C_x [mm],S:C_y [mm],S:C_z " +
	"[mm]"

func TestValidationRecoversShiftAndRotation(t *testing.T) {
	trial, truth := capturedWalk(1)
	mount := r3.NewRotation(0.6, r3.Vec{X: 1, Y: -2, Z: 3}) // from the crutch's frame to the markers'
	unmount, noise := r3.Rotation(quat.Conj(quat.Number(mount))), fixture.Noise(1)
	markers := func(lab r3.Rotation, shiftS float64) crutchlab.Recording {
		return fixture.Recording(markerHeader, int(120*(15+shiftS)), 120, func(t float64) (row []float64) {
			_, attitude, at := truth(t - shiftS)
			for i, local := range []r3.Vec{{}, {Y: 0.16}, {X: 0.11, Y: 0.05}} {
				p := r3.Scale(1000, lab.Rotate(r3.Add(at,
					attitude.Rotate(r3.Add(r3.Vec{Z: 0.4}, unmount.Rotate(local))))))
				if i == 1 && (math.Mod(t, 3) > 2.9 || 9 < t && t < 9.6) {
					p.X = math.NaN()
				}
				row = append(row, p.X+0.2*noise(), p.Y+0.2*noise(), p.Z+0.2*noise())
			}
			return row
		})
	}
	quaternions := func(lab r3.Rotation, shiftS float64) crutchlab.Recording {
		return fixture.Recording("quat_w,quat_x,quat_y,quat_z", int(60*(15+shiftS)), 60, func(t float64) []float64 {
			_, attitude, _ := truth(t - shiftS)
			q, sign := chained(lab, attitude, unmount), math.Copysign(1, math.Sin(t))
			return []float64{sign * q.Real, sign * q.Imag, sign * q.Jmag, sign * q.Kmag}
		})
	}
	zUp, yUp := r3.NewRotation(2, r3.Vec{Z: 1}), r3.NewRotation(-math.Pi/2, r3.Vec{X: 1})
	for name, c := range map[string]struct {
		reference crutchlab.Recording
		shiftS    float64
	}{
		"markers":           {markers(zUp, 1.234), 1.234},
		"markers with y up": {markers(yUp, -3.107), -3.107},
		"quaternions":       {quaternions(zUp, 0.456), 0.456},
		"a slanted lab":     {quaternions(r3.NewRotation(0.5, r3.Vec{X: 1, Y: 1}), 2), 2},
		"angles, begun late": {fixture.Recording("pitch,roll", 2000, 200,
			func(t float64) []float64 { a, _, _ := truth(t + 4.321); return a }), -4.321},
	} {
		t.Run(name, func(t *testing.T) {
			v, err := validation.Validate(t.Context(), trial, c.reference, validation.Options{})
			if err != nil {
				t.Fatal(err)
			}
			fixture.Within(t, "time shift", v.TimeShiftS, c.shiftS, 0.01)
			if q := v.Rotation; v.Reference != "angles" {
				left := chained(r3.Rotation{Real: q[0], Imag: q[1], Jmag: q[2], Kmag: q[3]}, unmount)
				fixture.Within(t, "rotation", 2*math.Acos(min(1, math.Abs(left.Real)))*180/math.Pi, 0, 0.2)
			}
			smoother, inclinometer := v.Methods[0], v.Methods[2]
			fixture.Within(t, "tilt error", float64(smoother.TiltRMSDeg), 0, 0.25)
			if len(smoother.Cycles) < 6 || !smoother.Cycles[3].PitchRMSDeg.Known() || inclinometer.RollRMSDeg.Known() ||
				!inclinometer.PitchRMSDeg.Known() {
				t.Errorf("got %+v and %+v", smoother.Cycles, inclinometer.AngleErrors)
			}
		})
	}
}

func TestValidationShowsAnErrorInItsOwnCycle(t *testing.T) {
	trial, truth := capturedWalk(2)
	a, _ := gait.Analyze(t.Context(), trial, gait.Options{})
	cycle := a.Cycles[3]
	v, err := validation.Validate(t.Context(), trial, fixture.Recording("pitch", 1600, 100, func(t float64) []float64 {
		angles, _, _ := truth(t)
		if cycle.ICS <= t && t < cycle.EndS {
			angles[0] += 2
		}
		return angles[:1]
	}), validation.Options{})
	if err != nil {
		t.Fatal(err)
	}
	fixture.Within(t, "that cycle", float64(v.Methods[0].Cycles[3].PitchRMSDeg), 2, 0.2)
	fixture.Within(t, "a later one", float64(v.Methods[0].Cycles[5].PitchRMSDeg), 0, 0.2)
}

func TestValidationCountsAndTellsOfAnOffsetInAngles(t *testing.T) {
	trial, truth := capturedWalk(2)
	v, err := validation.Validate(t.Context(), trial, fixture.Recording("pitch", 1600, 100, func(t float64) []float64 {
		angles, _, _ := truth(t)
		return []float64{angles[0] + 5}
	}), validation.Options{})
	if err != nil {
		t.Fatal(err)
	}
	fixture.Within(t, "pitch error", float64(v.Methods[0].PitchRMSDeg), 5, 0.2)
	if !slices.ContainsFunc(v.Warnings, func(w crutchlab.Warning) bool { return w.Code == "offset_reference" }) {
		t.Errorf("the warnings are %v", v.Warnings)
	}
}

func TestValidationRefusals(t *testing.T) {
	trial, _ := capturedWalk(3)
	triangle := func(third func(t float64) []float64) crutchlab.Recording {
		return fixture.Recording(markerHeader, 1000, 100, func(t float64) []float64 {
			return append([]float64{0, 0, 1, 0, 100, 1}, third(t)...)
		})
	}
	rising := func(t float64) []float64 { return []float64{t} }
	still := triangle(func(float64) []float64 { return []float64{80, 0, 1} })
	for want, c := range map[string]struct {
		reference crutchlab.Recording
		markers   []string
	}{
		"in a line":          {reference: triangle(func(float64) []float64 { return []float64{0, 200, 1} })},
		"one rigid body":     {reference: triangle(func(t float64) []float64 { return []float64{50 + 20*t, 0, 1} })},
		"seen together":      {reference: triangle(func(float64) []float64 { return []float64{math.NaN(), 0, 1} })},
		"does not move":      {still, []string{"a", "B", "S:C"}},
		`0 markers called`:   {still, []string{"A", "B", "D"}},
		"three different":    {still, []string{"A", "B", "A"}},
		"no pitch column":    {reference: fixture.Recording("pressure", 100, 100, rising)},
		"too few timed rows": {reference: fixture.Recording("pitch", 100, 0, rising)},
		"at any time shift": {reference: fixture.Recording("pitch", 1500, 100, func(t float64) []float64 {
			return []float64{10 * math.Sin(t*t)}
		})},
	} {
		_, err := validation.Validate(t.Context(), trial, c.reference, validation.Options{Markers: c.markers})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
