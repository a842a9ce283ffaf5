package mocap

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

const (
	mostSlipM      = 0.015 // by which a marker that is fixed to the crutch may wander
	leastPivotRad  = 0.02  // the RMS turn in stance that shows where the tip is
	plantedMS      = 0.1   // a slower tip is on the floor
	longestCrutchM = 1.4
	mostDoubtM     = 0.1
	leastContactS  = 0.15
	leastStrideM   = 0.03 // two stops nearer to each other are one contact
)

// Contact is one stay of the tip on the floor. A start or an end that was not seen is NaN.
type Contact struct {
	StartS, EndS float64
	FromS, ToS   float64 // the part that was seen
	At           r3.Vec  // in the laboratory; NaN from a force plate
	Doubt        r3.Vec  // [Tip.Doubt], as it lay in the laboratory
}

// Tip is the crutch's tip in a track's frame.
type Tip struct {
	At r3.Vec
	// Doubt is how far it may lie either way along the axis that the planted crutch turns about most.
	// Turning about an axis cannot show where on that axis the tip is.
	Doubt r3.Vec
}

// OffLine returns how far the tip lies, at the least, from the line through two points.
func (t Tip) OffLine(from, to r3.Vec) float64 {
	along := r3.Unit(r3.Sub(to, from))
	off, doubt := r3.Cross(r3.Sub(t.At, from), along), r3.Cross(t.Doubt, along)
	share := max(-1, min(1, r3.Dot(off, doubt)/(r3.Norm2(doubt)+1e-12)))
	return r3.Norm(geom.AddScaled(off, -share, doubt))
}

func (t Track) known(i int) bool { return !math.IsNaN(t.Q[i].Real + t.P[i].X + t.P[i].Y + t.P[i].Z) }

// Pivot finds the point of the track's frame that stays put during some stretches of its time,
// which is the tip. It minimises Σ‖p + R·d − c‖², with a c for each stretch.
func (t Track) Pivot(planted [][2]float64) (Tip, bool) {
	var design, target []float64
	for _, stretch := range planted {
		var rows [][3]r3.Vec
		var origins []r3.Vec
		var meanRows [3]r3.Vec
		for run := signal.Within(t.T, stretch[0], stretch[1]); run.From < run.To; run.From++ {
			if t.known(run.From) {
				rows, origins = append(rows, geom.Quat(t.Q[run.From]).Rows()), append(origins, t.P[run.From])
			}
		}
		for _, r := range rows {
			for axis := range r {
				meanRows[axis] = geom.AddScaled(meanRows[axis], 1/float64(len(rows)), r[axis])
			}
		}
		meanOrigin := geom.Mean(origins)
		for i, r := range rows {
			moved := r3.Sub(meanOrigin, origins[i])
			target = append(target, moved.X, moved.Y, moved.Z)
			for axis := range r {
				turned := r3.Sub(r[axis], meanRows[axis])
				design = append(design, turned.X, turned.Y, turned.Z)
			}
		}
	}
	samples := float64(len(target) / 3)
	if samples < 10 || mat.NewVecDense(len(design), design).Norm(2) < leastPivotRad*math.Sqrt(2*samples) {
		return Tip{}, false
	}
	// A crutch that only pitches leaves the tip's place along that axis open: keep it near the origin.
	pull := 0.001 * math.Sqrt(samples)
	design, target = append(design, pull, 0, 0, 0, pull, 0, 0, 0, pull), append(target, 0, 0, 0)
	a, b := mat.NewDense(len(target), 3, design), mat.NewVecDense(len(target), target)
	var d mat.VecDense
	if d.SolveVec(a, b) != nil {
		return Tip{}, false
	}
	var left mat.VecDense
	var svd mat.SVD
	var axes mat.Dense
	left.MulVec(a, &d)
	left.SubVec(&left, b)
	if !svd.Factorize(a, mat.SVDThinV) {
		return Tip{}, false
	}
	svd.VTo(&axes)
	// What the fit leaves is a rolling ferrule as much as noise, so it does not average out.
	doubtM := min(mostDoubtM, left.Norm(2)/svd.Values(nil)[2])
	tip := Tip{
		At:    r3.Vec{X: d.AtVec(0), Y: d.AtVec(1), Z: d.AtVec(2)},
		Doubt: r3.Scale(doubtM, r3.Vec{X: axes.At(0, 2), Y: axes.At(1, 2), Z: axes.At(2, 2)}),
	}
	return tip, r3.Norm(tip.At) < longestCrutchM && t.staysPut(tip.At, planted)
}

