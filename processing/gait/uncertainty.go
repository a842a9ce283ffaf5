package gait

import (
	"math"

	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// Uncertainty holds bounds that the errors stay under 19 times in 20. Only the smoother gives them, and
// only from a walk with steps. [crutchlab.Value.PlusMinus] writes a figure with its bound.
type Uncertainty struct {
	DistanceM      Value `json:"distance_m"`
	ClimbM         Value `json:"climb_m"`
	TimedDistanceM Value `json:"timed_distance_m"` // of [Timing.EstimatedM]
	StrideM        Value `json:"stride_m"`         // of one usual stride
	PitchDeg       Value `json:"pitch_deg"`        // of the RMS error, as is the next
	RollDeg        Value `json:"roll_deg"`
}

// uncertaintyOf gives two crutches the wider of their bounds.
func uncertaintyOf(w *walk) Uncertainty {
	sides := []*walk{w}
	if w.pair != nil {
		sides = w.pair.measured
	}
	widest := func(of Value, bound func(*walk) float64) Value {
		most := math.NaN()
		for _, side := range sides {
			if side.crutch == nil || !of.Known() {
				continue
			}
			if b := bound(side); b > most || math.IsNaN(most) {
				most = b
			}
		}
		return Value(most)
	}
	angle := func(sd func(contact.Errors) float64) Value {
		return widest(0, func(side *walk) float64 {
			if side.misMounted {
				return math.NaN()
			}
			return tip.Deviations * sd(side.crutch.Errors) * geom.Degrees
		})
	}
	timed := Span{float64(w.timed.StartS), float64(w.timed.EndS)}
	return Uncertainty{
		DistanceM:      widest(w.distance.metres, func(s *walk) float64 { return s.distance.errors.travel.BoundM() }),
		ClimbM:         widest(w.distance.climbM, func(s *walk) float64 { return s.distance.errors.climb.BoundM() }),
		TimedDistanceM: widest(w.timed.EstimatedM, func(s *walk) float64 { return s.boundOver(timed) }),
		StrideM:        widest(w.distance.metres, (*walk).strideBound),
		PitchDeg:       angle(func(e contact.Errors) float64 { return e.Pitch }),
		RollDeg:        angle(func(e contact.Errors) float64 { return e.Roll }),
	}
}

// stepErrors sums the errors of the steps in a distance.
type stepErrors struct{ travel, climb tip.Error }

func (e *stepErrors) add(c tip.Contact) {
	e.travel, e.climb = e.travel.Plus(c.TravelError), e.climb.Plus(c.ClimbError)
}

// boundOver is that of the steps whose swings touch a span.
func (w *walk) boundOver(span Span) float64 {
	var sum stepErrors
	for k := 1; k < len(w.contacts); k++ {
		if c := w.contacts[k]; c.StartS >= span.StartS && w.contacts[k-1].EndS <= span.EndS {
			sum.add(c)
		}
	}
	return sum.travel.BoundM()
}

// strideBound is the median of the steps' bounds.
func (w *walk) strideBound() float64 {
	var bounds []float64
	for _, c := range w.contacts {
		if w.section.Contains(c.StartS) {
			bounds = append(bounds, c.TravelError.BoundM())
		}
	}
	return signal.Median(bounds)
}
