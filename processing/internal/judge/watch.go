package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

const (
	watchSamples = 2048
	watchStepS   = 0.008 // samples that come closer are skipped, so the watch spans 16 s or more
	watchGapS    = 0.35  // a longer pause empties it
	grossGain    = 1.4   // or its inverse; a few cycles give the bias too roughly to tell less
	recentS      = 1.0   // a stretch that ended longer ago is over
)

// Sample is one row of a crutch, with what the live estimator made of it. What is missing is NaN.
type Sample struct {
	TimeS           float64
	Acc, Gyr        r3.Vec
	Load            float64 // above the unloaded level
	Loaded, Planted bool    // by the force, and by the IMU
}

// Watch keeps the last seconds of a crutch's samples, so that they can be judged during the walk.
type Watch struct {
	ring  [watchSamples]Sample
	count int // since it was last emptied
}

// Faults are what is wrong with the sensors now.
type Faults struct {
	Frozen    string  // the IMU's stuck axis, or "IMU" for all
	Gain      float64 // the gyroscope's, if it contradicts the accelerometer; else 0
	Unplanted bool    // the force shows steps in which the IMU sees no planted tip
	FlatForce bool    // the force does not change with the steps
}

// IMU reports whether any of the faults is the IMU's.
func (f Faults) IMU() bool { return f.Frozen != "" || f.Gain != 0 || f.Unplanted }

// Add takes the next sample. It allocates nothing.
func (w *Watch) Add(s Sample) {
	if w.count > 0 {
		step := s.TimeS - w.ring[(w.count-1)%watchSamples].TimeS
		if step < 0 || step > watchGapS {
			w.count = 0
		} else if step < watchStepS {
			return
		}
	}
	w.ring[w.count%watchSamples] = s
	w.count++
}

// Judge applies the tests of a whole recording to the samples that it holds.
func (w *Watch) Judge() Faults {
	const fewest = 10
	n := min(w.count, watchSamples)
	if n < fewest {
		return Faults{}
	}
	at := func(i int) *Sample { return &w.ring[(w.count-n+i)%watchSamples] }
	imu := series.IMU{
		PeriodS: (at(n-1).TimeS - at(0).TimeS) / float64(n-1),
		Acc:     make([]r3.Vec, n), Gyr: make([]r3.Vec, n), Doubtful: make([]bool, n),
	}
	times, load := make([]float64, n), make([]float64, n)
	for i := range n {
		times[i], imu.Acc[i], imu.Gyr[i], load[i] = at(i).TimeS, at(i).Acc, at(i).Gyr, at(i).Load
	}
	signal.Bridge(times, load, watchGapS)
	whole := func(test func(i int) bool) []signal.Run {
		return slices.DeleteFunc(signal.Runs(n, test), func(r signal.Run) bool { return r.From == 0 || r.To == n })
	}
	loadings := whole(func(i int) bool { return at(i).Loaded })
	planted := whole(func(i int) bool { return at(i).Planted })
	var f Faults
	if !imu.Has(n - 1) {
		return f
	}
	f.Frozen = frozenNow(imu, loadings)
	f.FlatForce = flatNow(imu, load, planted)
	stances := planted
	if len(loadings) > 1 {
		stances = loadings // a wrong IMU finds wrong stances
	}
	f.Gain = wrongGainNow(imu, stances)
	if len(loadings) >= groupStances && !f.FlatForce {
		recent := signal.Run{From: loadings[len(loadings)-groupStances].From, To: n}
		f.Unplanted = inside(planted, recent) < groupStances/2
	}
	return f
}

func frozenNow(imu series.IMU, loadings []signal.Run) string {
	for _, f := range FrozenIMU(imu, func(r signal.Run) bool { return inside(loadings, r) >= 2 }) {
		if f.To >= len(imu.Acc)-imu.Count(recentS) && f.Channel == "" {
			return "IMU"
		} else if f.To >= len(imu.Acc)-imu.Count(recentS) {
			return f.Channel
		}
	}
	return ""
}

// flatNow reports whether the force is level, although the crutch swings and either it shows a
// load or the tip has been planted twice.
func flatNow(imu series.IMU, load []float64, stances []signal.Run) bool {
	const leastShare, mostShare, stuckShare = 0.001, 0.02, 0.3 // of the greatest load
	if slices.ContainsFunc(load, math.IsNaN) {
		return false
	}
	peak := slices.Max(load) - min(slices.Min(load), 0)
	noise := max(force.Noise(load), force.SlowNoise(load, imu.PeriodS), leastShare*peak)
	dead := noise > mostShare*peak // there is nothing but noise to compare with
	flats := FlatForce(load, imu.PeriodS, noise)
	if len(flats) == 0 {
		return false
	}
	last := flats[len(flats)-1]
	stuck := !dead && load[last.To-1] > stuckShare*peak && peak > 0
	return last.To >= len(load)-imu.Count(recentS) && Swings(imu, last) > 0 && (stuck || inside(stances, last) >= 2)
}

func wrongGainNow(imu series.IMU, stances []signal.Run) float64 {
	for _, p := range Pivots(imu, stances) {
		gross := !p.OneAxis && !(math.Abs(math.Log(p.Gain)) < math.Log(grossGain))
		if p.Wrong && gross && p.Last == len(stances)-1 && p.Last-p.First+1 == groupStances {
			return p.Gain
		}
	}
	return 0
}

// inside counts the runs that lie wholly in another.
func inside(runs []signal.Run, outer signal.Run) int {
	count := 0
	for _, r := range runs {
		if r.From >= outer.From && r.To <= outer.To {
			count++
		}
	}
	return count
}
