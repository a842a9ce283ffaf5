package joint

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"crutchlab/processing/internal/signal"
)

// Cycle is a gait cycle: the times of a foot's contact, its toe-off and its next contact.
type Cycle struct{ ContactS, ToeOffS, EndS float64 }

// phase is a part of the cycle. The source gives no length for the loading response; here it is
// the first third of stance, which holds the knee's first peak at any usual speed.
type phase func(Cycle) (startS, endS float64)

func atContact(c Cycle) (float64, float64)    { return c.ContactS, c.ContactS }
func loading(c Cycle) (float64, float64)      { return c.ContactS, loadedS(c) }
func afterLoading(c Cycle) (float64, float64) { return loadedS(c), c.ToeOffS }
func stance(c Cycle) (float64, float64)       { return c.ContactS, c.ToeOffS }
func atToeOff(c Cycle) (float64, float64)     { return c.ToeOffS, c.ToeOffS }
func inSwing(c Cycle) (float64, float64)      { return c.ToeOffS, c.EndS }
func whole(c Cycle) (float64, float64)        { return c.ContactS, c.EndS }
func loadedS(c Cycle) float64                 { return c.ContactS + (c.ToeOffS-c.ContactS)/3 }

func spread(values []float64) float64 { return floats.Max(values) - floats.Min(values) }

// Parameter is one of Benedetti's discrete parameters. Peaks keep the sign of their curve.
type Parameter struct {
	Label  string
	Plane  int // its place in [Angles]
	phase  phase
	reduce func([]float64) float64
}

// Parameters lists those of the hip (0), the knee (1) or the ankle (2), in their published order.
func Parameters(joint int) []Parameter {
	if joint == 2 {
		return []Parameter{
			{"dorsiflexion at contact", 0, atContact, floats.Max},
			{"peak plantarflexion in loading", 0, loading, floats.Min},
			{"peak dorsiflexion in stance", 0, stance, floats.Max},
			{"dorsiflexion at toe-off", 0, atToeOff, floats.Max},
			{"peak plantarflexion in swing", 0, inSwing, floats.Min},
			{"sagittal range", 0, whole, spread},
			{"frontal range", 1, whole, spread},
			{"peak eversion in stance", 1, stance, floats.Max},
			{"peak inversion in swing", 1, inSwing, floats.Min},
		}
	}
	return []Parameter{
		{"flexion at contact", 0, atContact, floats.Max},
		{"peak flexion in loading", 0, loading, floats.Max},
		{"peak extension in stance", 0, afterLoading, floats.Min},
		{"flexion at toe-off", 0, atToeOff, floats.Max},
		{"peak flexion in swing", 0, inSwing, floats.Max},
		{"sagittal range", 0, whole, spread},
		{"frontal range", 1, whole, spread},
		{"peak adduction in stance", 1, stance, floats.Min},
		{"peak abduction in swing", 1, inSwing, floats.Max},
		{"transverse range", 2, whole, spread},
		{"peak inward turn in stance", 2, stance, floats.Max},
		{"peak outward turn in swing", 2, inSwing, floats.Min},
	}
}

// Code names a joint's parameter by its place in the list, as in "K5".
func Code(joint, place int) string { return fmt.Sprintf("%c%d", "HKA"[joint], place+1) }

// Over returns the parameter's mean and deviation over the cycles in which it is known.
func (p Parameter) Over(cycles []Cycle, times []float64, angles Angles) (mean, sd float64) {
	curve, values := angles[p.Plane], signal.Unknown(len(cycles))
	for i, c := range cycles {
		startS, endS := p.phase(c)
		inside := signal.Within(times, startS, endS)
		part := []float64{signal.At(times, curve, startS), signal.At(times, curve, endS)}
		part = append(part, curve[inside.From:inside.To]...)
		if !math.IsNaN(floats.Sum(part)) {
			values[i] = p.reduce(part)
		}
	}
	return signal.MeanSD(values)
}
