package crutchlab

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestConverter(t *testing.T) {
	volts := &Curve{Points: [][2]float64{{0, 0}, {1, 100}, {2, 300}}, RawUnit: "V"}
	double := &Fit{Offset: [3]float64{1, 1, 1}, Matrix: [3][3]float64{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}}}
	for _, c := range []struct {
		name      string
		header    []string
		profile   Profile
		own       Calibration
		raw, want []float64
		firstUnit string
	}{
		{
			name: "units", header: []string{"force [kgf]", "time [ms]", "gyr_x [deg/s]", "other [ms]"},
			raw: []float64{2, 1500, 180, 7}, want: []float64{2 * StandardGravity, 1.5, math.Pi, 7}, firstUnit: "N",
		},
		{
			name: "volts stay volts", header: []string{"force [V]"}, own: Calibration{ForceZeroN: 5},
			raw: []float64{2}, want: []float64{2}, firstUnit: "V",
		},
		{
			name: "curve extends, then zero", header: []string{"force [V]"}, own: Calibration{ForceZeroN: 5},
			profile: Profile{Calibration: Calibration{Force: volts}},
			raw:     []float64{3}, want: []float64{495}, firstUnit: "N",
		},
		{
			name: "curve for another unit", header: []string{"force [N]"}, own: Calibration{Force: volts},
			raw: []float64{3}, want: []float64{3}, firstUnit: "N",
		},
		{
			name: "fit, then mounting", header: []string{"acc_x [counts]", "acc_y [counts]", "acc_z [counts]"},
			profile: Profile{Mounting: "-y,-z,+x"}, own: Calibration{Acc: double},
			raw: []float64{2, 3, 4}, want: []float64{6, -2, -4}, firstUnit: "m/s2",
		},
		{
			name:    "a shoe beside a crutch is not turned",
			header:  []string{"force", "left_foot.acc_x", "left_foot.acc_y", "left_foot.acc_z"},
			profile: Profile{Mounting: "-y,-z,+x"}, raw: []float64{1, 2, 3, 4}, want: []float64{
				1, 2, 3,
				4,
			}, firstUnit: "N",
		},
	} {
		converter := NewConverter(c.profile.Channels(c.header), c.profile, c.own)
		converter.Convert(c.raw)
		if unit := converter.Channels()[0].Unit; !floats.EqualApprox(c.raw, c.want, 1e-12) || unit != c.firstUnit {
			t.Errorf("%s: got %v in %q, want %v in %q", c.name, c.raw, unit, c.want, c.firstUnit)
		}
	}
}

// A vector's direction in the world must not depend on the frame that it is read in.
func TestMountingTurnsQuaternionWithVectors(t *testing.T) {
	world := func(row []float64) r3.Vec {
		q := quat.Number{Real: row[3], Imag: row[4], Jmag: row[5], Kmag: row[6]}
		return r3.Rotation(q).Rotate(r3.Vec{X: row[0], Y: row[1], Z: row[2]})
	}
	for _, mounting := range []Mounting{"-y,-z,+x", "+x,-y,-z", "-z,-y,-x", "y,z,x", "-x,-y,z"} {
		profile := Profile{Mounting: mounting}
		row := []float64{1, 2, 3, 0.1, 0.7, -0.5, 0.5}
		want := world(row)
		NewConverter(profile.Channels(append(Axes(Acc), Axes(Quat)...)), profile, Calibration{}).Convert(row)
		if got := world(row); r3.Norm(r3.Sub(got, want)) > 1e-12 {
			t.Errorf("%s: got %v, want %v", mounting, got, want)
		}
	}
}

func TestMountingRefusesImpossibleAxes(t *testing.T) {
	for _, mounting := range []Mounting{"x,y", "x,y,-z", "x,x,z", "x,y,z,x", "a,b,c", "xy,,z"} {
		if _, err := mounting.Matrix(); err == nil {
			t.Errorf("%q was accepted", mounting)
		}
	}
}

func TestCalibratedLeavesRawSamplesAlone(t *testing.T) {
	raw := Stream{Table: Table{[]Channel{{"force", "kgf"}}, [][]float64{{1, 2}}}, TimeS: []float64{0, 1}}
	twice := raw.Calibrated().Calibrated()
	if !slices.Equal(raw.Columns[0], []float64{1, 2}) || raw.Channels[0].Unit != "kgf" {
		t.Errorf("raw stream became %v", raw.Table)
	}
	if want := []float64{StandardGravity, 2 * StandardGravity}; !slices.Equal(twice.Columns[0], want) {
		t.Errorf("got %v, want %v", twice.Columns[0], want)
	}
}

