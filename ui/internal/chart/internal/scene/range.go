package scene

import "math"

// Range is a stretch of an axis.
type Range struct{ From, To float64 }

// nothing is the range that any value extends.
var nothing = Range{math.Inf(1), math.Inf(-1)}

// Empty reports whether the range has no length.
func (r Range) Empty() bool { return !(r.From < r.To) }

func (r Range) length() float64 { return r.To - r.From }
func (r Range) middle() float64 { return r.From/2 + r.To/2 }

func (r Range) contains(v float64) bool { return r.From <= v && v <= r.To }

// drawable is false of NaN, the infinities, and numbers so large that their differences overflow.
func drawable(v float64) bool { return math.Abs(v) < 1e300 }

func (r Range) with(v float64) Range {
	if v < r.From && drawable(v) {
		r.From = v
	}
	if v > r.To && drawable(v) {
		r.To = v
	}
	return r
}

func (r Range) union(other Range) Range { return Range{min(r.From, other.From), max(r.To, other.To)} }

func rangeOf(values []float64) Range {
	r := nothing
	for _, v := range values {
		r = r.with(v)
	}
	return r
}

func (r Range) padded(share float64) Range {
	return Range{r.From - share*r.length(), r.To + share*r.length()}
}

// atLeast widens a range to a length, and gives one of no length something to show.
func (r Range) atLeast(length float64) Range {
	if r.From > r.To {
		return Range{0, max(length, 1)}
	}
	if length == 0 && r.length() <= 1e-9*math.Abs(r.From) {
		length = max(0.2*math.Abs(r.From), 1)
	}
	length = max(length, 1e-9*math.Abs(r.From), 1e-12)
	if r.length() >= length {
		return r
	}
	return Range{r.middle() - length/2, r.middle() + length/2}
}

// steadyRange is a live panel's range. It grows at once, and shrinks only when it has been far too
// large for some seconds, so that the traces do not breathe.
type steadyRange struct {
	shown       Range
	looseFrames int
}

func (s *steadyRange) follow(data Range) Range {
	const patienceFrames = 90
	wanted := data.padded(0.08)
	step := tickStep(wanted.length(), 8)
	wanted = Range{math.Floor(wanted.From/step) * step, math.Ceil(wanted.To/step) * step}
	s.looseFrames++
	if wanted.length() > 0.6*s.shown.length() {
		s.looseFrames = 0
	}
	switch {
	case s.shown.Empty() || s.looseFrames > patienceFrames:
		s.shown = wanted
	case data.From < s.shown.From || data.To > s.shown.To:
		s.shown = s.shown.union(wanted)
	}
	return s.shown
}

// scale maps a range onto pixels.
type scale struct {
	Range
	origin, perUnit float64
}

func newScale(r Range, fromPx, toPx int) scale {
	return scale{r, float64(fromPx), float64(toPx-fromPx) / r.length()}
}

func (s scale) at(value float64) float64 { return s.origin + (value-s.From)*s.perUnit }

// pixel is at, rounded and kept small enough for an int.
func (s scale) pixel(value float64) int { return int(math.Round(min(max(s.at(value), -1e6), 1e6))) }

func (s scale) value(pixel int) float64 { return s.From + (float64(pixel)-s.origin)/s.perUnit }

// tickStep returns the least 1, 2 or 5 times a power of ten that cuts a length into at most count parts.
func tickStep(length, count float64) float64 {
	least := length / max(count, 1)
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range [...]float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}
