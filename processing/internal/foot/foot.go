// Package foot follows a unit on a shoe, in any mounting: where the foot lies flat, when it
// leaves and meets the floor, and how far each stride takes it.
package foot

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

const (
	shortestStrideM = 0.08 // less is a shift of weight or a pivot on the spot
	restMarginS     = 0.25 // how much of a rest the strides beside it take

	// stepS is the smoother's step. The core of a flat is too brief for its usual one.
	stepS = 0.01

	// restSD, in rad/s, is the doubt in a resting shoe's mean rate. Unlike a held crutch it does not sway.
	restSD = 0.001
)

// Stride goes from one flat foot to the next.
type Stride struct {
	signal.Run          // From and To are both samples with the foot flat
	ToeOffS, ContactS   float64
	Advance, DRIAdvance r3.Vec  // by the smoother, and by direct and reverse integration
	Turn                float64 // in radians, positive to the left
	BesideRest          bool    // it starts from standing or ends in it
}

// Walk is one unbroken stretch of a foot's motion. The world's z axis is up; its heading is arbitrary.
type Walk struct {
	Strides       []Stride
	Attitude      []geom.Quat
	Path, DRIPath []r3.Vec
	Tracked       []signal.Run // where the paths hold: from flat to flat, through swings short enough to integrate
	Left          r3.Vec       // the foot's axis of flexion in the sensor's frame; zero without strides
}

// Track follows a foot through samples that have no holes. It fails only on cancellation.
func Track(ctx context.Context, imu series.IMU) (Walk, error) {
	smoother := pivot.NewSmoother(imu, pivot.Model{Axis: geom.Up, RestSD: restSD, StepS: stepS, EvenJolts: true})
	for range 2 { // the second pass knows the gyroscope's bias and the first attitude
		if err := smoother.RunSamples(ctx, supports(imu, smoother.GyroBias)); err != nil {
			return Walk{}, err
		}
	}
	w := Walk{Attitude: smoother.Attitude, Path: smoother.TipPath(nil)}
	flats := w.flats(imu, smoother.Planted)
	longest := longestFlat(imu, flats)
	for i, flat := range flats {
		if i == 0 || imu.TimeS[flat.From]-imu.TimeS[flats[i-1].To-1] > pivot.LongestSwingS {
			w.Tracked = append(w.Tracked, flat)
		} else {
			w.Tracked[len(w.Tracked)-1].To = flat.To
			w.Strides = append(w.Strides, w.stride(imu, flats[i-1], flat, longest))
		}
	}
	w.integrateDRI(imu)
	w.findEvents(imu)
	return w, nil
}

// flats joins the planted runs between which the foot went nowhere.
func (w *Walk) flats(imu series.IMU, planted []bool) []signal.Run {
	var flats []signal.Run
	for _, run := range signal.Runs(len(imu.TimeS), func(i int) bool { return planted[i] }) {
		last := len(flats) - 1
		if last >= 0 && geom.Norm(r3.Sub(w.Path[run.From], w.Path[flats[last].To-1])) < shortestStrideM {
			flats[last].To = run.To
		} else {
			flats = append(flats, run)
		}
	}
	return flats
}

// longestFlat is the number of samples beyond which a flat is a rest, which belongs to no stride.
// It follows the walker, since a slow one dwells for seconds on each foot.
func longestFlat(imu series.IMU, flats []signal.Run) int {
	const usualRatio, leastS, mostS = 2.5, 0.8, 6
	seconds := []float64{0}
	for i := 1; i+1 < len(flats); i++ {
		seconds = append(seconds, float64(flats[i].Len())*imu.PeriodS)
	}
	return imu.Count(min(max(usualRatio*signal.Median(seconds), leastS), mostS))
}

// stride runs between the middles of two flats, or from just inside a rest.
func (w *Walk) stride(imu series.IMU, before, after signal.Run, longest int) Stride {
	s := Stride{ToeOffS: math.NaN(), ContactS: math.NaN()}
	s.From, s.To = (before.From+before.To)/2, (after.From+after.To)/2
	if before.Len() > longest {
		s.From, s.BesideRest = before.To-1-imu.Count(restMarginS), true
	}
	if after.Len() > longest {
		s.To, s.BesideRest = after.From+imu.Count(restMarginS), true
	}
	s.Advance = r3.Sub(w.Path[s.To], w.Path[s.From])
	s.Turn = w.Attitude[s.From].TurnTo(w.Attitude[s.To])
	return s
}
