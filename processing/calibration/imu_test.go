package calibration_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
	"crutchlab/processing/internal/calib"
	"crutchlab/storage"
)

func sharedBench(t *testing.T, name string, rateHz float64) crutchlab.Recording {
	t.Helper()
	rec, err := storage.ReadBench(t.Context(), fixture.Shared(t, "data/"+name), crutchlab.Profile{RateHz: rateHz})
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func inCounts(rec crutchlab.Recording) crutchlab.Recording {
	rec = fixture.Altered(rec, "acc", "counts", func(v float64) float64 { return math.Round(32768 + 417*v) })
	return fixture.Altered(rec, "gyr", "counts", func(v float64) float64 { return math.Round(31000 + 3750*v) })
}

func TestIMUProceduresRecoverKnownErrors(t *testing.T) {
	truth := sim.KnownErrors()
	for _, procedure := range []string{"hand", "faces", "turntable"} {
		t.Run(procedure, func(t *testing.T) {
			rec := rehearsed(t, procedure, 1)
			fit := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, rec)
			got := fit.Record.Result
			if fit.Record.Procedure != procedure || len(fit.Warnings) > 0 {
				t.Errorf("taken for %q, with %v", fit.Record.Procedure, fit.Warnings)
			}
			if row := calibration.Describe(got)[3]; (row[1] == "Not measured") != (procedure == "hand") {
				t.Errorf("only faces and a turntable show the accelerometer's alignment, but it reads %q", row)
			}
			fixture.Within(t, "accelerometer matrix", matrixError(got.Acc, 1, truth.Acc), 0, 0.001)
			fixture.Within(t, "gyroscope matrix", matrixError(got.Gyr, 1, truth.Gyr), 0, 0.001)
			for axis := range 3 {
				fixture.Within(t, "accelerometer bias", got.Acc.Offset[axis], truth.Acc.Offset[axis], 0.005)
				fixture.Within(t, "gyroscope bias", got.Gyr.Offset[axis], truth.Gyr.Offset[axis], 0.0002)
			}
			got = mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{},
				inCounts(excerpt(rec, 0, 1e3, 4))).Record.Result
			fixture.Within(
				t,
				"accelerometer matrix from counts at 25 Hz",
				matrixError(got.Acc, 417, truth.Acc),
				0,
				0.002,
			)
			fixture.Within(t, "gyroscope matrix from counts at 25 Hz", matrixError(got.Gyr, 3750, truth.Gyr), 0, 0.002)
		})
	}
}

func TestTurntableFindsTheAlignmentFromSeparateFiles(t *testing.T) {
	rec, tilt := rehearsed(t, "turntable", 1), r3.NewRotation(0.03, r3.Vec{X: 1, Y: -2, Z: 2})
	acc := rec.Streams[0].Vector(crutchlab.Acc)
	for i := range acc[0] {
		v := tilt.Rotate(r3.Vec{X: acc[0][i], Y: acc[1][i], Z: acc[2][i]})
		acc[0][i], acc[1][i], acc[2][i] = v.X, v.Y, v.Z
	}
	truth := sim.KnownErrors()
	for i, row := range truth.Acc.Matrix {
		v := tilt.Rotate(r3.Vec{X: row[0], Y: row[1], Z: row[2]})
		truth.Acc.Matrix[i] = [3]float64{v.X, v.Y, v.Z}
	}
	// The poses come one to a file, so no turn by hand links them.
	var files []crutchlab.Recording
	counts := inCounts(rec)
	poses := calib.Motion{
		T: rec.Streams[0].TimeS, Acc: benchVectors(acc),
		Gyr: benchVectors(rec.Streams[0].Vector(crutchlab.Gyr)),
	}.Poses()
	for i, pose := range poses {
		from, to := float64(pose.From)/100, float64(pose.To)/100
		files = append(files, excerpt(counts, from, to, 1))
		if i+1 < len(poses) && poses[i+1].From-pose.To > 3000 {
			files = append(files, excerpt(counts, to, float64(poses[i+1].From)/100, 1))
		}
	}
	got := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, files...).Record.Result
	fixture.Within(t, "accelerometer matrix", matrixError(got.Acc, 417, truth.Acc), 0, 0.001)
	fixture.Within(t, "gyroscope matrix", matrixError(got.Gyr, 3750, truth.Gyr), 0, 0.001)
}

