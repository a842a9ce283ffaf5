package calib

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/signal"
)

const (
	// MostTurnErrorDeg is the greatest accepted RMS angle between gravity as the gyroscope carries
	// it through a turn and as the accelerometer then finds it.
	MostTurnErrorDeg = 2.0
	leastTurns       = 5
	leastTurnHold    = 0.35 // in radians of turn: see leastSingular
	anchorS          = 0.5  // how much of a pose gives the gravity at one end of a turn
)

// turn is the motion between two poses, or between a pose and a break in the record.
type turn struct {
	steps         []r3.Vec // the raw rate less its bias, times each time step
	gravity       []r3.Vec // the corrected accelerometer at each step, in g
	before, after r3.Vec   // the direction of gravity at the ends; zero at a break
	clipped       bool
	seconds       float64
}

// turns cuts out the motions. A splice, where the pose changes at once, is not one.
func (m Motion) turns(poses []Pose, acc affine, bias r3.Vec) []turn {
	period, limits := m.period(), findRails(m.Gyr).awayFrom(bias, m.Gyr)
	anchor, longestStep := max(2, int(anchorS/period)), max(0.15, 3.5*period)
	var found []turn
	for i := 0; i <= len(poses); i++ {
		var t turn
		from, to := 0, len(m.T)-1
		if i > 0 {
			start := max(poses[i-1].From, poses[i-1].To-anchor)
			from, t.before = (start+poses[i-1].To)/2, r3.Unit(acc.apply(mean(m.Acc[start:poses[i-1].To])))
		}
		if i < len(poses) {
			end := min(poses[i].To, poses[i].From+anchor)
			to = (poses[i].From + end) / 2
		}
		for k := from; k < to; k++ {
			if m.T[k+1]-m.T[k] > longestStep || m.jumps(k, acc) {
				found, t = append(found, t), turn{}
				continue
			}
			rate := r3.Sub(mean(m.Gyr[k:k+2]), bias)
			t.steps = append(t.steps, r3.Scale(m.T[k+1]-m.T[k], rate))
			t.gravity = append(t.gravity, acc.apply(mean(m.Acc[k:k+2])))
			t.seconds += m.T[k+1] - m.T[k]
			t.clipped = t.clipped || limits.hit(m.Gyr[k:k+1])
		}
		if i < len(poses) {
			t.after = r3.Unit(acc.apply(mean(m.Acc[poses[i].From:min(poses[i].To, poses[i].From+anchor)])))
		}
		found = append(found, t)
	}
	return slices.DeleteFunc(found, func(t turn) bool { return len(t.steps) < 3 || t.spliced() })
}

// jumps reports whether two recordings were spliced after sample k: gravity moves by 30° or
// more at once, and stays there.
func (m Motion) jumps(k int, acc affine) bool {
	const side = 8
	step := acc.m.apply(r3.Sub(m.Acc[k+1], m.Acc[k]))
	if r3.Norm(step) < 0.5 || k < side || k+side >= len(m.Acc) {
		return false
	}
	lasting := acc.m.apply(r3.Sub(mean(m.Acc[k+1:k+1+side]), mean(m.Acc[k+1-side:k+1])))
	return r3.Norm(r3.Sub(lasting, step)) < 0.1
}

func (t turn) anchored() bool { return t.before != r3.Vec{} && t.after != r3.Vec{} }

// tilts reports whether the turn ends in another pose than it began in.
func (t turn) tilts() bool { return t.anchored() && angleBetween(t.before, t.after) > 5*degree }

// spliced reports whether the whole change of pose happens in one step, in an otherwise quiet stretch.
func (t turn) spliced() bool {
	between := 0
	for _, g := range t.gravity {
		if min(angleBetween(g, t.before), angleBetween(g, t.after)) > angleBetween(t.before, t.after)/4 {
			between++
		}
	}
	return t.tilts() && between <= 1
}

// miss carries the first gravity through the turn and returns how far it ends from the second.
func (t turn) miss(gain matrix) r3.Vec {
	attitude := quat.Number{Real: 1}
	for _, step := range t.steps {
		// The series of exp(v), with v half the step's rotation vector.
		v := r3.Scale(0.5, gain.apply(step))
		square := r3.Norm2(v)
		v = r3.Scale(1-square/6+square*square/120, v)
		cos := 1 - square/2 + square*square/24
		attitude = quat.Mul(attitude, quat.Number{Real: cos, Imag: v.X, Jmag: v.Y, Kmag: v.Z})
	}
	back := r3.Rotation(quat.Scale(1/quat.Abs(attitude), quat.Conj(attitude)))
	return r3.Sub(back.Rotate(t.before), t.after)
}

