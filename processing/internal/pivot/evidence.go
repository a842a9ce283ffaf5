package pivot

import (
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// Evidence is what runs of the smoother say of the constants, and how their results hang on them.
// That of several stretches adds up.
//
// It is Friedland's two-stage filter. The filter takes the constants as right. If they are off by c,
// each of its residuals is e·c plus white noise, and e follows from the filter's own gains.
type Evidence struct {
	Information Square    // Σ e·eᵀ/variance
	Pull        Constants // Σ e·residual/variance

	// The errors that each constant leaves in the summed travel and climb, and the travel that they are of.
	Travel, Climb Constants
	TravelM       float64

	// Pitch and Roll sum s·sᵀ over the Pivots, where s is the error that each constant leaves in the angle.
	// TiltVariance sums the filter's own variance there.
	Pitch, Roll  Square
	TiltVariance float64
	Pivots       int

	// LandingSquares sums the squared residuals of the level velocity at Landings, each over its variance.
	LandingSquares float64
	Landings       int
}

// total follows the error of a velocity's integral through the filter, as one more state would.
type total struct {
	cross  vector // its covariance with the states
	errors *Constants
}

// weighing carries the states' errors along the tape.
type weighing struct {
	*Evidence
	s       *Smoother
	results bool          // the totals are followed
	errors  [Count]vector // what a unit of each constant has left in the states
	totals  [2]total      // travel and climb
}

// Weigh adds the evidence of the last run, which had these holds and a fixed accelerometer bias.
// How the results hang on the constants costs as much again, and is left out unless asked for.
func (s *Smoother) Weigh(holds []Hold, into *Evidence, results bool) {
	const settledPivots = 25 // before so many, the filter has not yet found the tilt
	w := weighing{Evidence: into, s: s, results: results}
	w.totals = [2]total{{errors: &into.Travel}, {errors: &into.Climb}}
	pivots := 0
	for k := 1; k < s.tape.nodes.count; k++ {
		before, n := s.tape.nodes.at(k-1), s.tape.nodes.at(k)
		w.predict(before, n)
		for m := n.from; m < n.to; m++ {
			z := s.tape.measurements.at(m)
			w.measure(z, n.step, &holds[n.step])
			if z.h.kind == ofPivot && z.h.axis < 2 && !s.States[before.step].Planted && pivots > 0 {
				into.LandingSquares += z.residual * z.residual * z.weight
				into.Landings++
			}
		}
		if results && holds[n.step].Ahead != (r3.Vec{}) {
			w.integrate(n, &holds[n.step])
		}
		if s.States[n.step].Planted {
			pivots++
			if results && pivots > settledPivots {
				w.addTilt(n)
			}
		}
	}
	into.Information.mirror()
	into.Pitch.mirror()
	into.Roll.mirror()
}

// predict moves the errors to the next node. An error of gain acts as a bias of gain × reading.
func (w *weighing) predict(before, n *node) {
	var turn, felt r3.Vec
	for k := before.step + 1; k <= n.step; k++ {
		turn, felt = r3.Add(turn, w.s.steps[k].turn), r3.Add(felt, w.s.steps[k].felt)
	}
	perS := 1 / max(n.transition.seconds, 1e-9)
	rate, acc := geom.Parts(r3.Sub(r3.Scale(perS, turn), w.s.GyroBias)), geom.Parts(r3.Scale(perS, felt))
	for i := range 3 {
		w.errors[AccBiasAt+i][accBias+i] = 1
		w.errors[AccGainAt+i][accBias+i] = -acc[i]
		w.errors[GyroGainAt+i][gyroBias+i] -= rate[i]
	}
	n.transition.forward(w.errors[:])
	for i := range 3 {
		w.errors[GyroGainAt+i][gyroBias+i] += rate[i]
	}
	w.errors[RattleAt][velocity] -= n.transition.spikes.X
	w.errors[RattleAt][velocity+1] -= n.transition.spikes.Y
	w.errors[ImpactAt][velocity+2] -= n.transition.spikes.Z
	for i := 0; w.results && i < len(w.totals); i++ {
		cross := [1]vector{w.totals[i].cross}
		n.transition.forward(cross[:])
		w.totals[i].cross = cross[0]
	}
}

//go:norace
func (w *weighing) measure(z *measurement, step int, hold *Hold) {
	var e Constants
	if z.h.kind == ofPivot {
		e = w.s.direct(&z.h, step, hold)
	}
	for c := range e {
		e[c] += z.h.dot(&w.errors[c])
		w.errors[c].subtract(e[c], &z.gain, accBias)
	}
	w.Information.addOuter(z.weight, &e)
	w.Pull.addScaled(z.weight*z.residual, &e)
	for i := 0; w.results && i < len(w.totals); i++ {
		t := &w.totals[i]
		shared := z.h.dot(&t.cross)
		t.errors.addScaled(-shared*z.weight, &e)
		t.cross.subtract(shared, &z.gain, accBias)
	}
}

// direct is how a pivot's residual hangs on the constants other than through the states: the
// derivative of −[Model.pivotVelocity] along the measurement's axis.
func (s *Smoother) direct(h *sensitivity, step int, hold *Hold) (d Constants) {
	rows, rate := s.States[step].Attitude.Rows(), s.Rate(step)
	axis, rolling := rows[h.axis], r3.Cross(rate, rows[2])
	ahead := r3.Dot(axis, hold.Ahead)
	d.SetVec(ArmAt, r3.Cross(rate, axis))
	d[RadiusAt] = -ahead * r3.Dot(hold.Ahead, rolling)
	d[SideRadiusAt] = -r3.Dot(axis, rolling) - d[RadiusAt]
	d[CreepAt], d[PeakAt] = -ahead*hold.Creep, -ahead*hold.Peak
	d[SpringAt] = -r3.Dot(axis, rows[2]) * hold.Spring
	d.SetVec(GyroGainAt, r3.Scale(-1, geom.Times(h.bias, rate)))
	return d
}

// integrate adds a node's velocity to the totals.
//
//go:norace
func (w *weighing) integrate(n *node, hold *Hold) {
	state, seconds := &w.s.States[n.step], n.transition.seconds
	ahead := state.Attitude.Rotate(hold.Ahead)
	w.TravelM += seconds * r3.Dot(ahead, state.Velocity)
	for i, direction := range [...]r3.Vec{ahead, geom.Up} {
		// The error of the velocity is δv + δθ × v.
		var g vector
		g.set(velocity, r3.Scale(seconds, direction))
		g.set(angle, r3.Scale(seconds, r3.Cross(state.Velocity, direction)))
		t := &w.totals[i]
		for c := range w.errors {
			t.errors[c] += g.dot(&w.errors[c], accBias)
		}
		for j := range n.covariance {
			t.cross.subtract(-g[j], &n.covariance[j], accBias)
		}
	}
}

func (w *weighing) addTilt(n *node) {
	forward := w.s.States[n.step].Attitude.Rotate(r3.Vec{X: 1})
	forward.Z = 0
	forward = r3.Scale(1/max(geom.Norm(forward), 1e-9), forward)
	left := r3.Cross(geom.Up, forward)
	var pitch, roll Constants
	for c := range w.errors {
		tilt := w.errors[c].get(angle)
		pitch[c], roll[c] = r3.Dot(left, tilt), r3.Dot(forward, tilt)
	}
	w.Pitch.addOuter(1, &pitch)
	w.Roll.addOuter(1, &roll)
	w.TiltVariance += (n.covariance[angle][angle] + n.covariance[angle+1][angle+1]) / 2
	w.Pivots++
}
