package contact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Stated is what a profile or a recording says of a crutch. What is zero must be found from the walk.
type Stated struct {
	HeightM float64 // of the IMU above the tip
	Offset  r3.Vec  // of the IMU from the shaft's axis
	RadiusM float64 // on which the ferrule rolls
}

// Crutch is a crutch and its sensor as the walk shows them.
type Crutch struct {
	pivot.Model
	Shown       [pivot.Count]bool // which of the model's constants were stated, or are clear from the walk
	Steps       int               // how many they were fitted to
	Sensor      Sensor
	WrongHeight bool // the walk contradicts the stated height, which was put aside
	Errors      Errors

	steady bool // the planted tip follows the model closely
}

// Gravity is what the accelerometer reads along the shaft when that is upright and at rest.
func (c *Crutch) Gravity() float64 {
	gain := r3.Dot(c.AccGain, geom.Times(c.Axis, c.Axis))
	return (crutchlab.StandardGravity + r3.Dot(c.AccBias, c.Axis)) / (1 + gain)
}

// The constants are fitted to the busiest excerpts of a recording, up to fittedS in all.
const (
	excerptS  = 60
	fittedS   = 120
	fitRounds = 4
)

// steadyTrust is that of a tip which wobbles by 0.01 m/s.
const steadyTrust = 0.2

// otherHeightM is how far the quietest height must be from the stated one for the search to start from it.
const otherHeightM = 0.2

// Fit learns the constants from the unbroken stretches of an IMU. Without steps they stay as is usual.
// It fails only when the context is cancelled.
func Fit(ctx context.Context, imu series.IMU, stretches []signal.Run, loaded []bool, stated Stated) (*Crutch, error) {
	c := &Crutch{Model: pivot.Model{Axis: ShaftIn(imu, stretches), HeightM: stated.HeightM}, Errors: unknownErrors()}
	var pieces []*piece
	var unrest heights
	for _, r := range excerpts(imu, stretches, loaded) {
		p := newPiece(thorough)
		defer p.release()
		if err := p.load(ctx, imu.Slice(r), sliceLoaded(loaded, r), c.Model); err != nil {
			return nil, err
		}
		unrest.add(p)
		pieces = append(pieces, p)
	}
	guessM := unrest.quietest()
	for _, p := range pieces {
		if stated.HeightM == 0 || math.Abs(guessM-stated.HeightM) > otherHeightM {
			p.Prior.HeightM = guessM
		}
		if err := p.search(ctx); err != nil {
			return nil, err
		}
		c.Steps += max(len(p.stances)-1, 0)
	}
	beliefs := newBeliefs(c.Axis, stated, guessM)
	c.SetConstants(&beliefs[0].mean)
	if c.Steps == 0 {
		return c, nil
	}
	pieces = slices.DeleteFunc(pieces, func(p *piece) bool { return p.stances == nil })
	return c, c.refine(ctx, pieces, beliefs)
}

// refine is Gauss and Newton's method: each round runs the smoother with the constants so far, and
// moves them to where its evidence and the likeliest belief put them.
func (c *Crutch) refine(ctx context.Context, pieces []*piece, beliefs []belief) error {
	constants := pieces[0].Prior.Constants()
	for round := range fitRounds {
		var evidence pivot.Evidence
		var wobbles []float64
		for _, p := range pieces {
			if round == 0 {
				p.holdStances()
			}
			p.expectBias()
			p.Prior.SetConstants(&constants)
			p.Regain()
			if err := p.settle(ctx); err != nil {
				return err
			}
			p.Weigh(p.holds, &evidence, round == fitRounds-1)
			p.holdStances()
			wobbles = p.appendWobbles(wobbles)
		}
		// Wrong constants look like a wobble until they are fitted, so the first round gives full trust.
		weight, sampled := trust(signal.Median(wobbles)), rateTrust(pieces[0].imu.PeriodS)
		var best posterior
		var ok bool
		if round == 0 {
			best, ok = likeliest(beliefs, &evidence, &constants, 1, sampled)
		}
		if !ok {
			best, ok = likeliest(beliefs, &evidence, &constants, weight, sampled)
		}
		if !ok {
			return nil
		}
		constants = best.estimate
		if round == fitRounds-1 {
			c.SetConstants(&constants)
			c.Sensor, c.WrongHeight, c.Errors = best.sensor, best.wrongHeight, newErrors(&evidence, &best)
			c.Shown, c.steady = best.shown(), weight > steadyTrust
		}
	}
	return nil
}

// appendWobbles lists how unsteady the tip is at the pivots of whole stances.
func (p *piece) appendWobbles(wobbles []float64) []float64 {
	for _, hold := range p.holds {
		if hold.Creep != 0 {
			wobbles = append(wobbles, hold.SlipSD)
		}
	}
	return wobbles
}

// trust is the weight of the evidence from a tip that usually wobbles by some speed. A wobble far above a
// sensor's noise is a movement that the model lacks. It comes again in every stance, and does not average out.
func trust(wobble float64) float64 {
	const noise = 0.005 // m/s
	if math.IsNaN(wobble) {
		wobble = noise
	}
	return 1 / (1 + wobble*wobble/(noise*noise))
}

// rateTrust is the weight of the evidence at a sample period. The constants show mostly in the hand's tremor,
// which a low rate follows badly, and always in the same way.
func rateTrust(periodS float64) float64 {
	const fullS = 0.025
	return min(1, math.Pow(fullS/periodS, 4))
}

// excerpts returns the parts of the stretches with the most walking.
func excerpts(imu series.IMU, stretches []signal.Run, loaded []bool) []signal.Run {
	type excerpt struct {
		signal.Run
		busy int
	}
	var all []excerpt
	for _, stretch := range stretches {
		for _, r := range cut(stretch, imu.Count(excerptS)) {
			all = append(all, excerpt{r, busy(imu, loaded, r)})
		}
	}
	slices.SortStableFunc(all, func(a, b excerpt) int { return cmp.Compare(b.busy, a.busy) })
	var chosen []signal.Run
	left := imu.Count(fittedS - excerptS/2)
	for _, e := range all {
		if left > 0 {
			chosen, left = append(chosen, e.Run), left-e.Len()
		}
	}
	return chosen
}

// busy counts how often the crutch starts to turn, and far more how often it takes weight.
func busy(imu series.IMU, loaded []bool, r signal.Run) (count int) {
	const loadWeight = 20
	stride := max(1, imu.Count(averageS))
	turns := func(i int) bool { return r3.Norm2(imu.Gyr[i]) > walkingRate*walkingRate }
	for i := r.From + stride; i < r.To; i += stride {
		if turns(i) && !turns(i-stride) {
			count++
		}
		if loaded != nil && loaded[i] && !loaded[i-stride] {
			count += loadWeight
		}
	}
	return count
}
