package gait

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// MethodVersion changes whenever the same recording and options would give other results.
const MethodVersion = "2"

// Method is a way of estimating the crutch's attitude and path.
type Method string

// The methods.
const (
	Smoother     Method = "smoother"     // a Kalman smoother that treats the planted tip as a pivot
	CAHRS        Method = "cahrs"        // the published complementary filter
	Inclinometer Method = "inclinometer" // the published pitch from gyroscope and inclinometer
)

// Methods lists the methods, the default first.
func Methods() []Method { return []Method{Smoother, CAHRS, Inclinometer} }

// Parameter describes one adjustable setting of a published method.
type Parameter struct {
	Key, Label, Unit  string
	Default, Min, Max float64
}

// Parameters lists what [Options.Parameters] may set for the method.
func (m Method) Parameters() []Parameter {
	switch m {
	case CAHRS:
		return []Parameter{
			{"fmin", "Stance threshold", "% of the usual peak", 15, 1, 90},
			{"tmin", "Shortest stance", "s", 0.2, 0.02, 5},
			{"tmax", "Search before and after a stance", "s", 0.5, 0.02, 2},
			{"amin", "Least impact", "m/s²", 10, 0, 200},
			{"hmin", "Least force bump", "% of the usual peak", 3, 0, 100},
			{"mu_stance", "Accelerometer weight in stance, at 50 Hz", "", 0.06, 0, 1},
			{"mu_swing", "Accelerometer weight in swing, at 50 Hz", "", 0.0001, 0, 1},
			{"lambda", "Central fraction of stance", "", 0.6, 0, 1},
			{"mu_mag", "Magnetometer weight, at 50 Hz", "", 0.001, 0, 1},
			{"high_pass", "High-pass of the acceleration; 0 is off, 0.2 as published", "Hz", 0, 0, 1},
		}
	case Inclinometer:
		return []Parameter{
			{"window", "Window", "s", 4, 0.5, 60},
			{"fmin", "Stance threshold", "% of the usual peak", 15, 1, 90},
			{"tmin", "Shortest stance", "s", 0.45, 0.02, 5},
			{"trim", "Trimmed from each end of a stance", "s", 0.2, 0, 2},
			{"fmin_n", "Contacts by force alone; 0 is off, 25.2 as published", "N", 0, 0, 500},
		}
	default:
		return nil
	}
}

// Options adjusts [Analyze]. The zero value analyses the whole recording with [Smoother].
type Options struct {
	Method   Method
	Legs     LegMethod // for body-worn units; empty is [LegsSmoother]
	WeightKg float64   // 0 takes the recording's own weight_kg

	// FromS and ToS choose the section whose cycles and distance count; a ToS of 0 is the end.
	// The series still covers the whole recording, and times still count from its first sample.
	FromS, ToS float64

	// LongestCycleS is the longest cycle that a walking bout may hold; 0 is 8 s.
	LongestCycleS float64

	// Parameters overrides defaults by [Parameter.Key]: see [Method.Parameters].
	Parameters map[string]float64

	// Progress, if set, is called now and then with the fraction done, on the caller's goroutine.
	Progress func(fraction float64)
}

func (o Options) method() Method { return cmp.Or(o.Method, Smoother) }

// Validate returns an error that names the first option that cannot be right.
func (o Options) Validate() error {
	switch {
	case !Value(o.LongestCycleS).Known() || o.LongestCycleS < 0:
		return fmt.Errorf("the longest cycle is %g s; give a positive number", o.LongestCycleS)
	case !slices.Contains(Methods(), o.method()):
		return fmt.Errorf("there is no method %q; choose smoother, cahrs or inclinometer", o.Method)
	case !Value(o.WeightKg).Known() || o.WeightKg < 0:
		return fmt.Errorf("the weight is %g kg; give a positive number", o.WeightKg)
	case !Value(o.FromS).Known() || math.IsNaN(o.ToS) || o.FromS < 0 || o.ToS != 0 && o.ToS <= o.FromS:
		return fmt.Errorf("the section from %g s to %g s is empty; give a start of 0 or more and a later end",
			o.FromS, o.ToS)
	}
	for _, key := range slices.Sorted(maps.Keys(o.Parameters)) {
		if err := o.method().checkParameter(key, o.Parameters[key]); err != nil {
			return err
		}
	}
	return o.Legs.validate()
}

func (m Method) checkParameter(key string, value float64) error {
	var keys []string
	for _, p := range m.Parameters() {
		if p.Key != key {
			keys = append(keys, p.Key)
		} else if value >= p.Min && value <= p.Max {
			return nil
		} else {
			return fmt.Errorf("the parameter %s is %g; give a value from %g to %g", key, value, p.Min, p.Max)
		}
	}
	if keys == nil {
		return fmt.Errorf("the method %s has no parameters to set; leave out %q or choose a published method", m, key)
	}
	return fmt.Errorf("the method %s has no parameter %q; it has %s", m, key, strings.Join(keys, ", "))
}

// parameters returns every parameter of the chosen method with the value in force.
func (o Options) parameters() map[string]float64 {
	values := map[string]float64{}
	for _, p := range o.method().Parameters() {
		values[p.Key] = p.Default
	}
	maps.Copy(values, o.Parameters)
	return values
}

func (o Options) report(fraction float64) {
	if o.Progress != nil {
		o.Progress(fraction)
	}
}
