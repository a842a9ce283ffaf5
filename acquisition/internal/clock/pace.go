package clock

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Tolerance is how far a device's clock may be from the host's rate and still be believed.
	Tolerance = 0.02

	// LiveHz is the most rows a second that are expected of a live tip. More are a stored file being poured out.
	LiveHz = 450

	paceBucketS  = 0.25 // of arrival; each gives one point
	paceDepth    = 120
	fewestPoints = 6
	provenS      = 5 // of agreement, after which a difference is the link's doing and not the clock's
	roughly      = 0.1
)

// How many times faster than real time a clock may run and be corrected. Beyond that it may be a backlog
// or a recording that is played back: see [Pace.Haste]. A stated rate errs further than a clock does.
const (
	FastestClock = 1.6
	FastestRate  = 4.5
)

// Pace compares a device's elapsed time with the host's, and corrects it when the two differ by more
// than the [Tolerance]: a wrong rate_hz, or a sketch that counts 10 ms for a loop that takes 12.
type Pace struct {
	fastest   float64
	points    []Point
	quickest  Point // of the open bucket
	endS      float64
	proven    bool
	suspected float64 // a scale that the link is too jittery to measure well, or 0
	haste     float64

	scale    float64 // the host's seconds in one of the device's
	from, to float64 // where that scale began, on the device's clock and corrected
	lastS    float64
}

// NewPace returns a pace that believes the device, for a clock that may be so many times too fast.
func NewPace(fastest float64) *Pace { return &Pace{fastest: fastest, scale: 1} }

// Scale is the factor by which the device's intervals are corrected: 1 while it is believed.
func (p *Pace) Scale() float64 { return p.scale }

// Likeliest is the scale, or else one that is grossly off but too uncertain to correct by.
func (p *Pace) Likeliest() float64 { return cmp.Or(p.suspected, p.scale) }

// Haste is how many times faster than real time the device's clock now runs, when that is too fast to be
// corrected, or else 0.
func (p *Pace) Haste() float64 { return p.haste }

// Correct returns a device time as the host would count it. Times must not decrease.
func (p *Pace) Correct(deviceS float64) float64 {
	p.lastS = deviceS
	return p.to + (deviceS-p.from)*p.scale
}

// Break says that the points to come are on another line, as after a restart.
func (p *Pace) Break() { p.points, p.endS, p.suspected, p.haste = nil, 0, 0, 0 }

// Doubt forgets what was learnt, because the device has stated another rate.
func (p *Pace) Doubt() {
	p.Break()
	p.rescale(1)
	p.proven = false
}

// See takes note of a sample.
func (p *Pace) See(point Point) {
	switch {
	case p.proven:
	case point.ArrivalS >= p.endS:
		if p.endS > 0 {
			p.points = append(p.points[max(0, len(p.points)-paceDepth):], p.quickest)
			p.judge()
		}
		p.quickest, p.endS = point, point.ArrivalS+paceBucketS
	case point.offsetS() < p.quickest.offsetS():
		p.quickest = point
	}
}

func (p *Pace) judge() {
	if len(p.points) < fewestPoints {
		return
	}
	scale, doubt := fitScale(p.points)
	off, spanS := math.Abs(scale-1), p.points[len(p.points)-1].ArrivalS-p.points[0].ArrivalS
	p.suspected, p.haste = 0, 0
	switch {
	case !(scale*p.fastest > 1) || math.IsInf(scale, 0):
		if scale > 0 {
			p.haste = 1 / scale
		}
		p.points = p.points[len(p.points)-1:]
	case off+doubt < Tolerance:
		p.rescale(1)
		p.proven = spanS >= provenS
	case !isEven(p.points, scale):
	case off-doubt > Tolerance && doubt < Tolerance+roughly*off:
		p.rescale(scale)
	case off > roughly && len(p.points) >= 2*fewestPoints:
		p.suspected = scale
	}
}

// isEven reports whether most steps between points show the difference. One pause of the clock does not.
func isEven(points []Point, scale float64) bool {
	agreeing := 0
	for i, b := range points[1:] {
		if step := (b.ArrivalS - points[i].ArrivalS) / (b.DeviceS - points[i].DeviceS); (step-1)/(scale-1) > 0.5 {
			agreeing++
		}
	}
	return 2*agreeing >= len(points)-1
}

func (p *Pace) rescale(scale float64) {
	if scale != p.scale {
		p.from, p.to, p.scale = p.lastS, p.Correct(p.lastS), scale
	}
}

// fitScale returns the median slope between points half the span apart, which stalls do not move,
// and a bound on its error from the points' scatter about that line.
func fitScale(points []Point) (scale, doubt float64) {
	const leastScatterS = 0.001
	half := len(points) / 2
	var slopes, offsetsS []float64
	for i, a := range points[:len(points)-half] {
		b := points[i+half]
		slopes = append(slopes, (b.ArrivalS-a.ArrivalS)/(b.DeviceS-a.DeviceS))
	}
	slices.Sort(slopes)
	scale = slopes[len(slopes)/2]
	for _, point := range points {
		offsetsS = append(offsetsS, point.ArrivalS-scale*point.DeviceS)
	}
	slices.Sort(offsetsS)
	scatterS := offsetsS[len(offsetsS)*4/5] - offsetsS[0] + leastScatterS // only lateness is an outlier
	return scale, 2 * scale * scatterS / (points[len(points)-1].ArrivalS - points[0].ArrivalS)
}

// Suspect reports whether a device's first samples look wrongly timed, and are worth holding until
// the pace has been measured.
func (p *Pace) Suspect(first []Point) bool {
	const backlogS, shortestS = 0.05, 0.1
	start := slices.IndexFunc(first, func(q Point) bool { return q.ArrivalS-first[0].ArrivalS > backlogS })
	if start < 0 || p.scale != 1 || p.haste > 0 {
		return false
	}
	a, b := first[start], first[len(first)-1]
	scale := (b.ArrivalS - a.ArrivalS) / (b.DeviceS - a.DeviceS)
	live := scale*p.fastest > 1 || float64(len(first)-start) < LiveHz*(b.ArrivalS-a.ArrivalS)
	return b.ArrivalS-a.ArrivalS >= shortestS && math.Abs(scale-1) > roughly && live
}
