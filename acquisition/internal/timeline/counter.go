package timeline

import "math"

// counter learns where a device's seq wraps.
type counter struct {
	highest float64
	modulus float64 // 0 until a wrap has been seen
}

// moduli are the ranges of counters, in rising order. The usual ones are believed even when
// samples were lost at the wrap; the others only when few were, or when the clock bears it out.
var moduli = []struct {
	size  float64
	usual bool
}{
	{100, false}, {128, false}, {1 << 8, true}, {512, false},
	{1e3, false}, {1 << 10, false}, {1 << 11, false}, {1 << 12, false}, {1 << 13, false}, {1e4, false}, {1 << 14, false},
	{1 << 15, true}, {1 << 16, true}, {1e5, false}, {1e6, false}, {1 << 20, true}, {1 << 24, true},
	{1 << 31, true}, {1 << 32, true},
}

func (c *counter) see(seq, modulus float64) {
	if math.IsNaN(seq) {
		return
	}
	c.highest = max(c.highest, seq)
	if modulus > 0 {
		c.modulus = modulus
	}
	if seq > c.modulus {
		c.modulus = 0
	}
}

// laps adds to a difference of seq the whole turns that bring it within a tolerance of what the
// time leads one to expect. It returns 0 when none do.
func (c *counter) laps(difference, highest, expected, tolerance float64) (samples, modulus float64) {
	modulus = c.modulus
	for i := 0; modulus == 0 && i < len(moduli); i++ {
		if moduli[i].usual && moduli[i].size > max(highest, c.highest) {
			modulus = moduli[i].size
			if modulus == 1<<15 && difference < -modulus { // a signed word
				modulus = 1 << 16
			}
		}
	}
	turns := math.Round((expected - difference) / modulus)
	samples = difference + turns*modulus
	if turns >= 1 && math.Abs(samples-expected) <= tolerance {
		return samples, modulus
	}
	return 0, 0
}

// wrapWith returns the modulus with which a negative difference is a step of so many samples, or 0.
func (c *counter) wrapWith(samples, difference, highest float64) float64 {
	for _, m := range moduli {
		if difference+m.size == samples && m.size > max(highest, c.highest) && (c.modulus == 0 || c.modulus == m.size) {
			return m.size
		}
	}
	return 0
}

// advanceOver returns how far seq moved while the device's clock moved by an expected number of
// samples. It returns 0 when there is no counter, or when the clock contradicts it.
func (c *counter) advanceOver(difference, highest, expected float64) (samples, modulus float64) {
	if math.IsNaN(difference) {
		return 0, 0
	}
	if difference != 1 || c.modulus > 0 { // or else a pause would pass for a whole turn
		if samples, modulus = c.laps(difference, highest, expected, 1.5+0.02*expected); samples > 0 {
			if samples == 2 && expected < 1.25 { // a counter that skips a value as it wraps
				samples = 1
			}
			return samples, modulus
		}
	}
	for _, samples := range []float64{1, math.Round(expected)} {
		if modulus = c.wrapWith(samples, difference, highest); modulus > 0 && difference < 0 {
			return samples, modulus
		}
	}
	if difference >= 1 && difference <= 2*expected+3 {
		return difference, 0
	}
	return 0, 0
}

// advance returns how far seq moved on a device without a clock, or 0 when it went back.
// Arrival only helps after a silence, for which it gives the expected number of samples.
func (c *counter) advance(from, to Row, expected, tolerance float64) (samples, modulus float64) {
	difference := to.Seq - from.Seq
	if difference == 1 {
		return 1, 0
	}
	if modulus = c.wrapWith(1, difference, from.Seq); modulus > 0 {
		return 1, modulus
	}
	atZero := difference < 0 && to.Seq >= 0 && to.Seq <= 1 // where a restart begins
	if atZero && to.AfterBreak {
		return 0, 0
	}
	if !atZero && expected > 2*tolerance {
		if samples, modulus = c.laps(difference, max(from.Seq, to.Seq), expected, tolerance); samples > 0 {
			return samples, modulus
		}
	}
	if difference >= 0 {
		return difference, 0
	}
	return c.lossyWrap(difference, from.Seq, atZero)
}

// lossyWrap explains a negative difference by a wrap at which a few samples went missing.
func (c *counter) lossyWrap(difference, highest float64, atZero bool) (samples, modulus float64) {
	for _, m := range moduli {
		if m.size != c.modulus && (c.modulus > 0 || m.size <= max(highest, c.highest)) {
			continue
		}
		most := min(m.size/2, 1000)
		switch {
		case m.size != c.modulus && !m.usual:
			most = min(m.size/64, 16)
		case atZero:
			most = min(m.size/16, 100)
		}
		if samples = difference + m.size; samples >= 1 && samples <= most {
			return samples, m.size
		}
	}
	return 0, 0
}