func TestLevelTurntableDoesNotMiscountItsTurns(t *testing.T) {
	noise, gains := fixture.Noise(1), []float64{1.06, 0.94, 1}
	var files []crutchlab.Recording
	for axis := range 3 {
		for _, sign := range []float64{1, -1} {
			files = append(
				files,
				fixture.Recording("acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z", 2100, 50, func(t float64) []float64 {
					row := []float64{
						0.02 * noise(), 0.02 * noise(), 0.02 * noise(), 0.002 * noise(), 0.002 * noise(),
						0.002 * noise(),
					}
					row[axis] += sign * crutchlab.StandardGravity
					if sign > 0 && 3 <= t && t < 39 {
						row[3+axis] += gains[axis] * 100 * math.Pi / 180
					}
					return row
				}),
			)
		}
	}
	fit := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, files...)
	for axis, gain := range gains {
		fixture.Within(t, "gain", fit.Record.Result.Gyr.Matrix[axis][axis]*gain, 1, 0.001)
	}
	if !warned(fit, "turns_assumed") {
		t.Errorf("the warnings are %v", fit.Warnings)
	}
}

func TestAccelerometerFromARowForEachFace(t *testing.T) {
	gains, offsets := []float64{410, 415, 420}, []float64{30, -50, 10}
	faces := fixture.Recording("acc_x [counts],acc_y [counts],acc_z [counts]", 6, 0, func(i float64) []float64 {
		row, axis := append([]float64{}, offsets...), int(i)/2
		row[axis] += math.Pow(-1, i) * gains[axis] * crutchlab.StandardGravity
		return row
	})
	got := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, faces).Record.Result.Acc
	for axis := range 3 {
		fixture.Within(t, "offset", got.Offset[axis], offsets[axis], 1e-3)
		fixture.Within(t, "gain", got.Matrix[axis][axis]*gains[axis], 1, 1e-6)
	}
}

// Computed data dwells on exact values, as a saturated sensor does.
func TestIMUWithoutNoiseIsNotTakenForSaturated(t *testing.T) {
	axes := []r3.Vec{
		{X: 1},
		{X: 1},
		{X: 1},
		{X: 1},
		{Y: 1},
		{Y: 1},
		{Y: 1},
		{Y: 1},
		{X: 1},
		{Z: 1},
		{Z: 1},
		{Z: 1},
		{Z: 1},
	}
	round := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	rec := fixture.Recording("acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z", 300*len(axes)+200, 100, func(t float64) []float64 {
		up, rate := r3.Vec{Z: crutchlab.StandardGravity}, r3.Vec{}
		for i, axis := range axes {
			share := max(0, min(1, t-3*float64(i)-2))
			up = r3.Rotate(up, -math.Pi/2*(share-math.Sin(2*math.Pi*share)/(2*math.Pi)), axis)
			rate = r3.Add(rate, r3.Scale(math.Pi/2*(1-math.Cos(2*math.Pi*share)), axis))
		}
		return []float64{
			round(1.02 * up.X), round(up.Y), round(up.Z), round(1.03*rate.X + 0.01), round(rate.Y),
			round(rate.Z),
		}
	})
	got := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, rec).Record.Result
	fixture.Within(t, "accelerometer gain", got.Acc.Matrix[0][0]*1.02, 1, 0.001)
	fixture.Within(t, "gyroscope gain", got.Gyr.Matrix[0][0]*1.03, 1, 0.001)
}

func benchVectors(columns [][]float64) []r3.Vec {
	vectors := make([]r3.Vec, len(columns[0]))
	for i := range vectors {
		vectors[i] = r3.Vec{X: columns[0][i], Y: columns[1][i], Z: columns[2][i]}
	}
	return vectors
}

