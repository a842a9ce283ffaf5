package contact

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// What makes a swing, and a stance between two.
const (
	movingSpeed = 0.1  // m/s
	swingSpeed  = 0.2  // m/s, reached at some moment
	swingM      = 0.05 // along the tip's path
	slipM       = 0.35 // a shorter move under load is a slip, a knock or a twist
	swingS      = 0.15
	stanceS     = 0.15
	hoverS      = 0.5 // a shorter halt that takes no weight is a hesitation in mid-air
	uprightCos  = 0.5 // a shaft that leans over 60° is lying, or held
	impactAcc   = 3.0 // m/s² between two samples
)

// findStances returns what lies between the swings, judged by the tip's smoothed speed.
func findStances(s *pivot.Smoother, imu series.IMU, loaded []bool) []Stance {
	n := len(imu.TimeS)
	speed := make([]float64, n)
	for i := range speed {
		speed[i] = geom.Norm(s.TipVelocity(i))
	}
	inSwing := make([]bool, n)
	for _, r := range signal.Runs(n, func(i int) bool { return speed[i] > movingSpeed }) {
		if isSwing(r, speed, imu.PeriodS, loaded) {
			copy(inSwing[r.From:], slices.Repeat([]bool{true}, r.Len()))
		}
	}
	halts := slices.DeleteFunc(signal.Runs(n, func(i int) bool { return !inSwing[i] }),
		func(r signal.Run) bool { return !isStance(r, s, imu, loaded) })

	stances := make([]Stance, len(halts))
	for k, r := range halts {
		stance := Stance{imu.TimeS[r.From], imu.TimeS[r.To-1], r.From == 0, r.To == n}
		middle := (r.From + r.To - 1) / 2
		if !stance.OpenStart {
			stance.StartS = min(landing(imu, speedFoot(imu, speed, r.From-1, middle, 1)), imu.TimeS[middle])
		}
		if k > 0 { // at a low rate, the search for the impact can reach back past the lift-off
			stance.StartS = max(stance.StartS, stances[k-1].EndS)
		}
		if !stance.OpenEnd {
			// Trapezoids start the speed's rise half a sample early, which matters at low rates.
			stance.EndS = min(speedFoot(imu, speed, r.To, middle, -1)+max(imu.PeriodS/2-0.005, 0), imu.TimeS[r.To])
		}
		stances[k] = stance
	}
	return stances
}

func isSwing(r signal.Run, speed []float64, periodS float64, loaded []bool) bool {
	mean, _ := signal.MeanSD(speed[r.From:r.To])
	seconds := float64(r.Len()) * periodS
	if loaded != nil && !slices.Contains(loaded[r.From:r.To], false) && mean*seconds < slipM {
		return false
	}
	cutOff := r.From == 0 || r.To == len(speed)
	return slices.Max(speed[r.From:r.To]) >= swingSpeed && (cutOff || seconds >= swingS && mean*seconds >= swingM)
}

func isStance(r signal.Run, s *pivot.Smoother, imu series.IMU, loaded []bool) bool {
	seconds := float64(r.Len()) * imu.PeriodS
	inside := r.From > 0 && r.To < len(imu.TimeS)
	hovers := inside && seconds < hoverS && loaded != nil && !slices.Contains(loaded[r.From:r.To], true)
	upright := r3.Dot(s.Attitude[(r.From+r.To)/2].Rotate(s.Axis), geom.Up) > uprightCos
	return seconds >= stanceS && !hovers && upright && slices.Contains(s.Planted[r.From:r.To], true)
}

// speedFoot follows the flank of a swing's speed down to where it would reach zero. Edge is the
// swing's sample beside the stance, and step points into the stance.
func speedFoot(imu series.IMU, speed []float64, edge, limit, step int) float64 {
	top := edge
	for next := top - step; next >= 0 && next < len(speed) && speed[next] > movingSpeed && speed[top] < 2*movingSpeed; next -= step {
		top = next
	}
	high := min(2*movingSpeed, 0.99*speed[top])
	return signal.Foot(imu.TimeS, speed, top, limit, step, high/2, high, 0.08)
}

// landing moves a time to the start of the impact near it, if there is one: the tip is still
// moving when it hits, and rebounds.
func landing(imu series.IMU, nearS float64) float64 {
	r := signal.Within(imu.TimeS, nearS-0.07-1.2*imu.PeriodS, nearS+0.04+imu.PeriodS/2)
	hardest := 0.0
	for i := r.From; i < r.To; i++ {
		hardest = max(hardest, jolt(imu, i))
	}
	for i := r.From; i < r.To && hardest > impactAcc; i++ {
		if jolt(imu, i) > hardest/2 {
			return (imu.TimeS[i-1] + imu.TimeS[i]) / 2
		}
	}
	return nearS
}
