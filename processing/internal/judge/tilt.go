package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// In the frame that the gyroscope carries along, gravity stays where it is. It is sighted in each third
// of a stance: with R the attitude and h the IMU's height, it is the mean of R·a less h·Δ(R·(ω×z))/Δt.
// A sound IMU sights it in the same place each time, within a stance and across a swing.
const (
	sightsPerStance = 3
	leastSightS     = 0.08
	longestLegS     = 4 // between two sights; over longer, the gyroscope's bias blurs them
	fewestSighted   = 6 // stances
)

// What makes a shift of gravity a verdict.
const (
	steadyShiftDeg  = 0.6  // a tip whose usual shift in stance is larger slips, and cannot be judged so
	calmShiftDeg    = 1.75 // a lapse exceeds this by so many
	usualShifts     = 5    // times the median of the shifts round it
	leastSweptShare = 0.3  // of a lapse: what a gyroscope with a quarter of its gain still turns
	nearShifts      = 18   // to each side are round it
)

// A shift is the turn that gravity seems to make from one sight to the next.
type shift struct {
	turn, lever r3.Vec  // in radians; the lever's for each metre of height
	swept       float64 // the radians by which the gyroscope tilted
	first, last int     // the stances of the two sights
	follows     bool    // its first sight is the last of the shift before

	up        r3.Vec       // the first sight
	attitudes [2]geom.Quat // in the middle of each sight
	seconds   float64      // between those
}

func (s shift) degrees() float64 { return geom.Norm(s.turn) * geom.Degrees }

// Lapses returns the stretches in which gravity moves far more than in the steps round them, as when a
// gain is wrong for a step or two. Each reaches to the calm stances on its sides. Stances are in order.
// If the crutch may ride in a car, gravity may move in a stand or while the gyroscope hardly turns.
func Lapses(imu series.IMU, stances []signal.Run, rides bool) []signal.Run {
	shifts := shiftsOf(imu, stances, biasCycles)
	var lapses []signal.Run
	for k, s := range shifts {
		stands := s.first == s.last && stances[s.first].Len() > imu.Count(longestLegS)
		turned := !stands && s.swept > leastSweptShare*geom.Norm(s.turn)
		if s.degrees() > calmShiftDeg && (turned || !rides) && lasts(shifts, k) && standsOut(shifts, k) {
			reach := imu.Count(longestLegS)
			r := signal.Run{
				From: max(stances[s.first].To-reach, 0), To: min(stances[s.last].From+reach, len(imu.TimeS)),
			}
			if before, found := calmStance(shifts, k, -1); found {
				r.From = stances[before].To - 1
			}
			if after, found := calmStance(shifts, k, 1); found {
				r.To = stances[after].From + 1
			}
			lapses = append(lapses, r)
		}
	}
	return signal.Merged(lapses)
}

// calmStance finds the nearest other stance, before a shift or after it, through which gravity stays.
func calmStance(shifts []shift, k, step int) (stance int, found bool) {
	for j := k + step; j > 0 && j < len(shifts) && max(j-k, k-j) <= nearShifts; j += step {
		a, b := shifts[j-1], shifts[j]
		other := b.last < shifts[k].first || b.last > shifts[k].last
		if other && a.first == b.last && max(a.degrees(), b.degrees()) < calmShiftDeg {
			return b.last, true
		}
	}
	return 0, false
}

// lasts reports whether a shift is undone by neither of its neighbours. One that is comes from a single
// false sight, in which the tip slipped or had not settled.
func lasts(shifts []shift, k int) bool {
	if !shifts[k].follows || k+1 == len(shifts) || !shifts[k+1].follows {
		return false
	}
	turn := shifts[k].turn
	return min(geom.Norm(r3.Add(turn, shifts[k-1].turn)), geom.Norm(r3.Add(turn, shifts[k+1].turn))) > geom.Norm(turn)/2
}

// standsOut reports whether a shift is far larger than its like round it, on a tip that stands steadily.
func standsOut(shifts []shift, k int) bool {
	var inStance, inSwing []float64
	for _, s := range shifts[max(k-nearShifts, 0):min(k+nearShifts+1, len(shifts))] {
		if s.first == s.last {
			inStance = append(inStance, s.degrees())
		} else {
			inSwing = append(inSwing, s.degrees())
		}
	}
	steadyDeg := signal.Median(inStance)
	usualDeg := steadyDeg
	if shifts[k].first != shifts[k].last {
		usualDeg = max(steadyDeg, signal.Median(inSwing))
	}
	steady := len(inSwing) >= fewestSighted-1 && steadyDeg < steadyShiftDeg
	return steady && shifts[k].degrees() > calmShiftDeg+usualShifts*usualDeg
}