func TestGyroscopeWithAReversedAxis(t *testing.T) {
	rec := fixture.Altered(rehearsed(t, "hand", 1), "gyr_y", "rad/s", func(v float64) float64 { return -v })
	got := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, rec).Record.Result.Gyr
	fixture.Within(t, "gain", got.Matrix[1][1], -sim.KnownErrors().Gyr.Matrix[1][1], 0.002)
}

func TestPublishedGyroscopeDecomposition(t *testing.T) {
	gains, skew := [3]float64{1.0082, 0.9888, 1.0047}, [3]float64{-0.0159, 0.0142, 0.0081}
	alignment := r3.NewRotation(0.02, r3.Vec{X: 1, Y: 2, Z: -1})
	var k mat.Dense
	k.Product(mat.NewDiagDense(3, gains[:]), mat.NewDense(3, 3, []float64{1, 0, 0, skew[0], 1, 0, skew[1], skew[2], 1}),
		alignment.Mat())
	bias := []float64{-0.0025, -0.0306, -0.0610}

	// The rehearsal's motion, as the published gyroscope would have read it.
	rec := rehearsed(t, "turntable", 1)
	gyr := rec.Streams[0].Vector(crutchlab.Gyr)
	simulated := sim.KnownErrors().Gyr
	for i := range gyr[0] {
		rate := simulated.Apply([3]float64{gyr[0][i], gyr[1][i], gyr[2][i]})
		for axis := range gyr {
			gyr[axis][i] = floats.Dot(k.RawRowView(axis), rate[:]) + bias[axis]
		}
	}
	got := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, rec).Record.Result.Gyr
	model, _ := calib.Decompose(*got)
	for i := range 3 {
		fixture.Within(t, "S", model.Gains[i], gains[i], 1e-4)
		fixture.Within(t, "T", model.Skew[i], skew[i], 2e-4)
		fixture.Within(t, "b", got.Offset[i], bias[i], 1e-4)
	}
	fixture.Within(t, "M", model.AlignmentDeg(), 0.02*180/math.Pi, 0.02)
}

func TestIMURefusals(t *testing.T) {
	hand, noise := rehearsed(t, "hand", 1), fixture.Noise(7)
	lying := func(up func(pose float64) r3.Vec) crutchlab.Recording {
		return fixture.Recording("acc_x,acc_y,acc_z", 6000, 100, func(t float64) []float64 {
			v := r3.Scale(9.81, up(math.Floor(t/3)))
			return []float64{v.X + 0.02*noise(), v.Y + 0.02*noise(), v.Z + 0.02*noise()}
		})
	}
	drift := 0.0
	for name, c := range map[string]struct {
		rec  crutchlab.Recording
		want string
	}{
		"five poses": {excerpt(hand, 0, 26, 1), "too few"},
		"one pose":   {lying(func(float64) r3.Vec { return r3.Vec{Z: 1} }), "too few"},
		"three rows": {excerpt(hand, 0, 0.03, 1), "too few"},
		"one circle": {lying(func(p float64) r3.Vec {
			return r3.Vec{X: math.Cos(p / 3), Z: math.Sin(p / 3)}
		}), "too similar"},
		"a narrow cone": {lying(func(p float64) r3.Vec {
			return r3.Unit(r3.Vec{X: 0.3 * math.Sin(p*2.1), Y: 0.3 * math.Cos(p*1.3), Z: 1})
		}), "too similar"},
		"clipped rate": {fixture.Altered(hand, "gyr", "rad/s", func(v float64) float64 {
			return max(-0.9, min(0.9, v))
		}), "saturated"},
		"clipped gravity": {fixture.Altered(hand, "acc", "m/s2", func(v float64) float64 {
			return max(-8, min(8, v))
		}), "saturated"},
		"a dead axis": {fixture.Altered(hand, "gyr_z", "rad/s", func(float64) float64 {
			return 0.002 * noise()
		}), "gyroscope"},
		"wandering bias": {
			fixture.Altered(hand, "acc_x", "m/s2", func(v float64) float64 { drift += 1e-4; return v + drift }),
			"poor",
		},
	} {
		t.Run(name, func(t *testing.T) { wantRefusal(t, crutchlab.SensorIMU, c.rec, c.want) })
	}
}