func missesDeg(turns []turn, gain matrix) []float64 {
	misses := make([]float64, len(turns))
	for i, t := range turns {
		misses[i] = 2 * math.Asin(min(1, r3.Norm(t.miss(gain))/2)) / degree
	}
	return misses
}

// gravityEquations states after − before = Σ gravity × (G·step) for each turn, which is linear in
// the nine entries of G. The hand's own acceleration makes it rough, but it needs no first guess.
func gravityEquations(turns []turn) (*mat.Dense, []float64) {
	design, target := mat.NewDense(3*len(turns), 9, nil), make([]float64, 0, 3*len(turns))
	for i, t := range turns {
		var moments matrix // Σ gravity · each axis of the step
		for k, step := range t.steps {
			for column, part := range parts(step) {
				moments[column] = r3.Add(moments[column], r3.Scale(part, t.gravity[k]))
			}
		}
		for entry := range 9 {
			for axis, value := range parts(r3.Cross(moments[entry%3], identity[entry/3])) {
				design.Set(3*i+axis, entry, value)
			}
		}
		change := parts(r3.Sub(t.after, t.before))
		target = append(target, change[:]...)
	}
	return design, target
}

// commonGain returns the one gain for all axes that best explains the turns, or NaN.
func commonGain(turns []turn) float64 {
	turns = slices.DeleteFunc(slices.Clone(turns), func(t turn) bool { return !t.tilts() })
	if len(turns) == 0 {
		return math.NaN()
	}
	design, target := gravityEquations(turns)
	var diagonal mat.VecDense
	diagonal.MulVec(design, mat.NewVecDense(9, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}))
	return mat.Dot(&diagonal, mat.NewVecDense(len(target), target)) / mat.Dot(&diagonal, &diagonal)
}

// handFit is a gyroscope's matrix as found from turns between poses.
type handFit struct {
	gain  matrix
	turns []turn  // those that it rests on
	hold  float64 // see leastSingular
}

// fitByHand finds the matrix with which every turn carries gravity from one pose to the next
// (Tedaldi, Pretto and Menegatti, ICRA 2014). Without cross terms it finds the three gains alone.
func fitByHand(turns []turn, cross bool) handFit {
	turns = slices.DeleteFunc(slices.Clone(turns), func(t turn) bool { return !t.anchored() })
	tilting := slices.DeleteFunc(slices.Clone(turns), func(t turn) bool { return !t.tilts() })
	if len(tilting) < 3 || cross && len(tilting) < leastTurns {
		return handFit{}
	}
	best := refineByHand(tilting, identity.scaled(commonGain(tilting)), cross)
	// The gyroscope's axes may be swapped or reversed against the accelerometer's.
	if x, ok := solve(gravityEquations(tilting)); ok && cross {
		other := refineByHand(tilting, matrix{vector(x), vector(x[3:]), vector(x[6:])}, cross)
		if !(RMS(missesDeg(tilting, best.gain)) < 1.1*RMS(missesDeg(tilting, other.gain))) {
			best = other
		}
	}
	// A knock or a slip spoils one turn; drop such turns while many remain.
	for len(best.turns) > max(2*leastTurns, len(tilting)*4/5) {
		misses := missesDeg(best.turns, best.gain)
		worst := slices.Max(misses)
		if !(worst > max(0.5, 4*signal.Median(misses))) {
			break
		}
		at := slices.Index(misses, worst)
		best = refineByHand(slices.Delete(slices.Clone(best.turns), at, at+1), best.gain, cross)
	}
	return best
}

func refineByHand(turns []turn, start matrix, cross bool) handFit {
	scale := r3.Norm(start[0])
	if !(scale > 0 && scale < math.Inf(1)) {
		return handFit{turns: turns}
	}
	gain := func(x []float64) matrix {
		var d [9]float64
		copy(d[:], x)
		return matrix{
			{X: 1 + d[0], Y: d[3], Z: d[4]},
			{X: d[5], Y: 1 + d[1], Z: d[6]},
			{X: d[7], Y: d[8], Z: 1 + d[2]},
		}.times(start)
	}
	problem := squares{3 * len(turns), func(out, x []float64) {
		g := gain(x)
		for i, t := range turns {
			miss := parts(t.miss(g))
			copy(out[3*i:], miss[:])
		}
	}}
	x := make([]float64, 3, 9)
	if cross {
		x = x[:9]
	}
	x = problem.minimise(x)
	return handFit{gain(x), turns, leastSingular(problem.jacobian(x))}
}
