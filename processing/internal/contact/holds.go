package contact

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
)

const (
	pivotSD     = 0.001 // m/s: how closely a quiet tip follows the model of a planted one
	wobbleShare = 0.7   // of its wobble is added to that
)

// settle runs the smoother with the stances as pivots.
func (p *piece) settle(ctx context.Context) error {
	p.Prior.PivotSD, p.Prior.NodeS = pivotSD, 0
	return p.Run(ctx, p.holds)
}

// holdStances sets the holds from the stances and the last run.
func (p *piece) holdStances() {
	p.clearHolds()
	p.pointAhead()
	for _, stance := range p.stances {
		core := p.core(stance)
		p.slips = p.slips[:0]
		for k := core.From; k < core.To; k++ {
			stance.shape(&p.holds[k], p.times[k])
			p.slips = append(p.slips, p.Slip(k, &p.holds[k]))
		}
		for j, slip := range p.slips {
			if hold := &p.holds[core.From+j]; geom.Norm(slip) < movingSpeed {
				hold.Support, hold.SlipSD = pivot.Planted, wobbleShare*wobble(p.slips, p.times[core.From:core.To], j)
			}
		}
	}
}

// core returns the states in a stance's core.
func (p *piece) core(stance Stance) signal.Run { return stance.Core(p.times) }

// shape sets the creep and the spring of a hold. The load is a hump, 4u(1 − u) at the share u of the stance.
// The tip's speed ahead follows that hump, more or less sharply, and so does the give of the ferrule.
func (s Stance) shape(hold *pivot.Hold, timeS float64) {
	if s.OpenStart || s.OpenEnd || s.EndS-s.StartS < stanceS {
		return
	}
	perS := 1 / (s.EndS - s.StartS)
	u := (timeS - s.StartS) * perS
	hump := 4 * u * (1 - u)
	hold.Creep, hold.Peak, hold.Spring = 1.5*hump*perS, 1.5*hump*(5*hump-4)*perS, 4*(2*u-1)*perS
}

// wobble is how far one slip is from those near it, beyond the stance's trend, which is the sensor's bias or
// tilt. A pivot is trusted as far as it is small, which discounts a ringing shaft, a second tap and a tip that rocks.
func wobble(slips []r3.Vec, times []float64, k int) float64 {
	const neighbours, fewest = 2, 4
	var trend r3.Vec
	if early, late := len(slips)/4, len(slips)-1-len(slips)/4; late-early >= fewest {
		trend = r3.Scale(1/(times[late]-times[early]), r3.Sub(slips[late], slips[early]))
	}
	most := 0.0
	for j := max(k-neighbours, 0); j < min(k+neighbours+1, len(slips)); j++ {
		most = max(most, r3.Norm2(geom.AddScaled(r3.Sub(slips[j], slips[k]), times[k]-times[j], trend)))
	}
	return math.Sqrt(most)
}

// pointAhead gives each state the direction of its step, from the middle of a stance to the end of the next.
func (p *piece) pointAhead() {
	for k := 1; k < len(p.stances); k++ {
		before, after := p.stances[k-1], p.stances[k]
		if after.StartS-before.EndS > LongestSwingS {
			continue
		}
		var way r3.Vec
		for r := signal.Within(p.times, before.EndS, after.StartS); r.From < r.To; r.From++ {
			way = geom.AddScaled(way, p.times[r.From]-p.times[max(r.From-1, 0)], p.States[r.From].Velocity)
		}
		way.Z = 0
		way = r3.Scale(1/max(geom.Norm(way), 1e-9), way)
		for r := signal.Within(p.times, before.middleS(), after.EndS); r.From < r.To; r.From++ {
			p.holds[r.From].Ahead = p.States[r.From].Attitude.Inverse().Rotate(way)
		}
	}
}

// weighSteps gives the stances the variances of their steps, after [piece.settle].
func (p *piece) weighSteps() {
	var last signal.Run
	for i := range p.stances {
		stance := &p.stances[i]
		core := p.core(*stance)
		if i > 0 && last.To <= core.From {
			swing := signal.Run{From: last.To, To: core.From + 1}
			ahead := p.States[core.From].Attitude.Rotate(p.holds[core.From].Ahead)
			stance.StepVariance, stance.ClimbVariance = p.drift(swing, ahead), p.drift(swing, geom.Up)
			stance.MissMS, stance.MissSD = p.miss(swing)
		}
		last = core
	}
}

// miss is the level speed that the samples of a swing do not account for, given the stances at its ends,
// and the deviation that their noise and jolts would give it.
func (p *piece) miss(swing signal.Run) (speed, sd float64) {
	variance := 0.0
	change := r3.Sub(p.States[swing.To-1].Velocity, p.States[swing.From-1].Velocity)
	for k := swing.From; k < swing.To; k++ {
		change = r3.Sub(change, p.Gained(k))
		variance += p.Doubt(k, r3.Vec{X: 1}) + p.Doubt(k, r3.Vec{Y: 1})
	}
	return geom.Level(change), math.Sqrt(variance)
}

// drift is the variance of the way covered in a direction over some states, when the velocity is known
// at both ends. With q the variance that each adds to the velocity, and t the time that is left:
//
//	Σ q·t² − (Σ q·t)²/Σ q
func (p *piece) drift(swing signal.Run, direction r3.Vec) float64 {
	var q0, q1, q2 float64
	for k := swing.From; k < swing.To; k++ {
		q, t := p.Doubt(k, direction), p.times[swing.To-1]-p.times[k]
		q0, q1, q2 = q0+q, q1+q*t, q2+q*t*t
	}
	if q0 == 0 {
		return 0
	}
	return max(q2-q1*q1/q0, 0)
}
