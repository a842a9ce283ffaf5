package guide

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
)

// Levels leads through a list of loads or angles, and takes each when the reading settles anew.
type Levels struct {
	values []float64
	exact  bool // the values are set by instrument, so the readings should keep in proportion
	asks   bool // each value waits for the operator's word
	word   func(float64) string
	up     func(float64) r3.Vec

	times, readings []float64
	taken           []level
	calmFrom        int     // the first sample of the present steady stretch
	lookedS         float64 // when steadiness was last judged
	hint            string
	confirmed       bool
}

// level is the samples from up to to, and their mean.
type level struct {
	from, to int
	mean     float64
}

// Add takes a sample.
func (l *Levels) Add(timeS float64, values []float64) {
	l.times, l.readings = append(l.times, timeS), append(l.readings, values[0])
	if len(l.taken) == len(l.values) || len(l.times) > 1 && timeS-l.lookedS < 0.1 {
		return
	}
	l.lookedS = timeS
	from := min(l.calmFrom, l.since(0.5))
	recent := l.readings[from:]
	noise := jitter(recent)
	switch {
	case len(recent) < 4:
		return
	case !l.steady(recent, noise):
		l.calmFrom, l.hint = len(l.readings), "Waiting for a steady reading."
	case l.Asking():
	case !l.expected(stat.Mean(recent, nil), noise):
		l.calmFrom, l.hint = len(l.readings), "Waiting for the reading to reach this step."
	case l.heldS() >= holdS:
		l.Take()
	default:
		l.hint = "Keep it still…"
	}
}

func (l *Levels) since(seconds float64) int {
	return sort.SearchFloat64s(l.times, l.times[len(l.times)-1]-seconds)
}

func (l *Levels) heldS() float64 {
	if l.calmFrom >= len(l.times) {
		return 0
	}
	return l.times[len(l.times)-1] - l.times[l.calmFrom]
}

// jitter is the noise as seen from one sample to the next.
func jitter(readings []float64) float64 {
	sum := 0.0
	for i := 1; i < len(readings); i++ {
		step := readings[i] - readings[i-1]
		sum += step * step
	}
	return math.Sqrt(sum / float64(2*max(1, len(readings)-1)))
}

// steady allows for noise, and for the sway of a hand in proportion to the load.
func (l *Levels) steady(recent []float64, noise float64) bool {
	mean, sd := stat.MeanStdDev(recent, nil)
	sway := 1e-9 * math.Abs(mean)
	if len(l.taken) > 0 {
		sway = 0.015 * math.Abs(mean-l.taken[0].mean)
	}
	half := len(recent) / 2
	creep := math.Abs(stat.Mean(recent[:half], nil) - stat.Mean(recent[half:], nil))
	return max(sd, creep) <= max(3*noise, sway)
}

// expected refuses a reading already taken, as when weights come off between loads, and one out
// of all proportion to the steps so far.
func (l *Levels) expected(mean, noise float64) bool {
	n := len(l.taken)
	if n == 0 {
		return true
	}
	first, last := l.taken[0].mean, l.taken[n-1].mean
	for i, t := range l.taken {
		if math.Abs(mean-t.mean) <= max(6*noise, 0.03*math.Abs(last-first)) {
			return l.confirmed && l.values[i] == l.values[n]
		}
	}
	if !l.exact || l.confirmed || math.Abs(last-first) <= 6*noise {
		return true
	}
	ratio := (mean - last) / (l.values[n] - l.values[n-1]) / ((last - first) / (l.values[n-1] - l.values[0]))
	return ratio > 0.3 && (n < 3 || ratio < 5)
}

// Take accepts the latest readings for the present step.
func (l *Levels) Take() {
	if len(l.taken) == len(l.values) || len(l.times) == 0 {
		return
	}
	from := min(max(l.calmFrom, l.since(holdS)), l.since(0.8))
	if n := len(l.taken); n > 0 && from < l.taken[n-1].to {
		return // a second press before the reading could change
	}
	l.taken = append(l.taken, level{from, len(l.times), stat.Mean(l.readings[from:], nil)})
	l.calmFrom, l.confirmed = len(l.times), false
}

// Asking reports whether the present step waits for [Levels.Confirm].
func (l *Levels) Asking() bool { return l.asks && !l.confirmed && len(l.taken) < len(l.values) }

// Confirm gives the value that is now held, which need not be the one asked for. Only readings from
// now on count for it, since the earlier ones may be those of another load.
func (l *Levels) Confirm(value float64) {
	if len(l.taken) < len(l.values) {
		l.values[len(l.taken)], l.confirmed, l.calmFrom, l.hint = value, true, len(l.times), "Keep it still…"
	}
}

// Extend adds a step at the end.
func (l *Levels) Extend(value float64) { l.values = append(l.values, value) }

// Value is the load or angle of the present step, or NaN after the last.
func (l *Levels) Value() float64 {
	if len(l.taken) == len(l.values) {
		return math.NaN()
	}
	return l.values[len(l.taken)]
}

// Estimate returns the value that a reading stands for, by the line through the second step and the one
// furthest from it so far. The first is left out, since no load may lie in a dead zone. It is NaN until
// two steps differ.
func (l *Levels) Estimate(reading float64) float64 {
	const near = 1
	far := near
	for i := near + 1; i < len(l.taken); i++ {
		if math.Abs(l.values[i]-l.values[near]) > math.Abs(l.values[far]-l.values[near]) {
			far = i
		}
	}
	if far == near || !l.exact || l.taken[far].mean == l.taken[near].mean {
		return math.NaN()
	}
	share := (reading - l.taken[near].mean) / (l.taken[far].mean - l.taken[near].mean)
	return l.values[near] + share*(l.values[far]-l.values[near])
}

// Back forgets the last step.
func (l *Levels) Back() {
	l.taken, l.calmFrom, l.confirmed = l.taken[:max(0, len(l.taken)-1)], len(l.times), false
}

// State tells the present step.
func (l *Levels) State() State {
	s := State{Step: len(l.taken), Steps: len(l.values), Hint: l.hint, Held: min(1, l.heldS()/holdS)}
	if s.Step < s.Steps {
		s.Instruction, s.Up = l.word(l.Value()), l.up(l.Value())
	}
	if l.Asking() {
		s.Hint, s.Held = "Confirm it once it is in place.", 0
	}
	return s
}

// Reference returns each sample's held value, and NaN between the holds.
func (l *Levels) Reference() []float64 {
	reference := slices.Repeat([]float64{math.NaN()}, len(l.times))
	for step, t := range l.taken {
		for i := t.from; i < t.to; i++ {
			reference[i] = l.values[step]
		}
	}
	return reference
}