// shiftsOf lists the shifts, less the lever at the height that most of them show. The gyroscope's bias is
// taken from so many cycles to each side.
func shiftsOf(imu series.IMU, stances []signal.Run, cycles int) (shifts []shift) {
	if len(stances) < fewestSighted || !(1/imu.PeriodS >= leastPivotHz) {
		return nil
	}
	shaft, drifts := shaftFrame(imu, stances)[2], cycleDrifts(imu, stances)
	var last signal.Run
	var lastStance int
	var follows bool
	var heights []float64
	for k, stance := range stances {
		bias, _ := biasOf(drifts[max(k-cycles, 0):min(k+cycles, len(drifts))])
		for _, sight := range sightsOf(imu, stance) {
			leg := signal.Run{From: last.From, To: sight.To}
			seen := last.Len() > 0 && imu.TimeS[leg.To]-imu.TimeS[leg.From] < longestLegS && unbroken(imu, leg)
			if seen {
				s := shiftBetween(imu, last, sight, shaft, bias)
				s.first, s.last, s.follows = lastStance, k, follows
				shifts, heights = append(shifts, s), append(heights, r3.Dot(s.turn, s.lever)/r3.Norm2(s.lever))
			}
			last, lastStance, follows = sight, k, seen
		}
	}
	heightM := max(signal.Median(heights), 0)
	for k, s := range shifts {
		shifts[k].turn = geom.AddScaled(s.turn, -heightM, s.lever)
	}
	return shifts
}

// unbroken reports whether no sample of a stretch is lost, filled in or clipped.
func unbroken(imu series.IMU, r signal.Run) bool {
	const jitter = 1.05
	return imu.TimeS[r.To]-imu.TimeS[r.From] < float64(r.Len()+1)*imu.PeriodS*jitter &&
		!slices.Contains(imu.Doubtful[r.From:r.To], true) &&
		!slices.ContainsFunc(imu.Gyr[r.From:r.To+1], func(rate r3.Vec) bool { return math.IsNaN(rate.X) })
}

// sightsOf cuts a stance in thirds. A stand is sighted only at its ends.
func sightsOf(imu series.IMU, stance signal.Run) []signal.Run {
	const longestSightS = 0.6
	from, to := stance.From+imu.Count(settleS), stance.To-max(imu.Count(releaseS), 1)
	width := min((to-from)/sightsPerStance, imu.Count(longestSightS))
	if width < max(imu.Count(leastSightS), 2) {
		return nil
	}
	middle := (from + to - width) / 2
	return []signal.Run{{From: from, To: from + width}, {From: middle, To: middle + width}, {From: to - width, To: to}}
}

func shiftBetween(imu series.IMU, first, second signal.Run, shaft, bias r3.Vec) shift {
	attitude, at := geom.Exp(r3.Vec{}), first.From
	var swept r3.Vec
	advance := func() {
		rate := r3.Sub(geom.Lerp(imu.Gyr[at], imu.Gyr[at+1], 0.5), bias)
		swept = geom.AddScaled(swept, imu.PeriodS, rate)
		attitude, at = attitude.Mul(geom.Exp(r3.Scale(imu.PeriodS, rate))), at+1
	}
	speed := func() r3.Vec { return attitude.Rotate(r3.Cross(r3.Sub(imu.Gyr[at], bias), shaft)) }
	sight := func(r signal.Run) (up, lever r3.Vec, middle geom.Quat) {
		for at < r.From {
			advance()
		}
		before := speed()
		for at < r.To {
			if at == (r.From+r.To)/2 {
				middle = attitude
			}
			up = geom.AddScaled(up, 0.5, attitude.Rotate(imu.Acc[at]))
			advance()
			up = geom.AddScaled(up, 0.5, attitude.Rotate(imu.Acc[at]))
		}
		return r3.Unit(up), r3.Scale(1/(imu.PeriodS*geom.Norm(up)), r3.Sub(speed(), before)), middle
	}
	up1, lever1, middle1 := sight(first)
	up2, lever2, middle2 := sight(second)
	return shift{
		turn: r3.Cross(up1, up2), lever: r3.Cross(up1, r3.Sub(lever2, lever1)), swept: geom.Norm(r3.Cross(up1, swept)),
		up: up1, attitudes: [2]geom.Quat{middle1, middle2},
		seconds: imu.PeriodS * float64(second.From+second.To-first.From-first.To) / 2,
	}
}