// staysPut reports whether a point of the frame stands still through most of some stretches. A body
// that glides along as it turns has a best point too, but that one does not.
func (t Track) staysPut(point r3.Vec, planted [][2]float64) bool {
	const mostShare = 0.85
	_, speed := t.follow(point)
	var speeds []float64
	for _, stretch := range planted {
		run := signal.Within(t.T, stretch[0], stretch[1])
		speeds = append(speeds, speed.V[run.From:run.To]...)
	}
	return signal.Quantiles(speeds, mostShare)[0] < plantedMS
}

// follow returns the path of a point of the frame, and its speed.
func (t Track) follow(point r3.Vec) (path vectors, speed match.Signal) {
	const overS = 0.04
	path = newVectors(t.T, func(i int) r3.Vec { return r3.Add(t.P[i], t.Q[i].Rotate(point)) })
	return path, vectors{path[0].Slope(overS), path[1].Slope(overS), path[2].Slope(overS)}.length()
}

// Local returns where a path, on the track's times, lies in the track's frame. It gives false unless
// the path is fixed there.
func (t Track) Local(path []r3.Vec) (r3.Vec, bool) {
	local := newVectors(t.T, func(i int) r3.Vec { return inverse(t.Q[i]).Rotate(r3.Sub(path[i], t.P[i])) })
	centre := r3.Vec{X: signal.Median(local[0].V), Y: signal.Median(local[1].V), Z: signal.Median(local[2].V)}
	misses := make([]float64, len(t.T))
	for i := range misses {
		misses[i] = r3.Norm(r3.Sub(local.at(i), centre))
	}
	return centre, signal.Quantiles(misses, 0.9)[0] < mostSlipM
}

// Contacts finds where the tip stands still.
func (t Track) Contacts(tip Tip) []Contact {
	path, speed := t.follow(tip.At)
	middle := func(r signal.Run) r3.Vec {
		return r3.Vec{
			X: signal.Median(path[0].V[r.From:r.To]), Y: signal.Median(path[1].V[r.From:r.To]),
			Z: signal.Median(path[2].V[r.From:r.To]),
		}
	}
	var stops []signal.Run
	for _, r := range signal.Runs(len(t.T), func(i int) bool { return speed.V[i] < plantedMS }) {
		last := len(stops) - 1
		if last >= 0 && r3.Norm(r3.Sub(middle(r), middle(stops[last]))) < leastStrideM {
			stops[last].To = r.To
		} else {
			stops = append(stops, r)
		}
	}
	var contacts []Contact
	for _, r := range stops {
		c := Contact{FromS: t.T[r.From], ToS: t.T[r.To-1], At: middle(r)}
		c.Doubt = t.Q[r.From].Rotate(tip.Doubt)
		c.StartS, c.EndS = crossing(speed, r.From, -1), crossing(speed, r.To-1, 1)
		if c.ToS-c.FromS >= leastContactS {
			contacts = append(contacts, c)
		}
	}
	return contacts
}

// crossing is when the speed passes that of a planted tip, next to a sample under it. It is NaN at a gap or an end.
func crossing(speed match.Signal, i, step int) float64 {
	next := i + step
	if next < 0 || next >= len(speed.T) {
		return math.NaN()
	}
	return speed.T[i] + (speed.T[next]-speed.T[i])*(plantedMS-speed.V[i])/(speed.V[next]-speed.V[i])
}
