package timing

import "math"

// Counter learns where a device's count of samples wraps. The zero value is ready for use.
type Counter struct {
	highest float64
	whole   bool    // highest is that of the whole column
	modulus float64 // 0 until a wrap has been seen
}

// Step is how far a counter moved. The zero Step means that it went back, or that nothing tells.
type Step struct {
	Samples float64 // 1 when none was lost
	Modulus float64 // the counter's range, when it wrapped
}

// moduli are the ranges of counters, in rising order. The usual ones are believed even when
// samples were lost at the wrap; the others only when few were, or when the clock bears it out.
var moduli = []struct {
	size  float64
	usual bool
}{
	{100, false},
	{128, false},
	{1 << 8, true},
	{512, false},
	{1e3, false},
	{1 << 10, false},
	{1 << 11, false},
	{1 << 12, false},
	{1 << 13, false},
	{1e4, false},
	{1 << 14, false},
	{1 << 15, true},
	{1 << 16, true},
	{1e5, false},
	{1e6, false},
	{1 << 20, true},
	{1 << 24, true},
	{1 << 31, true},
	{1 << 32, true},
}

// How many samples may be lost at a wrap that no clock bears out.
const (
	mostLostUsual   = 1000
	mostLostAtZero  = 100 // a restart also ends at zero
	mostLostUnusual = 16
)

// The smallest ranges. While the highest count is not known, a small one would make the first
// samples, out of order, pass for a wrap.
const (
	smallestLive  = 100
	smallestWhole = 8
)

// See takes note of a value, and of the modulus of the step that led to it.
func (c *Counter) See(count, modulus float64) {
	if math.IsNaN(count) {
		return
	}
	c.highest = max(c.highest, count)
	if modulus > 0 {
		c.modulus = modulus
	}
	if count > c.modulus {
		c.modulus = 0
	}
}

// StepByClock returns how far the counter moved while the device's clock moved by an expected
// number of samples. It is the zero Step when there is no counter, or when the clock contradicts it.
func (c *Counter) StepByClock(from, to, expected float64) Step {
	const (
		jitter = 1.5  // samples
		drift  = 0.02 // of the expected number
	)
	difference, highest := to-from, max(from, to)
	if math.IsNaN(difference) {
		return Step{}
	}
	if difference != 1 || c.modulus > 0 { // or else a pause would pass for a whole turn
		if s := c.turns(difference, highest, expected, jitter+drift*expected); s.Samples > 0 {
			if s.Samples == 2 && expected < 1.25 { // a counter that skips a value as it wraps
				s.Samples = 1
			}
			return s
		}
	}
	for _, samples := range []float64{1, math.Round(expected)} {
		if difference < 0 && c.mayWrapAt(samples-difference, highest) {
			return Step{samples, samples - difference}
		}
	}
	if difference >= 1 && difference <= 2*expected+3 {
		return Step{Samples: difference}
	}
	return Step{}
}

// Hint is what else is known of a step of a counter that has no clock beside it.
type Hint struct {
	AfterBreak bool    // a header or a boot message came in between, as after a restart
	Expected   float64 // the samples that the time between the two arrivals would hold
	Tolerance  float64 // of Expected
}

// Step returns how far the counter of a device without a clock moved.
func (c *Counter) Step(from, to float64, hint Hint) Step {
	difference := to - from
	if difference == 1 {
		return Step{Samples: 1}
	}
	if c.mayWrapAt(1-difference, from) {
		return Step{1, 1 - difference}
	}
	atZero := difference < 0 && to >= 0 && to <= 1 // where a restart begins
	if atZero && hint.AfterBreak {
		return Step{}
	}
	if !atZero && hint.Expected > 2*hint.Tolerance { // arrival only helps after a silence
		if s := c.turns(difference, max(from, to), hint.Expected, hint.Tolerance); s.Samples > 0 {
			return s
		}
	}
	if difference >= 0 {
		return Step{Samples: difference}
	}
	return c.lossyWrap(difference, from, atZero)
}

