package force

import (
	"math"

	"crutchlab/processing/internal/signal"
)

// Live follows a force sample by sample, with the thresholds of [Signal.Loadings].
type Live struct {
	Least float64 // as in [Signal]

	Load   float64 // above the unloaded level, without false spikes
	Smooth float64 // the same with less noise, for peaks
	Loaded bool

	seconds         float64 // since the first sample
	last, step      float64 // the last believed value, and the change that led to it
	held            int     // samples held back as a possible spike
	level, noise    float64 // the smoothed value, and the mean size of its noise
	floor, zero     float64 // the lowest recent level, and the unloaded one
	scale, top      float64 // the usual peak over the floor, and that of this loading
	sinceUnloadingS float64
}

// glitchN is more than any arm adds to a crutch's load between two samples.
const glitchN = 400

// Time constants, in seconds.
const (
	smoothS = 0.02
	noiseS  = 1.0
	zeroS   = 0.1
	scaleS  = 8.0
)

// Update takes a finite value that came dt after the last; dt is 0 for the first. Lifted says that
// the tip is known to be off the floor; with blind, nothing is known but the force.
func (l *Live) Update(dt, value float64, lifted, blind bool) {
	if l.seconds == 0 && dt == 0 {
		l.last, l.level, l.floor, l.sinceUnloadingS = value, value, value, math.Inf(1)
		if l.Least == 0 { // only newtons have a zero of their own
			l.zero = value
		}
	}
	l.seconds += dt
	value = l.despiked(dt, value)
	l.level += share(dt, smoothS) * (value - l.level)
	l.floor = min(l.level, l.floor+dt*driftPerS*l.scale)
	l.detect(dt, l.level-l.floor)

	atBottom := l.level-l.floor < 3*l.noise+0.05*l.scale
	if l.level < l.zero || atBottom && (lifted || blind && !l.Loaded && l.sinceUnloadingS < 1) {
		l.zero += share(dt, zeroS) * (l.level - l.zero)
	}
	l.Load, l.Smooth = value-l.zero, l.level-l.zero
}

// despiked holds the last value while a sudden jump may still turn out to be a spike.
func (l *Live) despiked(dt, value float64) float64 {
	step := value - l.last
	sudden := math.Abs(step) > max(0.25*l.scale, 10*l.noise, 2*l.Least, 4*math.Abs(l.step))
	width := spikeWidth(dt)
	if l.scale > 0 && math.Abs(step) > max(1.5*l.scale, glitchN/LeastN*l.Least) {
		width = max(width, signal.Count(2*wideSpikeS, dt))
	}
	if sudden && l.held < width && l.seconds > noiseS/4 {
		l.held++
		return l.last
	}
	bend := math.Abs(step-l.step) / 2
	if l.seconds > noiseS/4 {
		bend = min(bend, 3*l.noise+bend/100) // an impact is not noise
	}
	l.noise += share(dt, min(noiseS, l.seconds)) * (bend - l.noise)
	l.last, l.step, l.held = value, step, 0
	return value
}

func (l *Live) detect(dt, above float64) {
	l.sinceUnloadingS += dt
	switch {
	case l.Loaded && above < unloadedShare*l.top:
		l.Loaded, l.sinceUnloadingS = false, 0
	case l.Loaded:
		l.top = max(l.top, above)
	case above > max(loadedShare*l.scale, l.Least, 8*l.noise) && l.seconds > noiseS/4:
		l.Loaded, l.top = true, above
	}
	l.scale = max(above, l.scale*(1-share(dt, scaleS)))
}

// Bearing reports whether the crutch surely bears weight.
func (l *Live) Bearing() bool { return l.Loaded && l.level-l.floor > loadedShare*l.top }

// share is how far a first-order lag moves in dt.
func share(dt, tauS float64) float64 {
	if dt <= 0 {
		return 0
	}
	return 1 - math.Exp(-dt/tauS)
}