func TestRealIMURecordings(t *testing.T) {
	for name, want := range map[string]struct {
		gravity, rateHz  float64
		offsets, gains   [3]float64 // counts, and counts for each m/s²
		countsPerRadianS float64
	}{
		"many-poses.csv": {
			9.81744, 0,
			[3]float64{33123.8, 33275.1, 32364.5},
			[3]float64{1e3 / 2.4130, 1e3 / 2.4270, 1e3 / 2.4119},
			4778,
		},
		"six-faces.csv": {9.81, 204.8, [3]float64{-6.02, -48.29, -28.97}, [3]float64{208.55, 208.00, 214.78}, 939},
	} {
		fit := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{GravityMS2: want.gravity},
			sharedBench(t, "calibration/"+name, want.rateHz))
		got := fit.Record.Result
		t.Log(name, fit.Record.Residuals, fit.Warnings, got.Gyr)
		for axis := range 3 {
			fixture.Within(t, name+" offset", got.Acc.Offset[axis], want.offsets[axis], 5)
			fixture.Within(t, name+" gain", got.Acc.Matrix[axis][axis]*want.gains[axis], 1, 0.002)
			fixture.Within(t, name+" gyroscope gain", got.Gyr.Matrix[axis][axis]*want.countsPerRadianS, 1, 0.03)
		}
	}
	fit := mustCalibrate(t, crutchlab.SensorIMU, calibration.Options{}, sharedBench(t, "calibration/six-faces.csv", 0))
	if fit.Record.Result.Gyr != nil || !warned(fit, "no_time") {
		t.Errorf("without a rate, the gyroscope got %v and the warnings %v", fit.Record.Result.Gyr, fit.Warnings)
	}
}

// swept gives readings on an ellipsoid, evenly over the directions whose z lies in a range.
func swept(offset r3.Vec, inverse mat.Matrix, lowZ, highZ, noiseSD float64) crutchlab.Recording {
	noise := fixture.Noise(8)
	var stretch mat.Dense
	_ = stretch.Inverse(inverse)
	toRaw := r3.NewMat(stretch.RawMatrix().Data)
	return fixture.Recording("a,b,c", 1500, 0, func(i float64) []float64 {
		z := lowZ + (highZ-lowZ)*(i+0.5)/1500
		sin, cos := math.Sincos(2.399963 * i)
		raw := r3.Add(offset, toRaw.MulVec(r3.Vec{X: cos * math.Sqrt(1-z*z), Y: sin * math.Sqrt(1-z*z), Z: z}))
		return []float64{raw.X + noiseSD*noise(), raw.Y + noiseSD*noise(), raw.Z + noiseSD*noise()}
	})
}

func TestPublishedMagnetometerCase(t *testing.T) {
	var cholesky mat.Cholesky // any root of A draws its ellipsoid; the fit must find the symmetric one
	cholesky.Factorize(mat.NewSymDense(3, []float64{
		249.62, -224.19, 177.53, -224.19, 249.10, -172.76, 177.53, -172.76,
		156.28,
	}))
	centre := r3.Vec{X: -0.0153, Y: -0.0612, Z: 0.5129}
	got := mustCalibrate(t, crutchlab.SensorMagnetometer, calibration.Options{},
		swept(centre, cholesky.RawU(), -1, 1, 0)).Record.Result.Mag
	fixture.Within(t, "W⁻¹", matrixError(got, 1, &crutchlab.Fit{Matrix: [3][3]float64{
		{12.44, -7.52, 6.20},
		{-7.52, 12.61, -5.79},
		{6.20, -5.79, 9.18},
	}}), 0, 0.006)
	fixture.Within(
		t,
		"V",
		r3.Norm(r3.Sub(centre, r3.Vec{X: got.Offset[0], Y: got.Offset[1], Z: got.Offset[2]})),
		0,
		1e-6,
	)
	var eigen mat.EigenSym
	m := got.Matrix
	eigen.Factorize(mat.NewSymDense(3, append(append(m[0][:], m[1][:]...), m[2][:]...)), false)
	for i, radius := range []float64{0.2271, 0.1941, 0.0405} {
		fixture.Within(t, "radius", 1/eigen.Values(nil)[i], radius, 1e-4)
	}
	fixture.Within(t, "mean radius", 1/stat.GeometricMean(eigen.Values(nil), nil), 0.1213, 1e-4)
}

