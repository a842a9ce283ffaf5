package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// While the tip is planted, the accelerometer can be foretold from the gyroscope. With θ the angle
// turned, u gravity as the sensor feels it, and z the shaft:
//
//	a − ā = k₁·u×θ₁ + k₂·u×θ₂ + u×θ_z + h·(ω̇×z + ω×(ω×z))
//
// where 1 and 2 are the axes across the shaft. Sound sensors give k₁ = k₂ = 1, and h is the IMU's
// height. A wrong range, sign or clock gives another k, which least squares find.
const (
	binS          = 0.04 // samples are averaged over this, against noise and the shaft's rattle
	settleS       = 0.08 // left out after a landing,
	releaseS      = 0.04 // and before a lift-off
	longestPivotS = 6
	leastPivotHz  = 19.5
	groupStances  = 4 // are fitted together
	biasCycles    = 8 // to each side give the gyroscope's bias
)

// What makes a fit a verdict.
const (
	gainTolerance      = 0.15  // of the axis that sweeps most,
	minorGainTolerance = 0.5   // and of the other
	biasDoubtRadS      = 0.006 // the least that may be left of the bias, which widens both
	blurS              = 0.14  // at this sample period, a tremor's lever would be wrong by its whole size
	leastSweepAcc      = 0.12  // m/s² RMS that an axis must explain
	explainedShare     = 0.45  // of the misfit with sound gains, at most, is left with the fitted ones
	gravityTolerance   = 0.12
	tightMisfitAcc     = 0.25 // m/s² RMS; a smaller misfit vouches for the IMU
)

// Pivot is how some consecutive stances bear out the IMU.
type Pivot struct {
	First, Last int     // the stances
	Gain        float64 // how far the gyroscope turns for each degree that the accelerometer shows
	HeightM     float64 // h of the fit
	Gravity     float64 // the size of u, in m/s²
	Wrong       bool    // the sensors contradict each other
	OneAxis     bool    // only the axis that sweeps less is wrong
	Sound       bool    // they agree closely; neither is set when the stances are too rough to tell
}

// sums are the normal equations of one stance or more, for k₁, k₂ and h.
type sums struct {
	xx        [3][3]float64
	xy        [3]float64
	yy        float64
	seconds   float64 // the sum of squares of the time from the middle of the stance
	gravity   r3.Vec  // the sums of a·z and of the lever's part along z, and the number of stances
	bins      float64
	biasDoubt float64 // rad/s
}

func (s *sums) add(o sums) {
	for i := range 3 {
		for j := range 3 {
			s.xx[i][j] += o.xx[i][j]
		}
		s.xy[i] += o.xy[i]
	}
	s.yy += o.yy
	s.seconds += o.seconds
	s.gravity = r3.Add(s.gravity, o.gravity)
	s.bins += o.bins
	s.biasDoubt = max(s.biasDoubt, o.biasDoubt)
}

// misfit is the sum of squared residuals with some coefficients.
func (s *sums) misfit(c [3]float64) float64 {
	total := s.yy
	for i := range 3 {
		total -= 2 * c[i] * s.xy[i]
		for j := range 3 {
			total += c[i] * c[j] * s.xx[i][j]
		}
	}
	return max(total, 0)
}

// Pivots fits each group of consecutive stances. The stances are whole, and in order.
func Pivots(imu series.IMU, stances []signal.Run) []Pivot {
	if len(stances) < 2 || !(1/imu.PeriodS >= leastPivotHz) {
		return nil
	}
	frame, drifts := shaftFrame(imu, stances), cycleDrifts(imu, stances)
	each := make([]sums, len(stances))
	var bias r3.Vec
	var doubt float64
	for k, r := range stances {
		if k%groupStances == 0 {
			middle := k + groupStances/2
			bias, doubt = biasOf(drifts[max(middle-biasCycles, 0):min(middle+biasCycles, len(drifts))])
		}
		each[k] = stanceSums(imu, r, frame, bias)
		each[k].biasDoubt = doubt
	}
	var pivots []Pivot
	blur := imu.PeriodS * imu.PeriodS / (blurS * blurS)
	for first := range len(stances) - 1 {
		if p, ok := fitGroup(each, first, first+1, blur); ok && p.Wrong { // a brief fault is lost in a larger group
			pivots = append(pivots, p)
		}
		if first > 0 && first+groupStances > len(stances) {
			continue
		}
		if p, ok := fitGroup(each, first, min(first+groupStances, len(stances))-1, blur); ok {
			pivots = append(pivots, p)
		}
	}
	return pivots
}