// turns adds to a difference the whole turns that bring it within a tolerance of what is expected.
func (c *Counter) turns(difference, highest, expected, tolerance float64) Step {
	modulus := c.modulus
	for i := 0; modulus == 0 && i < len(moduli); i++ {
		if moduli[i].usual && moduli[i].size > max(highest, c.highest) {
			modulus = moduli[i].size
			if modulus == 1<<15 && difference < -modulus { // a signed word
				modulus = 1 << 16
			}
		}
	}
	turns := math.Round((expected - difference) / modulus)
	samples := difference + turns*modulus
	if turns >= 1 && math.Abs(samples-expected) <= tolerance {
		return Step{samples, modulus}
	}
	return Step{}
}

// mayWrapAt reports whether a size is a power of two or ten that fits all that has been seen.
func (c *Counter) mayWrapAt(size, highest float64) bool {
	if size < smallestWhole || size < smallestLive && !c.whole {
		return false
	}
	if size <= max(highest, c.highest) || c.modulus > 0 && c.modulus != size {
		return false
	}
	return size == roundAbove(size-1)
}

// roundAbove returns the first power of two or ten above a count of at least 1.
func roundAbove(count float64) float64 {
	_, bits := math.Frexp(count)
	return min(math.Ldexp(1, bits), math.Pow(10, math.Floor(math.Log10(count+0.5))+1))
}

// lossyWrap explains a negative difference by a wrap at which some samples went missing.
func (c *Counter) lossyWrap(difference, highest float64, atZero bool) Step {
	for _, m := range moduli {
		if m.size != c.modulus && (c.modulus > 0 || m.size <= max(highest, c.highest)) {
			continue
		}
		most := min(m.size/2, mostLostUsual)
		switch {
		case m.size != c.modulus && !m.usual:
			most = min(m.size/64, mostLostUnusual)
		case atZero:
			most = min(m.size/16, mostLostAtZero)
		}
		if samples := difference + m.size; samples >= 1 && samples <= most {
			return Step{samples, m.size}
		}
	}
	return Step{}
}

// Unwrap counts a whole column on through its wraps, by the rules of [Counter.Step]. A step back
// that no wrap explains, as of a late sample or a restart, stays one. Empty cells stay empty.
func Unwrap(counts []float64) []float64 {
	c := Counter{highest: highest(counts), whole: true}
	unwrapped := make([]float64, len(counts))
	shift, last := 0.0, math.NaN()
	for row, count := range counts {
		switch {
		case !finite(count):
			unwrapped[row] = count
			continue
		case count < last:
			s := c.Step(last, count, Hint{})
			c.See(count, s.Modulus)
			shift += s.Modulus
		case shift > 0 && count-last > c.modulus-min(c.modulus/4, mostLostAtZero): // late, from before the wrap
			shift -= c.modulus
		}
		unwrapped[row], last = count+shift, count
	}
	return unwrapped
}

// LostByCounter counts the samples that a counter skips, where the times of its rows bear that out.
func LostByCounter(timesS, counts []float64, periodS float64) int {
	const jitter = 10 // periods by which a receiver's stamps may be off
	modulus, wraps := roundAbove(highest(counts)), goesBack(counts)
	lost, last := 0.0, -1
	for row, count := range counts {
		if !finite(count) {
			continue
		}
		if last >= 0 {
			step, periods := count-counts[last], (timesS[row]-timesS[last])/periodS
			if wraps && step != 1 { // the clock says how many times it went round
				step += modulus * math.Round((periods-step)/modulus)
			}
			if step > 1 && step <= 2*periods+jitter && (count > counts[last] || periods > step/2) {
				lost += step - 1
			}
		}
		last = row
	}
	return int(lost)
}

func goesBack(counts []float64) bool {
	last := math.Inf(-1)
	for _, count := range counts {
		if count < last {
			return true
		}
		if finite(count) {
			last = count
		}
	}
	return false
}

func highest(counts []float64) float64 {
	most := 1.0
	for _, count := range counts {
		if finite(count) {
			most = max(most, count)
		}
	}
	return most
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
