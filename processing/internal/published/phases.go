// Package published implements the methods of Sesar's thesis and of Sesar et al., Sensors 2019:
// the three-step contact detection, the complementary filter with its distance, and the pitch
// from gyroscope and inclinometer. Force thresholds are in the force's own unit.
package published

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// PhaseParameters are the thresholds of the contact detection, under their published names.
type PhaseParameters struct {
	FMin, HMin   float64 // force over which the crutch is in stance; height of an impact's bump
	TMinS, TMaxS float64 // shortest stance; how far before and after it to look
	AMin         float64 // m/s²: the least impact that is believed over a bump of force
}

const (
	liftAcc        = 0.7 // m/s²: the least departure from gravity that shows that the tip has left the floor
	leastStandingS = 0.3 // a shorter stillness at the start is no stance
	marginS        = 0.15
	onsetSpanS     = 0.02 // over which the change of acceleration is taken
)

// Rough is the first step: the stretches in which the load stays over fmin for at least tmin.
func Rough(load []float64, periodS, fmin, tminS float64) []signal.Run {
	return slices.DeleteFunc(signal.Runs(len(load), func(i int) bool { return load[i] > fmin }),
		func(r signal.Run) bool { return float64(r.Len())*periodS < tminS })
}

// phases holds the signals of the detection.
type phases struct {
	PhaseParameters
	imu    series.IMU
	load   []float64
	excess []float64 // e = |‖a‖ − g|
}

// Phases finds the stances from the load above its unloaded level and the IMU. Rough stances
// between which the tip never moved are one, and standing at either end is a stance too.
func Phases(imu series.IMU, load []float64, p PhaseParameters) []contact.Stance {
	n := len(load)
	d := phases{p, imu, load, make([]float64, n)}
	for i, acc := range imu.Acc {
		d.excess[i] = math.Abs(geom.Norm(acc) - crutchlab.StandardGravity)
	}
	var stances []contact.Stance
	open := contact.Stance{StartS: imu.TimeS[0], OpenStart: true}
	from := 0
	for _, rough := range append(Rough(load, imu.PeriodS, p.FMin, p.TMinS), signal.Run{From: n, To: n}) {
		if lift, ok := d.terminal(from, rough.From); ok {
			open.EndS = imu.TimeS[lift]
			if from > 0 || open.EndS-open.StartS >= max(p.TMinS, leastStandingS) {
				stances = append(stances, open)
			}
			if rough.From == n {
				return stances
			}
			open = contact.Stance{StartS: imu.TimeS[d.initial(lift, rough.From)]}
		}
		from = rough.To
	}
	open.EndS, open.OpenEnd = imu.TimeS[n-1], true
	return append(stances, open)
}

// turningPoint is the second step: the minimum of |rate about y| within tmax of a sample, in the
// direction step and not past limit. Tremor makes many local minima, so it takes the first change
// of sign, or else the least value.
func (d phases) turningPoint(start, limit, step int) int {
	best := start
	for i, left := start, d.imu.Count(d.TMaxS); i != limit && left > 0; left-- {
		i += step
		if math.Abs(d.imu.Gyr[i].Y) < math.Abs(d.imu.Gyr[best].Y) {
			best = i
		}
		if d.imu.Gyr[i].Y < 0 && d.imu.Gyr[i-step].Y >= 0 {
			return i
		}
	}
	return best
}

// margin is how far a search reaches into a rough stance and past a turning point, since a
// smoothed force crosses its threshold late and a shaky crutch turns early.
func (d phases) margin() int { return max(1, d.imu.Count(marginS)) }

// initial is the third step for a landing: the sample before the impact.
func (d phases) initial(lift, rough int) int {
	from := max(min(d.turningPoint(rough, lift, -1), rough-d.margin()), min(lift+d.margin(), rough))
	impact := argMax(d.excess, from, rough+1)
	if d.excess[impact] < d.AMin {
		for i := max(from, 1); i < rough; i++ {
			if d.load[i] > d.load[i-1] && d.load[i]-slices.Min(d.load[i:min(i+d.margin(), rough)+1]) > d.HMin &&
				d.load[i] > 2*d.HMin && d.load[i] >= d.load[i+1] {
				impact = i
				break
			}
		}
	}
	return max(impact-1, lift)
}

// terminal is the third step for a lift-off between two rough stances. It returns where the peak
// of e begins, since ending the stance at its top would cut a tenth off the distance.
func (d phases) terminal(from, to int) (lift int, ok bool) {
	if from >= to {
		return 0, false
	}
	end := min(max(d.turningPoint(from, to-1, 1), from+d.margin())+1, to)
	peak := argMax(d.excess, from, end)
	if d.excess[peak] < liftAcc { // the crutch was unloaded, and stood a while before it moved
		i := slices.IndexFunc(d.excess[from:to], func(e float64) bool { return e > liftAcc })
		if i < 0 {
			return 0, false
		}
		from += i
		peak = argMax(d.excess, from, min(from+d.margin(), to))
	}
	return d.onset(max(from-d.margin(), 0), peak), true
}

// onset returns the sample before the acceleration changes most on its way to a peak.
func (d phases) onset(from, peak int) int {
	span := max(1, d.imu.Count(onsetSpanS))
	best, most := peak, 0.0
	for i := from; i+span <= peak; i++ {
		a, b := d.imu.Acc[i], d.imu.Acc[i+span]
		if change := geom.Norm(geom.AddScaled(b, -1, a)); change > most {
			best, most = i, change
		}
	}
	return best
}

func argMax(values []float64, from, to int) int {
	return from + slices.Index(values[from:to], slices.Max(values[from:to]))
}