func TestMagnetometerSweeps(t *testing.T) {
	sweep, truth := rehearsed(t, "sweep", 1), sim.KnownErrors().Mag
	sweep.Streams[0].Column("mag_x")[700] = 4000 // a spike
	got := mustCalibrate(t, crutchlab.SensorMagnetometer, calibration.Options{}, sweep).Record.Result.Mag
	fixture.Within(t, "matrix", matrixError(got, math.Hypot(24, 39), truth), 0, 0.003)
	fixture.Within(t, "offset", got.Offset[1], truth.Offset[1], 0.05)

	round, offset, noise := mat.NewDiagDense(3, []float64{0.02, 0.022, 0.019}), r3.Vec{X: 300, Y: -20}, fixture.Noise(9)
	for name, c := range map[string]struct {
		rec  crutchlab.Recording
		want string
	}{
		"flat":        {swept(offset, round, -0.8, -0.8, 0.3), "flat"},
		"noisy flat":  {swept(offset, round, -0.9, -0.9, 2), "every way"},
		"a band":      {swept(offset, round, -0.15, 0.15, 0.3), "every way"},
		"two circles": {excerpt(sweep, 0, 8.5, 1), "every way"},
		"a cap":       {swept(offset, round, 0.6, 1, 0.3), "every way"},
		"disturbed":   {swept(offset, round, -1, 1, 6), "poor"},
		"still":       {excerpt(sweep, 0, 1, 1), "every way"},
		"constant":    {fixture.Altered(sweep, "mag", "uT", func(float64) float64 { return 3 }), "flat"},
		"noise":       {fixture.Altered(sweep, "mag", "uT", func(float64) float64 { return noise() }), "every way"},
		"clipped": {
			fixture.Altered(sweep, "mag", "uT", func(v float64) float64 { return min(v, 50) }), "saturated",
		},
		"few": {excerpt(sweep, 0, 100, 500), "needs"},
	} {
		t.Run(name, func(t *testing.T) { wantRefusal(t, crutchlab.SensorMagnetometer, c.rec, c.want) })
	}
}

func TestRealSweepsMatchTheirAuthors(t *testing.T) {
	text, err := os.ReadFile(fixture.Shared(t, "data/calibration/published_results.json"))
	if err != nil {
		t.Fatal(err)
	}
	var published map[string]struct {
		A [3][3]float64
		B [3]float64
	}
	if err := json.Unmarshal(text, &published); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"wrona_mag_fxos8700.tsv", "remington_mag3_raw.csv"} {
		record := mustCalibrate(t, crutchlab.SensorMagnetometer, calibration.Options{},
			sharedBench(t, "calibration/"+name, 0)).Record
		record.Result.Mag = &crutchlab.Fit{Offset: published[name].B, Matrix: published[name].A}
		theirs, err := calibration.Review(record)
		if err != nil {
			t.Fatal(err)
		}
		if t.Log(name, record.Residuals,
			theirs.Residuals); record.Residuals["spread_percent"] > theirs.Residuals["spread_percent"]+0.1 {
			t.Errorf("%s: ours leaves %v and the author's %v", name, record.Residuals, theirs.Residuals)
		}
	}
}
