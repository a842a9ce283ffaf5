package contact

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// Limits, in m/s², on the tip's acceleration averaged over averageS.
const (
	averageS  = 0.1
	stillAcc  = 0.5 // held for stillS, the tip is planted: no swing is so even
	quietAcc  = 1.2 // it may be planted, or at the top of its speed in mid-swing
	loadedAcc = 2.5 // it is planted if it also bears weight
	stillS    = 0.4
	standingS = 1.5 // held for this long, not even the slowest swing is
)

const (
	stillRate       = 0.1 // rad/s
	guessedHeightSD = 0.1 // m
	searchRuns      = 2
)

// effort is the smoother's step, and the time between its nodes while it searches.
type effort struct{ stepS, nodeS float64 }

// A steady tip whose constants are known is followed as well with less effort, which long recordings need.
var thorough, quick = effort{0.04, 0.097}, effort{0.056, 0.21}

// piece is a part of a recording that is smoothed at once, and the memory for that work.
type piece struct {
	pivot.Smoother
	effort  effort
	imu     series.IMU
	loaded  []bool // the samples that bear weight; nil without a force
	stances []Stance

	times  []float64 // of the smoother's states; the next three are at those too
	holds  []pivot.Hold
	gained []r3.Vec  // the integral of the acceleration, free of gravity
	sizes  []float64 // of the tip's acceleration
	speeds []float64 // of the tip, at each sample
	path   []r3.Vec
	slips  []r3.Vec // in one stance
}

// sparePieces keeps that memory for the next run, since clearing new memory is a tenth of a short walk's time.
var sparePieces = sync.Pool{New: func() any { return &piece{} }}

func newPiece(e effort) *piece {
	p, _ := sparePieces.Get().(*piece)
	p.effort = e
	return p
}

// release lets go of the samples, and gives the memory to the next [newPiece].
func (p *piece) release() {
	p.Unload()
	p.imu, p.loaded, p.stances = series.IMU{}, nil, nil
	sparePieces.Put(p)
}

// load starts on some samples, and finds gravity by a run with no support.
func (p *piece) load(ctx context.Context, imu series.IMU, loaded []bool, model pivot.Model) error {
	model.FixedAccBias, model.PivotSD = true, 0
	model.StepS, model.NodeS = p.effort.stepS, p.effort.nodeS
	p.imu, p.loaded, p.stances = imu, loaded, nil
	p.Load(imu, model)
	p.readTimes()
	return p.Run(ctx, nil)
}

func (p *piece) readTimes() {
	p.times = p.times[:0]
	for k := range p.States {
		p.times = append(p.times, p.States[k].TimeS)
	}
}

// search finds the stances. Each run takes the quiet moments as pivots, sharpens the next, and gives
// the tip's speed. A quick search makes one run, unless the swings are slow.
func (p *piece) search(ctx context.Context) error {
	for run := range searchRuns {
		p.integrate()
		p.expectBias()
		p.gradeSupport()
		slow := p.freeSlowSwings(run > 0)
		if err := p.Run(ctx, p.holds); err != nil {
			return err
		}
		if p.effort == quick && !slow {
			break
		}
	}
	p.Expand()
	p.findStances()
	if p.loaded == nil && !p.walking() {
		p.stances = nil
	}
	return nil
}

// expectBias sets what the next run expects of the gyroscope. Gravity shows its bias across the
// shaft well, and that about the shaft hardly at all; the latter is taken to be of the same size.
func (p *piece) expectBias() {
	const leastSD = 0.008 // rad/s
	across := geom.AddScaled(p.GyroBias, -r3.Dot(p.GyroBias, p.Axis), p.Axis)
	p.Prior.GyroBias, p.Prior.GyroBiasSD = across, leastSD+geom.Norm(across)/2
}

// integrate brings gained up to date after a run.
func (p *piece) integrate() {
	p.gained = append(p.gained[:0], r3.Vec{})
	for k := 1; k < len(p.times); k++ {
		sum := r3.Add(p.gained[k-1], p.Gained(k))
		sum.Z -= crutchlab.StandardGravity * (p.times[k] - p.times[k-1])
		p.gained = append(p.gained, sum)
	}
}

// around returns the states that span about averageS around one, and 1 over the time between them.
func (p *piece) around(k int) (before, after int, perS float64) {
	const reachS = 0.35 * averageS
	before, after = max(k-1, 0), min(k+1, len(p.times)-1)
	for before > 0 && p.times[k]-p.times[before] < reachS {
		before--
	}
	for after < len(p.times)-1 && p.times[after]-p.times[k] < reachS {
		after++
	}
	return before, after, 1 / max(p.times[after]-p.times[before], reachS)
}

// swept is the velocity of an arm's end about its start, at a state.
func (p *piece) swept(k int, arm r3.Vec) r3.Vec {
	return p.States[k].Attitude.Rotate(r3.Cross(p.Rate(k), arm))
}

// heights rates the heights on the shaft, heightStepM apart, by the unrest that each leaves to the tip.
type heights [25]float64

const heightStepM = 0.05

func (h *heights) add(p *piece) {
	p.integrate()
	for k := range p.times {
		before, after, perS := p.around(k)
		sensor := r3.Scale(perS, r3.Sub(p.gained[after], p.gained[before]))
		lever := r3.Scale(perS, r3.Sub(p.swept(after, p.Axis), p.swept(before, p.Axis)))
		for i := range h {
			h[i] += min(geom.Norm(geom.AddScaled(sensor, -heightStepM*float64(i), lever)), quietAcc)
		}
	}
}

// quietest is the height that leaves the tip quiet for longest.
func (h *heights) quietest() float64 { return heightStepM * float64(floats.MinIdx(h[:])) }