func fitGroup(each []sums, first, last int, blur float64) (Pivot, bool) {
	var group sums
	for _, s := range each[first : last+1] {
		group.add(s)
	}
	p, ok := group.verdict(blur)
	p.First, p.Last = first, last
	return p, ok
}

// shaftFrame returns two axes of the sensor across the shaft, and then that along it.
func shaftFrame(imu series.IMU, stances []signal.Run) [3]r3.Vec {
	var sum r3.Vec
	for _, r := range stances {
		if acc := imu.Acc[(r.From+r.To)/2]; !math.IsNaN(r3.Norm2(acc)) {
			sum = r3.Add(sum, acc)
		}
	}
	shaft := geom.NearestAxis(sum)
	across := r3.Vec{X: shaft.Z, Y: shaft.X, Z: shaft.Y}
	return [3]r3.Vec{across, r3.Cross(shaft, across), shaft}
}

// cycleDrifts returns the mean rate from each mid-stance to the next, less its part about the
// vertical. The crutch leans the same again by then, so what remains is the gyroscope's bias.
func cycleDrifts(imu series.IMU, stances []signal.Run) []r3.Vec {
	drifts := make([]r3.Vec, len(stances)-1)
	for k := range drifts {
		from, to := (stances[k].From+stances[k].To)/2, (stances[k+1].From+stances[k+1].To)/2
		mean := geom.Mean(imu.Gyr[from:max(to, from+1)])
		up := r3.Unit(geom.Mean(imu.Acc[stances[k].From:stances[k].To]))
		drifts[k] = geom.AddScaled(mean, -r3.Dot(mean, up), up)
	}
	return drifts
}

// biasOf returns the median of some drifts, and its standard error.
func biasOf(drifts []r3.Vec) (bias r3.Vec, doubt float64) {
	values := make([]float64, len(drifts))
	median := func(part func(r3.Vec) float64) float64 {
		for i, v := range drifts {
			values[i] = part(v)
		}
		return signal.Median(values)
	}
	bias.X = median(func(v r3.Vec) float64 { return v.X })
	bias.Y = median(func(v r3.Vec) float64 { return v.Y })
	bias.Z = median(func(v r3.Vec) float64 { return v.Z })
	for i, v := range drifts {
		values[i] = geom.Norm(r3.Sub(v, bias))
	}
	const few = 4 // their median lies on one of them, and shows none of their scatter
	if len(drifts) < few {
		return bias, slices.Max(values)
	}
	return bias, signal.Median(values) / math.Sqrt(float64(len(drifts)))
}

// stanceSums is empty for a stance that is too short, too long or incomplete.
func stanceSums(imu series.IMU, r signal.Run, frame [3]r3.Vec, bias r3.Vec) sums {
	const fewestBins = 5
	width := max(imu.Count(binS), 1)
	from, to := r.From+imu.Count(settleS), r.To-imu.Count(releaseS)
	bins := (to - from) / width
	if bins < fewestBins || r.Len() > imu.Count(longestPivotS) || slices.Contains(imu.Doubtful[from:to], true) {
		return sums{}
	}
	acc, rate := make([]r3.Vec, bins), make([]r3.Vec, bins)
	for b := range bins {
		i := from + b*width
		acc[b], rate[b] = geom.Mean(imu.Acc[i:i+width]), r3.Sub(geom.Mean(imu.Gyr[i:i+width]), bias)
	}
	meanAcc, stepS, shaft := geom.Mean(acc), float64(width)*imu.PeriodS, frame[2]
	up := r3.Scale(crutchlab.StandardGravity, r3.Unit(meanAcc))
	rows := make([][4]r3.Vec, bins-2) // the three terms, and what they must explain
	var s sums
	var turned r3.Vec
	var mean [4]r3.Vec
	for b := 1; b < bins-1; b++ {
		turned = geom.AddScaled(turned, stepS, geom.Lerp(rate[b-1], rate[b], 0.5))
		tilt := func(axis r3.Vec) r3.Vec { return r3.Scale(r3.Dot(turned, axis), r3.Cross(up, axis)) }
		push := r3.Scale(1/(2*stepS), r3.Sub(rate[b+1], rate[b-1]))
		lever := r3.Add(r3.Cross(push, shaft), r3.Cross(rate[b], r3.Cross(rate[b], shaft)))
		felt := geom.Lerp(acc[b], geom.Lerp(acc[b-1], acc[b+1], 0.5), 0.5) // smoothed as the difference is
		rows[b-1] = [4]r3.Vec{tilt(frame[0]), tilt(frame[1]), lever, r3.Sub(felt, tilt(shaft))}
		for i, v := range rows[b-1] {
			mean[i] = geom.AddScaled(mean[i], 1/float64(len(rows)), v)
		}
		fromMiddleS := stepS * (float64(b) - float64(bins-1)/2)
		s.seconds += fromMiddleS * fromMiddleS
	}
	s.addRows(rows, mean)
	s.gravity = r3.Vec{X: geom.Norm(meanAcc), Y: r3.Dot(mean[2], shaft), Z: 1}
	if math.IsNaN(s.yy + s.xx[0][0] + s.xx[2][2]) {
		return sums{}
	}
	return s
}

