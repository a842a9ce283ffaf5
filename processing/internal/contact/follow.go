package contact

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// A long stretch is smoothed in pieces, side by side, so that the memory does not grow with it. Each
// piece reaches marginS past both its cuts, which is longer than the smoother remembers.
const (
	longestPieceS = 240
	marginS       = 10
	mostWorkers   = 8
)

const (
	latencyS   = 0.002 // the least delay of a digital gyroscope's filter
	driftAccSD = 0.01  // m/s²: how far the accelerometer's bias may be from where it was fitted
)

// stretch is what the workers share. Each writes only the poses of its own part.
type stretch struct {
	imu      series.IMU
	loaded   []bool
	poses    *Poses
	progress chan<- struct{} // takes one for each stage of each part
}

// part is the samples between two cuts, and what its piece found.
type part struct {
	signal.Run
	stances     []Stance // those of the margins too
	first, next Pose     // at its first sample and at the next part's, in its own world
	err         error
}

// Follow finds the stances in an unbroken stretch and writes its poses. Loaded marks the samples that bear
// weight, and is nil without a force. Done is called on the caller's goroutine with the fraction finished.
// The cuts depend on the samples alone, so the result is the same on any number of cores.
func (c *Crutch) Follow(
	ctx context.Context, imu series.IMU, loaded []bool, poses *Poses, done func(float64),
) (Track, error) {
	const stages = 3 // of a part: the free run, the search and the rest
	runs := cut(signal.Run{To: len(imu.TimeS)}, imu.Count(longestPieceS))
	parts, progress := make([]part, len(runs)), make(chan struct{}, stages*len(runs))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(parts), mostWorkers) {
		workers.Go(func() {
			p := newPiece(thorough)
			defer p.release()
			if c.steady && len(parts) > 1 {
				p.effort = quick
			}
			for k := int(taken.Add(1)) - 1; k < len(parts); k = int(taken.Add(1)) - 1 {
				parts[k].Run = runs[k]
				parts[k].err = c.followPart(ctx, p, &parts[k], stretch{imu, loaded, poses, progress})
			}
		})
	}
	go func() {
		workers.Wait()
		close(progress)
	}()
	finished := 0
	for range progress {
		finished++
		done(float64(finished) / float64(stages*len(parts)))
	}
	return join(parts, imu.TimeS, poses)
}

// cut divides some samples evenly into the fewest runs of at most a length.
func cut(whole signal.Run, longest int) []signal.Run {
	runs := make([]signal.Run, (whole.Len()-1)/max(longest, 1)+1)
	at := func(k int) int { return whole.From + int(int64(k)*int64(whole.Len())/int64(len(runs))) }
	for k := range runs {
		runs[k] = signal.Run{From: at(k), To: at(k + 1)}
	}
	return runs
}

func sliceLoaded(loaded []bool, r signal.Run) []bool {
	if loaded == nil {
		return nil
	}
	return loaded[r.From:r.To]
}

func (c *Crutch) followPart(ctx context.Context, p *piece, part *part, whole stretch) error {
	imu, loaded, poses := whole.imu, whole.loaded, whole.poses
	margin := imu.Count(marginS)
	wide := signal.Run{From: max(part.From-margin, 0), To: min(part.To+margin, len(imu.TimeS))}
	if err := p.load(ctx, imu.Slice(wide), sliceLoaded(loaded, wide), c.Model); err != nil {
		return err
	}
	whole.progress <- struct{}{}
	if err := p.search(ctx); err != nil {
		return err
	}
	whole.progress <- struct{}{}
	p.expectBias()
	p.holdStances()
	p.Prior.FixedAccBias, p.Prior.AccBiasSD = p.stances == nil, driftAccSD
	if err := p.settle(ctx); err != nil {
		return err
	}
	p.weighSteps()
	p.Expand()
	if p.stances == nil {
		p.anticipate()
	}
	p.path = p.TipPath(p.path)
	for i := part.From; i < part.To; i++ {
		poses.SetAttitude(i, p.Attitude[i-wide.From])
		poses.SetTip(i, p.path[i-wide.From])
	}
	first, next := part.From-wide.From, min(part.To-wide.From, wide.Len()-1)
	part.first, part.next = Pose{p.Attitude[first], p.path[first]}, Pose{p.Attitude[next], p.path[next]}
	part.stances = p.stances
	whole.progress <- struct{}{}
	return nil
}

// anticipate turns each attitude on by the least delay that a digital gyroscope's filter has. That
// is nothing at a crutch's pace, but most of the error of a sensor that is spun by hand.
func (p *piece) anticipate() {
	for i, q := range p.Attitude {
		p.Attitude[i] = q.Mul(geom.Exp(r3.Scale(latencyS, p.SampleRate(i))))
	}
}

// join brings each part into the world of the one before, and makes one list of their stances.
func join(parts []part, times []float64, poses *Poses) (Track, error) {
	track := Track{FromMotion: true, HasAttitude: true, HasPath: true}
	var at Pose
	for k, part := range parts {
		if part.err != nil {
			return Track{}, part.err
		}
		if k == 0 {
			track.Stances, at = part.stances, part.next
			continue
		}
		angle := part.first.Attitude.TurnTo(at.Attitude)
		turn := geom.Exp(r3.Vec{Z: angle})
		shift := r3.Sub(at.Tip, turn.Rotate(part.first.Tip))
		poses.Slice(part.Run).Move(angle, shift)
		at = Pose{turn.Mul(part.next.Attitude), r3.Add(turn.Rotate(part.next.Tip), shift)}
		track.Stances = splice(track.Stances, part.stances, times[part.From])
	}
	return track, nil
}

// splice takes the stances of one list up to a time, and those of another from then on. A stance that
// both have at the cut is one.
func splice(before, after []Stance, cutS float64) []Stance {
	for len(before) > 0 && before[len(before)-1].StartS >= cutS {
		before = before[:len(before)-1]
	}
	for len(after) > 0 && after[0].EndS <= cutS {
		after = after[1:]
	}
	if last := len(before) - 1; last >= 0 && len(after) > 0 && after[0].StartS <= before[last].EndS {
		before[last].EndS, before[last].OpenEnd = after[0].EndS, after[0].OpenEnd
		after = after[1:]
	}
	return append(before, after...)
}