// gradeSupport sets the holds by the tip's acceleration, which needs no contacts to compute.
func (p *piece) gradeSupport() {
	n, arm := len(p.times), geom.AddScaled(p.Prior.Arm(), p.Prior.RadiusM, p.Axis)
	for k := range p.gained {
		p.gained[k] = r3.Sub(p.gained[k], p.swept(k, arm))
	}
	p.sizes = p.sizes[:0]
	for k := range n {
		before, after, perS := p.around(k)
		p.sizes = append(p.sizes, perS*geom.Norm(r3.Sub(p.gained[after], p.gained[before])))
	}
	p.clearHolds()
	p.mark(pivot.Likely, 0, func(k int) bool { return p.sizes[k] < quietAcc })
	p.mark(pivot.Loaded, averageS/2, func(k int) bool { return p.bears(k) && p.sizes[k] < loadedAcc })
	still := func(k int) bool {
		// No swing goes without rotation, so then a tilt that is still a little off may be forgiven.
		return p.sizes[k] < stillAcc || p.sizes[k] < quietAcc && r3.Norm2(p.Rate(k)) < stillRate*stillRate
	}
	p.mark(pivot.Still, stillS/2, still)
	p.mark(pivot.Planted, standingS/2, still)
	for k := range p.holds {
		if p.holds[k].Support == pivot.Still && p.bears(k) {
			p.holds[k].Support = pivot.Planted
		}
	}
	// Until a first sure pivot the velocity is unknown, so it could not refuse a quiet mid-swing.
	first := slices.IndexFunc(p.holds, func(h pivot.Hold) bool { return h.Support >= pivot.Loaded })
	if first > 0 && p.times[first]-p.times[0] < pivot.LongestSwingS {
		clear(p.holds[:first])
	}
}

// freeSlowSwings takes the support away where the crutch moves gently for seconds between two loadings,
// since so slow a swing is as quiet as a stance. Once a run has gone without it, the support stays where
// that run found the tip at rest.
func (p *piece) freeSlowSwings(afterRun bool) (slow bool) {
	const shortestS, longestS, reach, restingSpeed = 1.5, LongestSwingS + 3, 1.1, 0.03
	const pushShare, gentleAcc = 0.9, 2.0 // a slow swing stays under so many m/s² for this share of the time
	n := len(p.times)
	gaps := signal.Runs(n, func(k int) bool { return !p.bears(k) })
	var lengths, pushes []float64
	for _, r := range gaps {
		if r.From > 0 && r.To < n {
			lengths = append(lengths, p.times[r.To-1]-p.times[r.From])
			pushes = append(pushes, signal.Quantiles(p.sizes[r.From:r.To], pushShare)[0])
		}
	}
	usualS := signal.Median(lengths)
	if !(usualS >= shortestS && usualS <= longestS && signal.Median(pushes) < gentleAcc) {
		return false
	}
	// A swing lies within about the usual time of a loading. Standing at either end keeps a moment of support.
	reachS := reach * usualS
	for _, r := range gaps {
		for k := r.From; k < r.To; k++ {
			sinceS, untilS := p.times[k]-p.times[r.From], p.times[r.To-1]-p.times[k]
			near := r.From > 0 && sinceS < reachS || r.To < n && untilS < reachS
			atEnd := r.From == 0 && sinceS < stillS || r.To == n && untilS < stillS
			if near && !atEnd && (!afterRun || geom.Norm(p.Slip(k, &p.holds[k])) > restingSpeed) {
				p.holds[k].Support = pivot.Free
			}
		}
	}
	return true
}

// bears reports whether the crutch bears weight at a state.
func (p *piece) bears(k int) bool { return p.loaded != nil && p.loaded[p.States[k].Sample] }

func (p *piece) clearHolds() {
	p.holds = slices.Grow(p.holds[:0], len(p.times))[:len(p.times)]
	clear(p.holds)
}

// mark gives a support to the runs of states that pass a test, less a margin at each end that was seen.
func (p *piece) mark(support pivot.Support, marginS float64, test func(k int) bool) {
	n := len(p.times)
	for _, r := range signal.Runs(n, test) {
		// The test passed from halfway to the state before, until halfway to the state after.
		startS, endS := (p.times[max(r.From-1, 0)]+p.times[r.From])/2, (p.times[r.To-1]+p.times[min(r.To, n-1)])/2
		if endS-startS < 2*marginS {
			continue
		}
		for k := r.From; k < r.To; k++ {
			if (r.From == 0 || p.times[k] >= startS+marginS) && (r.To == n || p.times[k] <= endS-marginS) {
				p.holds[k].Support = support
			}
		}
	}
}

// walking reports whether most swings are a crutch's: brief, and with the tip thrown ahead of the
// handle. Without a force, nothing else tells a stance from the pause of a sensor held in the hand.
func (p *piece) walking() bool {
	const (
		leastSweep = 0.04 // rad
		leastShare = 0.6
	)
	steps := 0
	for k := 1; k < len(p.stances); k++ {
		liftS, landS := p.stances[k-1].EndS, p.stances[k].StartS
		swing := signal.Within(p.imu.TimeS, liftS, landS)
		if swing.Len() == 0 || landS-liftS > pivot.LongestSwingS {
			continue
		}
		var ahead r3.Vec
		for i := swing.From; i < swing.To; i++ {
			ahead = r3.Add(ahead, p.TipVelocity(i))
		}
		ahead.Z = 0
		lean := r3.Sub(p.Attitude[swing.From].Rotate(p.Axis), p.Attitude[swing.To-1].Rotate(p.Axis))
		if r3.Dot(lean, ahead) > leastSweep*geom.Norm(ahead) {
			steps++
		}
	}
	return steps > 0 && float64(steps) >= leastShare*float64(len(p.stances)-1)
}
