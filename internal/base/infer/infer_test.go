package infer

import (
	"math"
	"testing"

	"crutchlab"
)

// rocking is a shaft that leans back and forth about two axes, with a sensor at its pivot.
func rocking(accScale, gyrScale float64) (times []float64, acc, gyr [][]float64) {
	acc, gyr = make([][]float64, 3), make([][]float64, 3)
	for row := range 1000 {
		t := float64(row) / 50
		pitch, pitchRate := 0.3*math.Sin(2*t), 0.6*math.Cos(2*t)
		roll, rollRate := 0.1*math.Sin(3*t), 0.3*math.Cos(3*t)
		up := []float64{-math.Sin(pitch), math.Sin(roll) * math.Cos(pitch), math.Cos(roll) * math.Cos(pitch)}
		rate := []float64{rollRate, pitchRate * math.Cos(roll), -pitchRate * math.Sin(roll)}
		times = append(times, t)
		for axis := range 3 {
			acc[axis] = append(acc[axis], up[axis]*accScale)
			gyr[axis] = append(gyr[axis], rate[axis]*gyrScale)
		}
	}
	return times, acc, gyr
}

func negate(column []float64) {
	for i := range column {
		column[i] = -column[i]
	}
}

func TestUnitsFollowFromTheMotion(t *testing.T) {
	const degrees = 180 / math.Pi
	for _, c := range []struct {
		accScale, gyrScale float64
		acc, gyr           string
	}{
		{crutchlab.StandardGravity, 1, "m/s2", "rad/s"},
		{1, degrees, "g", "deg/s"},
		{1000, degrees, "mg", "deg/s"},
		{16384, 131 * degrees, "", ""},
		{0.3, 1, "", "rad/s"},
	} {
		times, acc, gyr := rocking(c.accScale, c.gyrScale)
		if gotAcc, gotGyr := AccUnit(acc), GyrUnit(times, acc, gyr); gotAcc != c.acc || gotGyr != c.gyr {
			t.Errorf("%+v gives %q and %q", c, gotAcc, gotGyr)
		}
	}
}

func TestCountsNearAThousandAreNoMilliG(t *testing.T) {
	_, acc, _ := rocking(1024, 1)
	for _, column := range acc {
		for i, value := range column {
			column[i] = math.Round(value)
		}
	}
	if got := AccUnit(acc); got != "" {
		t.Errorf("got %q", got)
	}
}

func TestClockUnits(t *testing.T) {
	for step, want := range map[float64]string{0.02: "s", 2: "ms", 20: "ms", 200: "", 16667: "us", 2e7: "ns", 0: ""} {
		if got := ClockUnit(step); got != want {
			t.Errorf("a step of %g gives %q, want %q", step, got, want)
		}
	}
}

func TestOnlyLeftHandedAxesAreMirrored(t *testing.T) {
	times, acc, gyr := rocking(1, 1)
	if Mirrored(times, acc, gyr) {
		t.Error("right-handed axes are mirrored")
	}
	negate(acc[0])
	if Mirrored(times, acc, gyr) {
		t.Error("one axis of the wrong sign is mirrored")
	}
	negate(gyr[0])
	if !Mirrored(times, acc, gyr) {
		t.Error("left-handed axes are not mirrored")
	}
}