func TestDeadZoneIsNoOffset(t *testing.T) {
	floor := 0.1
	published := [][2]float64{{0, 17.7974}, {0.493677, 91.4056}, {2, 505.2199}}
	open := [][2]float64{{0.2, 40}, {2, 400}}
	for name, c := range map[string]struct {
		own       Calibration
		raw, want []float64
		zone      DeadZone
	}{
		"stated": {
			Calibration{Force: &Curve{Points: open, Floor: &floor}},
			[]float64{0.1, 0.11, 0.09, 0.125, 1},
			[]float64{0, 2, -2, 25, 200},
			20,
		},
		"falling": {
			Calibration{Force: &Curve{Points: [][2]float64{{-0.9, 220}, {0, 40}}, Floor: &floor}},
			[]float64{0.1, -0.4},
			[]float64{0, 120},
			20,
		},
		"zeroed after a drift of 6 N": {
			Calibration{Force: &Curve{Points: open, Floor: &floor}, ForceZeroN: 26},
			[]float64{0.13, 1.03},
			[]float64{0, 200},
			20,
		},
		"the published curve, stored without its floor": {
			Calibration{Force: &Curve{Points: published}}, []float64{0.04, 0.493677}, []float64{0, 91.4056}, 23.7615,
		},
		"the same, zeroed": {
			Calibration{Force: &Curve{Points: published}, ForceZeroN: 23.7615},
			[]float64{0.04, 0.493677},
			[]float64{0, 91.4056},
			23.7615,
		},
		"a fit that dropped the zone": {
			Calibration{Force: &Curve{Points: open}}, []float64{0.1, 0.1, 1, 0.1}, []float64{0, 0, 200, 0}, 20,
		},
		"the same fit, zeroed": {
			Calibration{Force: &Curve{Points: open}, ForceZeroN: 20}, []float64{0.1, 1}, []float64{0, 200}, 20,
		},
		"a curve down to 0 N has an offset": {
			Calibration{Force: &Curve{Points: [][2]float64{{0, 0}, {2, 400}}}}, []float64{0.1, 1}, []float64{
				20,
				200,
			}, 0,
		},
		"a load that never lifts is no floor": {
			Calibration{Force: &Curve{Points: open}}, []float64{0.4, 1}, []float64{80, 200}, 0,
		},
	} {
		s := Stream{Table: Table{[]Channel{{Force, "V"}}, [][]float64{c.raw}}, Calibration: c.own}
		got, zone := s.Calibrated().Columns[0], s.DeadZone()
		if !floats.EqualApprox(got, c.want, 1e-3) || math.Abs(float64(zone-c.zone)) > 1e-3 {
			t.Errorf("%s: got %v with a zone of %g N, want %v and %g N", name, got, zone, c.want, c.zone)
		}
	}
}

func TestZeroTakesOutADriftAndKeepsTheDeadZone(t *testing.T) {
	floor := 0.1
	s := Stream{Table: Table{[]Channel{{Force, "V"}}, [][]float64{{0.11, 0.12, 0.115}}}}
	s.Calibration.Force = &Curve{Points: [][2]float64{{0.2, 40}, {2, 400}}, Floor: &floor}
	zeroN, wanderN := s.ForceZeroFrom(s.Calibrated().Columns[0]) // the readings straddle the edge of the zone
	if math.Abs(zeroN-23) > 1e-9 || math.Abs(wanderN-2) > 1e-9 {
		t.Errorf("got a zero of %g N that wanders by %g N, want 23 and 2", zeroN, wanderN)
	}
}

func TestTiltMakesUprightReadUpright(t *testing.T) {
	sinPitch, cosPitch := math.Sincos(6 * math.Pi / 180)
	sinRoll, cosRoll := math.Sincos(-4 * math.Pi / 180)
	x, y, z := -sinPitch, cosPitch*sinRoll, cosPitch*cosRoll
	profile, row := Profile{Mounting: "-y,-z,+x"}, []float64{-y, -z, x}
	NewConverter(profile.Channels(Axes(Acc)), profile, Calibration{Tilt: &Tilt{6, -4}}).Convert(row)
	if !floats.EqualApprox(row, []float64{0, 0, 1}, 1e-12) {
		t.Errorf("got %v, want gravity along z", row)
	}
}

func TestTwoCrutchesOnOneLinkHaveACalibrationEach(t *testing.T) {
	gain := func(n float64) *Curve { return &Curve{Points: [][2]float64{{0, 0}, {1, n}}} }
	own := Calibration{Force: gain(100), Left: &Calibration{ForceZeroN: 5}}.
		Over(Calibration{Left: &Calibration{Force: gain(200)}})
	row := []float64{1, 1}
	NewConverter(Profile{}.Channels([]string{"left.force [V]", "right.force [V]"}), Profile{}, own).Convert(row)
	if !slices.Equal(row, []float64{195, 100}) {
		t.Errorf("got %v", row)
	}
}
