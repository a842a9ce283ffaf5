package validation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/reading"
	"crutchlab/processing/internal/signal"
)

// onTrial reads values at the result's times.
func (c *comparison) onTrial(times, values []float64) []float64 {
	if values == nil {
		return signal.Unknown(len(c.TimeS))
	}
	s := match.Signal{T: times, V: values}
	return s.Sample(c.TimeS, match.Clock{}, s.MaxGap())
}

func (c *comparison) compareAngles(method gait.Method, times, pitch, roll []float64) MethodErrors {
	m := MethodErrors{Method: method, Cycles: []CycleErrors{}}
	m.PitchDeg, m.RollDeg = c.onTrial(times, pitch), c.onTrial(times, roll)
	pitchError := func(i int) float64 { return m.PitchDeg[i] - c.PitchDeg[i] }
	rollError := func(i int) float64 { return math.Remainder(m.RollDeg[i]-c.RollDeg[i], 360) }
	tiltError := func(i int) float64 {
		chord := r3.Norm(r3.Sub(mocap.Up(m.PitchDeg[i], m.RollDeg[i]), mocap.Up(c.PitchDeg[i], c.RollDeg[i])))
		return 2 * math.Asin(min(1, chord/2)) * geom.Degrees
	}
	over := func(rows []int, least int) AngleErrors {
		rms := func(errorAt func(int) float64) crutchlab.Value {
			if e := summarise(len(rows), func(i int) float64 { return errorAt(rows[i]) }); e.Count >= least {
				return e.RMS
			}
			return crutchlab.Unknown()
		}
		return AngleErrors{rms(pitchError), rms(rollError), rms(tiltError)}
	}
	all := make([]int, len(c.TimeS))
	for i := range all {
		all[i] = i
	}
	var straight []int
	for _, cycle := range c.first.Cycles {
		from, _ := slices.BinarySearch(c.TimeS, cycle.ICS)
		to, _ := slices.BinarySearch(c.TimeS, cycle.EndS)
		flags := append([]gait.Flag{}, cycle.Flags...)
		m.Cycles = append(m.Cycles, CycleErrors{cycle.ICS, cycle.EndS, flags, over(all[from:to], (to-from+1)/2)})
		if !slices.Contains(flags, gait.FlagTurn) {
			straight = append(straight, all[from:to]...)
		}
	}
	m.AngleErrors, m.WithoutTurns = over(all, 1), over(straight, 1)
	m.Pitch, m.Roll = summarise(len(all), pitchError), summarise(len(all), rollError)
	return m
}

func (c *comparison) addBaselines() {
	add := func(method gait.Method, times []float64, attitudes []geom.Quat) {
		pitch, roll := make([]float64, len(attitudes)), make([]float64, len(attitudes))
		for i, q := range attitudes {
			pitch[i], roll[i] = mocap.Lean(q.Unit().Rows()[2])
		}
		m := c.compareAngles(method, times[:len(attitudes)], pitch, roll)
		if m.PitchRMSDeg.Known() {
			c.compareContacts(&m, nil)
			m.Contacts, m.Missed, m.DistanceErrorPercent = nil, 0, crutchlab.Unknown()
			c.Baselines = append(c.Baselines, m)
		}
	}
	if q := c.tip.Vector(crutchlab.Quat); q != nil {
		var times []float64
		var attitudes []geom.Quat
		for i, t := range c.tip.TimeS {
			if !math.IsNaN(q[0][i] + q[1][i] + q[2][i] + q[3][i]) {
				times = append(times, t)
				attitudes = append(attitudes, geom.Quat{Real: q[0][i], Imag: q[1][i], Jmag: q[2][i], Kmag: q[3][i]})
			}
		}
		add(Device, times, attitudes)
	}
	if imu, ok := c.inertial(); ok {
		add(Gyroscope, imu.T, integrated(imu))
	}
}

func (c *comparison) inertial() (mocap.Inertial, bool) {
	times, vectors := reading.CompleteRows(c.tip.TimeS, c.tip.Vector(crutchlab.Acc), c.tip.Vector(crutchlab.Gyr))
	return mocap.Inertial{T: times, Acc: vectors[0], Gyr: vectors[1]}, vectors[0] != nil && vectors[1] != nil
}

