// Package clock maps a device's time onto the host's, so that several devices share a time base.
//
// A sample arrives at its true time plus a delay that is never negative. So the quickest
// arrivals, the lower edge of arrival − device time, trace the device's offset and drift
// (Moon, Skelly and Towsley, INFOCOM 1999). What is left is the link's least delay.
package clock

import (
	"math"
	"slices"
)

const (
	bucketS  = 0.5  // each gives one point: its quickest arrival
	depth    = 120  // points kept
	maxDrift = 0.02 // four times the tolerance of a ceramic resonator
	maxSlew  = 0.05 // the most by which a correction stretches an interval
	settleS  = 0.5  // the time constant of corrections
	astrayS  = 0.2  // a point this far from the line is a stall, a burst, or a jump of the clock
	backlogS = 2.0  // samples further ahead are a file's, unless real time follows them
)

// Point is one sample's time on the device's clock, and its arrival on the host's.
type Point struct{ DeviceS, ArrivalS float64 }

func (p Point) offsetS() float64 { return p.ArrivalS - p.DeviceS }

// Sync follows one device's clock.
type Sync struct {
	points, astray []Point
	quickest       Point // of the open bucket
	bucketEndS     float64
	anchor         Point // a point of the fitted line
	drift          float64
	last           Point // the last device time mapped, and its result
}

// New starts from the first samples, of which there must be one at least.
func New(first []Point) *Sync {
	start, quickest, waiting := first[0], first[0], first[0]
	for _, p := range first {
		if p.offsetS() < quickest.offsetS() {
			quickest = p
		}
		if p.ArrivalS-start.ArrivalS < 0.05 {
			waiting = quickest
		}
	}
	ahead := start.offsetS()-quickest.offsetS() > backlogS || waiting.offsetS()-quickest.offsetS() > astrayS
	if ahead && !caughtUp(first) {
		quickest = start // a file sent faster than real time: only its start means anything
	}
	return &Sync{
		points: []Point{quickest}, anchor: quickest, quickest: start, bucketEndS: start.DeviceS + bucketS,
		last: Point{start.DeviceS, start.DeviceS + quickest.offsetS()},
	}
}

// Racing reports whether a device's first samples are still coming faster than they were taken,
// as a backlog does.
func Racing(first []Point) bool {
	return first[0].offsetS()-first[len(first)-1].offsetS() > astrayS && !caughtUp(first)
}

// caughtUp reports whether the last of some samples came in real time.
func caughtUp(points []Point) bool {
	const overS = 0.2
	last := points[len(points)-1]
	for _, p := range slices.Backward(points) {
		if spanS := last.ArrivalS - p.ArrivalS; spanS >= overS {
			return last.DeviceS-p.DeviceS < spanS+overS/4
		}
	}
	return false
}

// Map returns the host time at which a sample was taken. Device times must not decrease, and
// then the results never do. Corrections are eased in, since earlier times are already stored.
func (s *Sync) Map(p Point) float64 {
	if p.DeviceS >= s.bucketEndS {
		s.add(s.quickest)
		s.quickest, s.bucketEndS = p, p.DeviceS+bucketS
	} else if p.offsetS() < s.quickest.offsetS() {
		s.quickest = p
	}
	stepS := p.DeviceS - s.last.DeviceS
	hostS := s.last.ArrivalS + stepS*(1+s.drift)
	errorS := s.line(p.DeviceS) - hostS
	if errorS < astrayS { // more than that is a pause of the clock, and stays a visible gap
		errorS = math.Copysign(min(math.Abs(errorS)*min(stepS/settleS, 1), maxSlew*stepS), errorS)
	}
	s.last = Point{p.DeviceS, hostS + errorS}
	return s.last.ArrivalS
}

// AheadS is how far the mapped times are still ahead of the truth, as after a backlog that was seen late.
func (s *Sync) AheadS() float64 { return s.last.ArrivalS - s.line(s.last.DeviceS) }

// Rewind takes back a large lead at once, and reports whether it did. Mapped times then go back.
func (s *Sync) Rewind() bool {
	aheadS := s.AheadS()
	if aheadS > astrayS {
		s.last.ArrivalS -= aheadS
	}
	return aheadS > astrayS
}

func (s *Sync) line(deviceS float64) float64 {
	return s.anchor.ArrivalS + (deviceS-s.anchor.DeviceS)*(1+s.drift)
}

func (s *Sync) add(p Point) {
	const steady = 4 // points that agree with each other but not with the line replace it
	if math.Abs(p.ArrivalS-s.line(p.DeviceS)) < astrayS {
		s.astray = s.astray[:0]
		s.points = append(s.points[max(0, len(s.points)-depth):], p)
		s.fit()
		return
	}
	s.astray = append(s.astray[max(0, len(s.astray)-steady+1):], p)
	if len(s.astray) == steady && !slices.ContainsFunc(s.astray, func(q Point) bool {
		return math.Abs(q.offsetS()-p.offsetS()) > astrayS/4
	}) {
		s.points, s.astray = s.astray, nil
		s.fit()
	}
}

// fit finds the line under all points that is highest at their middle.
func (s *Sync) fit() {
	points := s.points
	first, last := points[0].DeviceS, points[len(points)-1].DeviceS
	if last-first >= 2 {
		hull := lowerHull(points)
		i := slices.IndexFunc(hull[1:], func(p Point) bool { return p.DeviceS >= (first+last)/2 })
		if i >= 0 {
			s.drift = min(max(slope(hull[i], hull[i+1]), -maxDrift), maxDrift)
		}
	}
	s.anchor = points[0]
	for _, p := range points {
		if p.ArrivalS < s.line(p.DeviceS) {
			s.anchor = p
		}
	}
}

func slope(a, b Point) float64 { return (b.offsetS() - a.offsetS()) / (b.DeviceS - a.DeviceS) }

func lowerHull(points []Point) []Point {
	var hull []Point
	for _, p := range points {
		if n := len(hull); n > 0 && p.DeviceS <= hull[n-1].DeviceS {
			continue
		}
		for n := len(hull); n >= 2 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], p); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, p)
	}
	return hull
}
