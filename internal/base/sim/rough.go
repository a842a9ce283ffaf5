package sim

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// Rough is what a real crutch and a cheap sensor add to a walk. The zero value adds nothing.
type Rough struct {
	RadiusM   float64 // on which the ferrule rolls
	CreepM    float64 // how far it slides ahead in a stance
	SpringM   float64 // how far it gives under the load
	TapM      float64 // how high it bounces after landing
	RattleAcc float64 // m/s²: the usual size of the shaft's ringing at a landing or a lift
	TremorDeg float64
	Slowness  float64 // how many times longer each movement takes

	Arm      r3.Vec // from the tip to the IMU; zero is [IMUHeightM] up the shaft
	Unstated bool   // the recording does not give the IMU's height

	AccBias, AccGain, GyrBias, GyrGain r3.Vec  // a reading is (1 + gain)·truth + bias
	RangeG                             float64 // where the accelerometer clips
	Aliased                            bool    // each sample is an instant, not the mean of its period
	JitterS                            float64 // the deviation of the moments of sampling
}

// roughCrutch moves as a crutch does, and then some. Its times are the recording's.
type roughCrutch struct {
	Rough
	crutch crutch
}

// GenerateRough returns the recording of a walk with one rough crutch, and what truly happened in it.
func GenerateRough(o Options, r Rough) (crutchlab.Recording, Track) {
	const instantS = 0.002
	o.Seconds, o.RateHz = cmp.Or(o.Seconds, 20), cmp.Or(o.RateHz, defaultRateHz)
	r.Slowness, r.Arm = cmp.Or(r.Slowness, 1), cmp.Or(r.Arm, r3.Vec{Z: IMUHeightM})
	w := newWalker(Options{Seed: o.Seed, StandS: o.StandS})
	c := roughCrutch{r, w.crutches[0].crutch}
	meanS := 1 / o.RateHz
	if r.Aliased {
		meanS = instantS
	}
	channels := append([]crutchlab.Channel{{Name: crutchlab.Force, Unit: "N"}}, imuChannels("")...)
	rows := int(math.Round(o.Seconds * o.RateHz))
	stream := crutchlab.Stream{Table: newTable(channels, rows), TimeS: make([]float64, rows)}
	var row []float64
	for i := range rows {
		if i > 0 {
			stream.TimeS[i] = max(float64(i)/o.RateHz+r.JitterS*w.random.NormFloat64(), stream.TimeS[i-1]+1e-4)
		}
		t := o.FromS + stream.TimeS[i]
		row = append(row[:0], quantize(c.crutch.forceN(t/r.Slowness)+0.5*w.random.NormFloat64(), 10))
		row = w.crutches[0].unit.appendReadings(row, onStencil(c.imu, t, meanS), meanS)
		r.misread(row[1:4], row[4:7])
		for column, value := range row {
			stream.Columns[column][i] = value
		}
	}
	facts := crutchlab.Facts{}
	facts.SetNumber(crutchlab.FactWeight, WeightKg)
	if !r.Unstated {
		facts.SetNumber(crutchlab.FactIMUHeight, r.Arm.Z)
	}
	return crutchlab.Recording{Facts: facts, Streams: []crutchlab.Stream{stream}}, c.truth(o)
}

// misread spoils the readings of the accelerometer and the gyroscope.
func (r Rough) misread(acc, gyr []float64) {
	limit := cmp.Or(r.RangeG*crutchlab.StandardGravity, math.Inf(1))
	for i, axis := range [...]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		acc[i] = min(max(acc[i]*(1+r3.Dot(r.AccGain, axis))+r3.Dot(r.AccBias, axis), -limit), limit)
		gyr[i] = gyr[i]*(1+r3.Dot(r.GyrGain, axis)) + r3.Dot(r.GyrBias, axis)
	}
}

func (c roughCrutch) truth(o Options) Track {
	paced := o
	paced.FromS, paced.Seconds = o.FromS/c.Slowness, o.Seconds/c.Slowness
	all := contacts(c.crutch.limb, paced, c.crutch.peakN)
	for i := range all {
		all[i].StartS, all[i].EndS = all[i].StartS*c.Slowness, all[i].EndS*c.Slowness
	}
	return Track{all, tabulate(o, []string{"pitch [deg]", "roll [deg]"}, func(t float64) []float64 {
		_, pitch, roll := c.angles(t)
		return []float64{pitch / degree, roll / degree}
	})}
}

func (c roughCrutch) angles(t float64) (yaw, pitch, roll float64) {
	yaw, pitch, roll = c.crutch.angles(t / c.Slowness)
	shake := func(aHz, bHz float64) float64 {
		return c.TremorDeg * degree * (math.Sin(2*math.Pi*aHz*t) + math.Sin(2*math.Pi*bHz*t)/2)
	}
	return yaw + shake(2.9, 5.3), pitch + shake(3.7, 6.1), roll + shake(3.1, 7.3)
}

func (c roughCrutch) imu(t float64) pose {
	yaw, pitch, roll := c.angles(t)
	k := c.crutch.nearest(t / c.Slowness)
	lift, land := c.swing(k)
	_, landed := c.swing(k - 1)
	next, _ := c.swing(k + 1)

	// The share of the stance, which in the swing goes back from 1 to 0.
	share := 1 - ease(t, lift, land)
	var giveM float64
	if t < lift || t > land {
		share = (t - landed) / (lift - landed)
		if t > land {
			share = (t - land) / (next - land)
		}
		giveM = c.SpringM * math.Sin(math.Pi*share)
	}
	const restingPitch, tapS = -5 * degree, 0.035
	moved := r3.Vec{
		X: c.RadiusM*(pitch-restingPitch) - c.CreepM/2*math.Cos(math.Pi*share),
		Y: -c.RadiusM * roll,
		Z: c.TapM*hump(t, land+tapS, land+2*tapS, land+3*tapS) - giveM,
	}
	tip := pose{r3.Add(c.crutch.tip(t/c.Slowness).at, euler(yaw, 0, 0).Rotate(moved)), euler(yaw, pitch, roll)}
	ringing := r3.Add(c.ring(t-lift, 2*k), c.ring(t-land, 2*k+1))
	return pose{tip.point(r3.Add(c.Arm, ringing)), tip.attitude}
}

func (c roughCrutch) swing(k int) (lift, land float64) {
	lift, land = c.crutch.swing(k)
	return lift * c.Slowness, land * c.Slowness
}

// ring is the IMU's displacement on the shaft some time after a knock. It starts and ends at rest.
func (c roughCrutch) ring(sinceS float64, knock int) r3.Vec {
	const decayS, lastsS = 0.012, 0.15
	if c.RattleAcc == 0 || sinceS < 0 || sinceS > lastsS {
		return r3.Vec{}
	}
	random := rand.New(rand.NewPCG(c.crutch.seed, uint64(knock)))
	rate := 2 * math.Pi * (60 + 60*random.Float64())
	return r3.Scale(math.Exp(-sinceS/decayS)*(1-math.Cos(rate*sinceS))/(rate*rate), scatter(random, c.RattleAcc))
}
