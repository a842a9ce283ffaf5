package published

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// CAHRS is the complementary filter. The weights are those at 50 Hz.
type CAHRS struct {
	MuStance, MuSwing, MuMag float64
	Lambda                   float64 // the central fraction of a stance that takes MuStance
	HeightM                  float64
	PassHz                   float64 // where the optional high-pass of the acceleration passes; 0 leaves it out
}

const (
	stanceTrimS   = 0.1 // cut from both ends of a stance before its central fraction is taken
	standingTrimS = 0.5 // the most that is cut from standing at either end of the recording
	weightsRateHz = 50  // the rate at which the weights are stated
)

// Track writes the attitude and the path into the poses. The field may be nil, or NaN in places.
func (c CAHRS) Track(imu series.IMU, field []r3.Vec, stances []contact.Stance, poses *contact.Poses) contact.Track {
	rest, _ := FirstRest(imu)
	attitude := c.attitude(imu, field, stances, rest)
	planted := make([]bool, len(attitude))
	for _, stance := range stances {
		for r := signal.Within(imu.TimeS, stance.StartS, stance.EndS); r.From < r.To; r.From++ {
			planted[r.From] = true
		}
	}
	track := contact.Track{
		Stances: stances, HasAttitude: true, HasPath: true, Travel: make([]float64, len(attitude)),
	}
	arm := r3.Vec{Z: c.HeightM}
	position := attitude[0].Rotate(arm)
	accelerations := c.accelerations(imu, attitude, rest)
	var velocity, acc r3.Vec
	for i, q := range attitude {
		lastVelocity, lastAcc := velocity, acc
		dt := imu.TimeS[i] - imu.TimeS[max(i-1, 0)]
		acc = accelerations[i]
		if planted[i] {
			velocity = q.Rotate(r3.Cross(r3.Sub(imu.Gyr[i], rest.Rate), arm))
		} else {
			velocity = geom.AddScaled(velocity, dt, geom.Lerp(lastAcc, acc, 0.5))
		}
		step := r3.Scale(dt, geom.Lerp(lastVelocity, velocity, 0.5))
		position = r3.Add(position, step)
		poses.SetAttitude(i, q)
		poses.SetTip(i, r3.Sub(position, q.Rotate(arm)))
		track.Travel[i] = track.Travel[max(i-1, 0)] + geom.Level(step)
	}
	return track
}

// accelerations returns those in the world, free of gravity. The high-pass stops a tenth of the frequency
// that it passes, as the published one does, and has no delay.
func (c CAHRS) accelerations(imu series.IMU, attitude []geom.Quat, rest Rest) []r3.Vec {
	acc := make([]r3.Vec, len(attitude))
	for i, q := range attitude {
		acc[i] = geom.AddScaled(q.Rotate(imu.Acc[i]), -rest.Gravity, geom.Up)
	}
	if c.PassHz == 0 {
		return acc
	}
	slow := make([]float64, len(acc))
	for _, axis := range [...]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		for i := range acc {
			slow[i] = r3.Dot(acc[i], axis)
		}
		signal.LowPassFromZero(slow, c.PassHz/math.Sqrt(10)*imu.PeriodS)
		for i := range acc {
			acc[i] = geom.AddScaled(acc[i], -slow[i], axis)
		}
	}
	return acc
}

func (c CAHRS) attitude(imu series.IMU, field []r3.Vec, stances []contact.Stance, rest Rest) []geom.Quat {
	atRate := func(mu float64) float64 { return 1 - math.Pow(1-mu, weightsRateHz*imu.PeriodS) }
	muStance, muSwing, muMag := atRate(c.MuStance), atRate(c.MuSwing), atRate(c.MuMag)
	central := c.central(imu.TimeS, stances)
	attitude := make([]geom.Quat, len(imu.TimeS))
	q, headed := geom.Levelled(geom.Mean(imu.Acc[:min(len(attitude), 1+imu.Count(restBlockS))])), false
	for i, t := range imu.TimeS {
		last := max(i-1, 0)
		// The mean of two rates, where the paper takes the later: that leads by half a sample.
		rate := r3.Sub(geom.Lerp(imu.Gyr[last], imu.Gyr[i], 0.5), rest.Rate)
		q = q.Mul(geom.Exp(r3.Scale(t-imu.TimeS[last], rate)))
		mu := muSwing
		if central[i] {
			mu = muStance
		}
		q = geom.Exp(r3.Scale(mu, geom.Between(q.Rotate(imu.Acc[i]), geom.Up))).Mul(q)
		if field != nil && r3.Norm2(field[i]) > 0 {
			north := q.Rotate(field[i])
			mu = muMag
			if !headed && mu > 0 { // the first reading sets the heading outright
				mu, headed = 1, true
			}
			q = geom.Exp(r3.Vec{Z: -mu * math.Atan2(north.Y, north.X)}).Mul(q)
		}
		q = q.Unit()
		attitude[i] = q
	}
	return attitude
}

// central marks the samples at which the accelerometer is believed. Standing at either end of
// the recording is believed up to that end.
func (c CAHRS) central(times []float64, stances []contact.Stance) []bool {
	central := make([]bool, len(times))
	for _, stance := range stances {
		margin := stanceTrimS + (1-c.Lambda)/2*(stance.EndS-stance.StartS-2*stanceTrimS)
		start, end := stance.StartS+margin, stance.EndS-margin
		if stance.OpenStart || stance.OpenEnd {
			margin = min(margin, standingTrimS)
			start, end = stance.StartS+margin, stance.EndS-margin
		}
		if stance.OpenStart {
			start = stance.StartS
		}
		if stance.OpenEnd {
			end = stance.EndS
		}
		for r := signal.Within(times, start, end); r.From < r.To; r.From++ {
			central[r.From] = true
		}
	}
	return central
}

// Rest is what the sensors read while nobody moves.
type Rest struct {
	Rate    r3.Vec // the gyroscope's bias
	Gravity float64
}

// FirstRest averages the stillness that the methods expect at the start. If there is none it reports false,
// with no bias and standard gravity.
func FirstRest(imu series.IMU) (Rest, bool) {
	const tolerance = 0.3 // m/s², between the means of two blocks
	still := firstStill(len(imu.Acc), imu.PeriodS, func(first, block signal.Run) bool {
		return geom.Norm(r3.Sub(geom.Mean(imu.Slice(first).Acc), geom.Mean(imu.Slice(block).Acc))) < tolerance
	})
	if still.Len() == 0 {
		return Rest{Gravity: crutchlab.StandardGravity}, false
	}
	return Rest{geom.Mean(imu.Slice(still).Gyr), geom.Norm(geom.Mean(imu.Slice(still).Acc))}, true
}