// integrated follows the attitude by the gyroscope alone, from the first rest up to the first long gap.
// Without a rest it gives nothing, since neither the start nor the bias is known.
func integrated(imu mocap.Inertial) []geom.Quat {
	const blockS, stillRadS, longestGapS = 0.25, 0.03, 0.25
	block := func(k int) []r3.Vec {
		r := signal.Within(imu.T, imu.T[0]+float64(k)*blockS, imu.T[0]+float64(k+1)*blockS)
		return imu.Gyr[r.From:r.To]
	}
	blocks := 1
	for r3.Norm(r3.Sub(geom.Mean(block(blocks)), geom.Mean(block(0)))) < stillRadS {
		blocks++
	}
	if blocks < 3 {
		return nil
	}
	rest := signal.Within(imu.T, imu.T[0], imu.T[0]+float64(blocks-1)*blockS).To // the last may hold the first motion
	bias, q := geom.Mean(imu.Gyr[:rest]), geom.Levelled(geom.Mean(imu.Acc[:rest]))
	attitudes := []geom.Quat{q}
	for i := 1; i < len(imu.T) && imu.T[i]-imu.T[i-1] <= longestGapS; i++ {
		rate := r3.Sub(geom.Lerp(imu.Gyr[i-1], imu.Gyr[i], 0.5), bias)
		q = q.Mul(geom.Exp(r3.Scale(imu.T[i]-imu.T[i-1], rate)))
		attitudes = append(attitudes, q)
	}
	return attitudes
}

// compareRates sets the gyroscope against the turning of the reference, at the IMU's times.
func (c *comparison) compareRates(imu mocap.Inertial, reference []r3.Vec) {
	const smoothingS, leastTurningDegS = 0.1, 5
	for axis, name := range []string{"x", "y", "z"} {
		smooth := func(rates []r3.Vec) []float64 {
			s := match.Signal{T: imu.T, V: make([]float64, len(rates))}
			for i, v := range rates {
				s.V[i] = [3]float64{v.X, v.Y, v.Z}[axis]*geom.Degrees + 0*reference[i].X // both lack the same samples
			}
			return c.onTrial(imu.T, s.Smoothed(smoothingS).V)
		}
		r := RateErrors{
			Axis: name, Gain: crutchlab.Unknown(), GyroscopeDegS: smooth(imu.Gyr),
			ReferenceDegS: smooth(reference),
		}
		r.Error = summarise(len(c.TimeS), func(i int) float64 { return r.GyroscopeDegS[i] - r.ReferenceDegS[i] })
		xs := slices.DeleteFunc(slices.Clone(r.ReferenceDegS), math.IsNaN)
		ys := slices.DeleteFunc(slices.Clone(r.GyroscopeDegS), math.IsNaN)
		// Noise in the reference flattens the slope by its share of the variance: here by 1% at most.
		if _, sd := signal.MeanSD(xs); len(xs) == len(ys) && sd > leastTurningDegS {
			bias, gain := stat.LinearRegression(xs, ys, nil, false)
			if stat.RSquared(xs, ys, nil, bias, gain) > 0.99 {
				r.Gain = crutchlab.Value(gain)
			}
		}
		c.Rates = append(c.Rates, r)
	}
}

// noteOffset tells of angles whose zero is not the crutch's. Unlike markers, they are not aligned.
func (v *Result) noteOffset() {
	const mostOffsetDeg = 2
	own := v.Methods[0]
	offset := func(own, reference []float64) bool {
		return math.Abs(signal.Median(floats.SubTo(make([]float64, len(own)), own, reference))) > mostOffsetDeg
	}
	if v.Rotation == nil && (offset(own.PitchDeg, v.PitchDeg) || offset(own.RollDeg, v.RollDeg)) {
		v.warn(warning.OffsetReference.New(mostOffsetDeg))
	}
}

func (v *Result) noteCoverage() {
	const wholeShare = 0.9
	known := len(slices.DeleteFunc(slices.Clone(v.PitchDeg), math.IsNaN))
	v.ComparedS = crutchlab.Value(float64(known) * match.Signal{T: v.TimeS}.Period())
	if share := float64(known) / float64(len(v.TimeS)); share < wholeShare {
		v.warn(warning.PartialReference.New(100*share, mocap.LongestFillS))
	}
}
