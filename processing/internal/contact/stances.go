package contact

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
)

// What makes a swing, and a stance between two.
const (
	movingSpeed = 0.1  // m/s
	swingSpeed  = 0.2  // m/s, reached at some moment
	swingM      = 0.05 // along the tip's path
	slipM       = 0.35 // a shorter move under load is a slip, a knock or a twist
	swingS      = 0.15
	stanceS     = 0.15
	hoverS      = 0.5 // a shorter halt that takes no weight is a hesitation in mid-air
	turningS    = 0.3 // a shorter halt without an impact is where a carried crutch swings back
	uprightCos  = 0.5 // a shaft that leans over 60° is lying, or held
	impactAcc   = 3.0 // m/s² between two samples
)

// findStances takes what lies between the swings, judged by the tip's smoothed speed.
func (p *piece) findStances() {
	n := len(p.imu.TimeS)
	p.speeds = p.speeds[:0]
	for i := range n {
		p.speeds = append(p.speeds, geom.Norm(p.TipVelocity(i)))
	}
	swings := slices.DeleteFunc(signal.Runs(n, func(i int) bool { return p.speeds[i] > movingSpeed }),
		func(r signal.Run) bool { return !p.isSwing(r) })

	p.stances = nil
	from := 0
	for _, swing := range append(swings, signal.Run{From: n, To: n}) {
		halt := signal.Run{From: from, To: swing.From}
		for _, r := range p.uprightEnds(halt) {
			if p.isStance(r) {
				p.addStance(r, r.From == 0 || r.From > halt.From, r.To == n || r.To < halt.To)
			}
		}
		from = swing.To
	}
}

// uprightEnds returns a halt, or if the crutch lay down in it, the parts before and after that.
func (p *piece) uprightEnds(halt signal.Run) []signal.Run {
	upright := func(i int) bool { return r3.Dot(p.Attitude[i].Up(), p.Axis) > uprightCos }
	first, last := signal.Run{From: halt.From, To: halt.From}, signal.Run{From: halt.To, To: halt.To}
	for first.To < halt.To && upright(first.To) {
		first.To++
	}
	for last.From > first.To && upright(last.From-1) {
		last.From--
	}
	return []signal.Run{first, last}
}

// addStance times the landing and the lift-off of a halt, unless they were not seen.
func (p *piece) addStance(halt signal.Run, openStart, openEnd bool) {
	times, middle := p.imu.TimeS, (halt.From+halt.To-1)/2
	stance := Stance{StartS: times[halt.From], EndS: times[halt.To-1], OpenStart: openStart, OpenEnd: openEnd}
	// Trapezoids spread the speed's rise and fall by half a sample, which matters at low rates.
	const keptS = 0.005
	spreadS := max(p.imu.PeriodS/2-keptS, 0)
	if !openStart {
		landS, struck := p.landing(p.speedFoot(halt.From-1, middle, 1))
		if !struck {
			landS -= spreadS
		}
		stance.StartS = min(landS, times[middle])
	}
	if last := len(p.stances) - 1; last >= 0 { // at a low rate, the search for the impact can reach the lift-off
		stance.StartS = max(stance.StartS, p.stances[last].EndS)
	}
	if !openEnd {
		stance.EndS = min(p.speedFoot(halt.To, middle, -1)+spreadS, times[halt.To])
	}
	p.stances = append(p.stances, stance)
}

func (p *piece) isSwing(r signal.Run) bool {
	speeds := p.speeds[r.From:r.To]
	seconds, metres := float64(r.Len())*p.imu.PeriodS, floats.Sum(speeds)*p.imu.PeriodS
	if p.loaded != nil && !slices.Contains(p.loaded[r.From:r.To], false) && metres < slipM {
		return false
	}
	cutOff := r.From == 0 || r.To == len(p.speeds)
	return floats.Max(speeds) >= swingSpeed && (cutOff && metres >= swingM/2 || seconds >= swingS && metres >= swingM)
}

func (p *piece) isStance(r signal.Run) bool {
	seconds := float64(r.Len()) * p.imu.PeriodS
	return seconds >= stanceS && slices.Contains(p.Planted[r.From:r.To], true) && (seconds >= hoverS || !p.hovers(r))
}

// hovers reports whether a short halt is in mid-air: it takes no weight though the stances on both sides of
// it do. Where they do not, the force may be dead, and only a very short halt without an impact is.
func (p *piece) hovers(r signal.Run) bool {
	if r.From == 0 || r.To == len(p.speeds) || p.loaded != nil && slices.Contains(p.loaded[r.From:r.To], true) {
		return false
	}
	if _, struck := p.landing(p.imu.TimeS[r.From]); !struck && r.Len() < p.imu.Count(turningS) {
		return true
	}
	reach := p.imu.Count(pivot.LongestSwingS)
	return p.loaded != nil && slices.Contains(p.loaded[max(r.From-reach, 0):r.From], true) &&
		slices.Contains(p.loaded[r.To:min(r.To+reach, len(p.loaded))], true)
}

// speedFoot follows the flank of a swing's speed down to where it would reach zero. Edge is the
// swing's sample beside the stance, and step points into the stance.
func (p *piece) speedFoot(edge, limit, step int) float64 {
	const reachS, gentleS, creepingSpeed = 0.08, 0.05, 0.04
	speeds, top := p.speeds, edge
	for speeds[top] < swingSpeed && top-step >= 0 && top-step < len(speeds) && speeds[top-step] > movingSpeed {
		top -= step
	}
	high := min(swingSpeed, 0.99*speeds[top])
	// A tip that is eased off the floor gathers speed along a curve, whose foot only its lower part shows.
	halted := speeds[min(edge, limit):max(edge, limit)]
	if (edge-top)*step > p.imu.Count(gentleS) && signal.Median(halted) < creepingSpeed/4 {
		high = creepingSpeed
	}
	return signal.Foot(p.imu.TimeS, speeds, top, limit, step, high/2, high, reachS)
}

// landing moves a time to the start of the impact near it, if there is one: the tip is still
// moving when it hits, and rebounds.
func (p *piece) landing(nearS float64) (timeS float64, struck bool) {
	const beforeS, afterS = 0.07, 0.04
	imu := p.imu
	r := signal.Within(imu.TimeS, nearS-beforeS-1.2*imu.PeriodS, nearS+afterS+imu.PeriodS/2)
	hardest := 0.0
	for i := r.From; i < r.To; i++ {
		hardest = max(hardest, p.jolt(i))
	}
	for i := r.From; i < r.To && hardest > impactAcc; i++ {
		if p.jolt(i) > hardest/2 {
			return (imu.TimeS[i-1] + imu.TimeS[i]) / 2, true
		}
	}
	return nearS, false
}

// jolt is the change of acceleration from the sample before, unless it only goes on with a trend. At a low
// rate the braking of the swing looks as sudden as an impact, so then only the vertical part counts.
func (p *piece) jolt(i int) float64 {
	const coarseS = 1.0 / 39
	if i < 2 {
		return 0
	}
	acc := p.imu.Acc
	step := r3.Sub(acc[i], acc[i-1])
	bend := r3.Sub(step, r3.Sub(acc[i-1], acc[i-2]))
	if p.imu.PeriodS > coarseS {
		up := func(i int) float64 { return r3.Dot(p.Attitude[i].Up(), acc[i]) }
		step, bend = r3.Vec{Z: up(i) - up(i-1)}, r3.Vec{Z: up(i) - 2*up(i-1) + up(i-2)}
	}
	return min(geom.Norm(step), geom.Norm(bend))
}
