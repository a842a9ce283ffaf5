// Package contact finds when a tip is on the ground from the way it moves, and where it stood.
// [Fit] learns the constants of a crutch from some of its steps, and [Crutch.Follow] then follows it.
package contact

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Stance is one contact with the ground.
type Stance struct {
	StartS, EndS       float64
	OpenStart, OpenEnd bool // the landing or the lift-off was not seen

	// The variances, in m², of the random error of the step that led here. Only the smoother sets them.
	StepVariance, ClimbVariance float64
	// The level speed that the samples of its swing leave unexplained, and the deviation expected of that.
	MissMS, MissSD float64
}

// Track is what a method found in an unbroken stretch of samples.
type Track struct {
	Stances     []Stance
	FromMotion  bool      // the IMU alone placed the stances, so a force can vouch for them
	HasAttitude bool      // the method wrote the angles of its [Poses]
	HasPath     bool      // and the positions
	Travel      []float64 // the length of the path so far, for a method that reports that as distance
}

// The pivot is trusted from settleS after a landing until releaseS before the lift-off.
const (
	settleS  = 0.08
	releaseS = 0.05
)

// LongestSwingS is the longest time between two stances over which a step is measured.
const LongestSwingS = 5.0

// Core returns the samples of a stance at which the tip is surely at rest: at least one.
func (s Stance) Core(times []float64) signal.Run {
	start, end := s.StartS+settleS, s.EndS-releaseS
	if s.OpenStart {
		start = s.StartS
	}
	if s.OpenEnd {
		end = s.EndS
	}
	if core := signal.Within(times, start, end); core.Len() > 0 {
		return core
	}
	middle, _ := signal.Locate(times, s.middleS())
	return signal.Run{From: middle, To: middle + 1}
}

func (s Stance) middleS() float64 { return (s.StartS + s.EndS) / 2 }

// walkingRate, in rad/s, is more than the bias of a gyroscope and less than the swing of a crutch.
const walkingRate = 0.3

// Shaft returns the sensor's axis that points most nearly up while it moves, so that a crutch which
// lies on the floor for most of a recording does not mislead. One that never moves goes by its rest.
func Shaft(imu series.IMU) r3.Vec { return ShaftIn(imu, []signal.Run{{To: len(imu.Acc)}}) }

// ShaftIn is [Shaft] by some stretches alone.
func ShaftIn(imu series.IMU, stretches []signal.Run) r3.Vec {
	const restShare = 0.001 // the weight of a sample at rest
	var sum r3.Vec
	for _, r := range stretches {
		for i := r.From; i < r.To; i += max(1, imu.Count(averageS)) {
			acc, rate := imu.Acc[i], r3.Norm2(imu.Gyr[i])
			switch {
			case math.IsNaN(r3.Norm2(acc)):
			case rate > walkingRate*walkingRate:
				sum = r3.Add(sum, acc)
			default:
				sum = geom.AddScaled(sum, restShare, acc)
			}
		}
	}
	return geom.NearestAxis(sum)
}
