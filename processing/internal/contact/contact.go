// Package contact finds when a tip is on the ground from the way it moves, and where it stood.
package contact

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Stance is one contact with the ground.
type Stance struct {
	StartS, EndS       float64
	OpenStart, OpenEnd bool // the landing or the lift-off was not seen
}

// Track is the motion of a tip through an unbroken stretch of samples.
type Track struct {
	Stances    []Stance
	FromMotion bool        // the IMU alone placed the stances, so a force can vouch for them
	Attitude   []geom.Quat // nil if the method gives none
	Tip        []r3.Vec    // nil if the method gives none
	Travel     []float64   // the length of the path so far, for a method that reports that as distance
	HeightM    float64     // of the IMU above the tip, as stated or found
}

// Tip says where the IMU sits on the crutch.
type Tip struct {
	Axis    r3.Vec  // up the shaft, in the sensor's frame
	HeightM float64 // 0 when it must be found from the data
}

// The pivot is trusted from settleS after a landing until releaseS before the lift-off.
const (
	settleS  = 0.08
	releaseS = 0.05
)

const (
	latencyS        = 0.002 // the least delay of a digital gyroscope's filter
	guessedHeightSD = 0.1   // m
)

// Follow runs the smoother four times. The first, with no support, finds gravity and so the quiet
// moments. The next two take those as pivots, each sharpening the other, and give the tip's speed
// and so the stances. The last has the stances. Loaded marks the samples that bear weight, and is
// nil without a force signal. Done is called after each run with the fraction finished.
func Follow(ctx context.Context, imu series.IMU, tip Tip, loaded []bool, done func(float64)) (Track, error) {
	const searches, runs = 3, 4
	s := pivot.NewSmoother(imu, pivot.Model{Axis: tip.Axis, HeightM: tip.HeightM, FixedAccBias: true})
	m := motion{s, imu, make([]r3.Vec, len(imu.TimeS))}
	var support []pivot.Support
	for run := range searches {
		if run > 0 {
			m.integrate()
			expectBias(s)
			if run == 1 && tip.HeightM == 0 {
				s.Prior.HeightM, s.Prior.HeightSDM = m.guessHeight(), guessedHeightSD
			}
			support = m.support(loaded)
		}
		if err := s.Run(ctx, support); err != nil {
			return Track{}, err
		}
		done(float64(run+1) / runs)
	}
	stances := findStances(s, imu, loaded)
	if loaded == nil && !walking(s, imu, stances) {
		stances = nil
	}
	s.Prior.FixedAccBias = stances == nil
	expectBias(s)
	if err := s.Run(ctx, pivots(s, imu.TimeS, stances)); err != nil {
		return Track{}, err
	}
	if stances == nil {
		anticipate(s, imu)
	}
	return Track{Stances: stances, FromMotion: true, Attitude: s.Attitude, Tip: s.TipPath(), HeightM: s.HeightM}, nil
}

// expectBias sets what the next run expects of the gyroscope. Gravity shows its bias across the
// shaft well, and that about the shaft hardly at all; the latter is taken to be of the same size.
func expectBias(s *pivot.Smoother) {
	const leastSD = 0.008 // rad/s
	across := geom.AddScaled(s.GyroBias, -r3.Dot(s.GyroBias, s.Axis), s.Axis)
	s.Prior.GyroBias, s.Prior.GyroBiasSD = across, leastSD+geom.Norm(across)/2
}

// pivots marks the core of each stance, but for the moments at which the tip slipped.
func pivots(s *pivot.Smoother, times []float64, stances []Stance) []pivot.Support {
	support := make([]pivot.Support, len(times))
	for _, stance := range stances {
		for core := stance.Core(times); core.From < core.To; core.From++ {
			if geom.Norm(s.TipVelocity(core.From)) < movingSpeed {
				support[core.From] = pivot.Planted
			}
		}
	}
	return support
}

// anticipate turns each attitude on by the least delay that a digital gyroscope's filter has. That
// is nothing at a crutch's pace, but most of the error of a sensor that is spun by hand.
func anticipate(s *pivot.Smoother, imu series.IMU) {
	for i, q := range s.Attitude {
		s.Attitude[i] = q.Mul(geom.Exp(r3.Scale(latencyS, r3.Sub(imu.Gyr[i], s.GyroBias))))
	}
}

// walking reports whether most swings are a crutch's: brief, and with the tip thrown ahead of the
// handle. Without a force, nothing else tells a stance from the pause of a sensor held in the hand.
func walking(s *pivot.Smoother, imu series.IMU, stances []Stance) bool {
	const leastSweep = 0.04 // rad
	steps := 0
	for k := 1; k < len(stances); k++ {
		swing := signal.Within(imu.TimeS, stances[k-1].EndS, stances[k].StartS)
		if swing.Len() == 0 || stances[k].StartS-stances[k-1].EndS > pivot.LongestSwingS {
			continue
		}
		var ahead r3.Vec
		for i := swing.From; i < swing.To; i++ {
			ahead = r3.Add(ahead, s.TipVelocity(i))
		}
		ahead.Z = 0
		lean := r3.Sub(s.Attitude[swing.From].Rotate(s.Axis), s.Attitude[swing.To-1].Rotate(s.Axis))
		if r3.Dot(lean, ahead) > leastSweep*geom.Norm(ahead) {
			steps++
		}
	}
	return steps > 0 && 5*steps >= 3*(len(stances)-1)
}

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
	middle, _ := signal.Locate(times, (s.StartS+s.EndS)/2)
	return signal.Run{From: middle, To: middle + 1}
}

func fill(support []pivot.Support, r signal.Run, value pivot.Support) {
	for i := r.From; i < r.To; i++ {
		support[i] = value
	}
}

// Shaft returns the sensor's axis that points most nearly up on average.
func Shaft(imu series.IMU) r3.Vec {
	var sum r3.Vec
	for _, acc := range imu.Acc {
		if !math.IsNaN(r3.Norm2(acc)) {
			sum = r3.Add(sum, acc)
		}
	}
	return geom.NearestAxis(sum)
}