func (s *sums) addRows(rows [][4]r3.Vec, mean [4]r3.Vec) {
	for _, row := range rows {
		for i := range row {
			row[i] = r3.Sub(row[i], mean[i])
		}
		for i := range 3 {
			for j := range 3 {
				s.xx[i][j] += r3.Dot(row[i], row[j])
			}
			s.xy[i] += r3.Dot(row[i], row[3])
		}
		s.yy += r3.Norm2(row[3])
		s.bins++
	}
}

// verdict is false when the stances are too few or sweep too little to say anything. Blur is the share of
// the lever's part that the sampling gets wrong, which a fit can take for a gain.
func (s *sums) verdict(blur float64) (Pivot, bool) {
	const ridge, standardErrors, alikeBins = 1e-6, 3, 2
	major := 0
	if s.xx[1][1] > s.xx[0][0] {
		major = 1
	}
	normal := mat.NewDense(3, 3, slices.Concat(s.xx[0][:], s.xx[1][:], s.xx[2][:]))
	for i := range 3 {
		normal.Set(i, i, normal.At(i, i)+ridge)
	}
	var inverse mat.Dense
	if s.gravity.Z < 2 || inverse.Inverse(normal) != nil {
		return Pivot{}, false
	}
	var fit [3]float64
	for i := range fit {
		fit[i] = inverse.At(i, 0)*s.xy[0] + inverse.At(i, 1)*s.xy[1] + inverse.At(i, 2)*s.xy[2]
	}
	soundHeightM := max(0, (s.xy[2]-s.xx[2][0]-s.xx[2][1])/(s.xx[2][2]+ridge))
	left, withSound := s.misfit(fit), s.misfit([3]float64{1, 1, soundHeightM})
	p := Pivot{Gain: 1 / fit[major], HeightM: fit[2], Gravity: (s.gravity.X - fit[2]*s.gravity.Y) / s.gravity.Z}
	for axis := range 2 {
		tolerance := minorGainTolerance
		if axis == major {
			tolerance = gainTolerance
		}
		tolerance += standardErrors * math.Sqrt(inverse.At(axis, axis)*alikeBins*left/(2*s.bins))
		tolerance += max(biasDoubtRadS, s.biasDoubt) * crutchlab.StandardGravity *
			math.Sqrt(s.seconds/(s.xx[axis][axis]+ridge))
		tolerance += blur * soundHeightM * math.Sqrt(s.xx[2][2]/(s.xx[axis][axis]+ridge))
		sweeps := max(1, fit[axis]*fit[axis])*s.xx[axis][axis] > leastSweepAcc*leastSweepAcc*s.bins
		if sweeps && math.Abs(fit[axis]-1) > tolerance && left < explainedShare*explainedShare*withSound {
			p.Wrong, p.Gain, p.OneAxis = true, 1/fit[axis], axis != major
			if axis == major {
				break
			}
		}
	}
	tight := withSound < tightMisfitAcc*tightMisfitAcc*s.bins
	p.Wrong = p.Wrong || tight && math.Abs(p.Gravity/crutchlab.StandardGravity-1) > gravityTolerance
	p.Sound = !p.Wrong && tight && s.xx[major][major] > leastSweepAcc*leastSweepAcc*s.bins
	return p, true
}

// ClockMayBeWrong reports whether a wrong gain could come from the clock. A clock that runs c
// times too fast gives the gain c and the height c·h. A wrong range gives h/c instead, which clears
// the clock if the height is stated.
func (p Pivot) ClockMayBeWrong(statedHeightM float64) bool {
	const leastGain = 1.15 // or its inverse; otherwise it is the other axis or gravity that is wrong
	off := math.Abs(math.Log(p.Gain))
	if !p.Wrong || !(off > math.Log(leastGain)) || p.OneAxis {
		return false
	}
	return statedHeightM == 0 || !(math.Abs(math.Log(p.HeightM*p.Gain/statedHeightM)) < off)
}
