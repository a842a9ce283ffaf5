package calibration

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/calib"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/reading"
	"crutchlab/processing/internal/signal"
)

// addReference appends the true values to a part that holds one raw channel: from a reference
// recording, else from a column beside it, else, for an inclinometer, from the accelerometer.
func (r *Readings) addReference(part *crutchlab.Stream, whole crutchlab.Stream, opts Options) error {
	quantity := part.Channels[0].Name
	var truth []float64
	var err error
	column := reading.Named(whole.Table, cmp.Or(opts.ReferenceColumn, referenceColumn))
	r.procedure = "angles"
	switch {
	case len(opts.References) > 0:
		r.procedure = "goniometer"
		truth, err = r.synchronised(*part, opts.References[0], opts.ReferenceColumn)
	case column >= 0:
		truth, err = reading.TrueValues(whole.Table, column, quantity)
	case quantity != crutchlab.Force && opts.ReferenceColumn == "" && whole.Vector(crutchlab.Acc) != nil:
		r.procedure = "accelerometer"
		truth, err = r.leanByAccelerometer(whole, quantity)
	default:
		err = fmt.Errorf("the recording has no column named %q; "+
			"add one with the true values, or give a reference recording",
			cmp.Or(opts.ReferenceColumn, referenceColumn))
	}
	unit := "deg"
	if quantity == crutchlab.Force {
		unit = "N"
	}
	part.Channels = append(part.Channels, crutchlab.Channel{Name: referenceColumn, Unit: unit})
	part.Columns = append(part.Columns, truth)
	return err
}

func (r *Readings) synchronised(part crutchlab.Stream, reference crutchlab.Recording, name string) ([]float64, error) {
	quantity := part.Channels[0].Name
	stream, column, err := referenceChannel(reference, quantity, name)
	if err != nil {
		return nil, err
	}
	values, err := reading.TrueValues(stream.Table, column, quantity)
	if err != nil {
		return nil, err
	}
	if part.TimeS == nil && stream.TimeS == nil && len(values) == part.Rows() { // two lists, a row to each load
		return values, nil
	}
	tip, other := match.Signal{T: part.TimeS, V: part.Columns[0]}, match.Signal{T: reading.OwnClock(stream), V: values}
	if tip.T != nil && other.T == nil && quantity == crutchlab.Force {
		rateHz, err := calib.PlateRate(tip, values)
		if err != nil {
			return nil, err
		}
		other = match.Evenly(values, rateHz)
		r.warnings = append(r.warnings, warning.ReferenceRate.New(rateHz))
	}
	clock, truth, err := calib.Synchronise(tip, other, quantity == crutchlab.Force)
	if _, noted := r.notes["time_shift_s"]; !noted {
		r.notes["time_shift_s"] = clock.At(0)
	}
	return truth, err
}

// referenceChannel finds the column of true values. Of several force plates it takes the one
// that was loaded most.
func referenceChannel(reference crutchlab.Recording, quantity, name string) (crutchlab.Stream, int, error) {
	named := func(names ...string) func(crutchlab.Channel) bool {
		return func(c crutchlab.Channel) bool {
			return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(c.Name, name) })
		}
	}
	tests := []func(crutchlab.Channel) bool{
		named(referenceColumn), named(strings.TrimPrefix(quantity, "incl_"), "angle"), named(quantity),
		func(c crutchlab.Channel) bool { return quantity == crutchlab.Force && reading.IsPlate(c) },
	}
	if len(reference.Streams) == 1 && len(reference.Streams[0].Channels) <= 2 {
		tests = append(tests, func(c crutchlab.Channel) bool { return !c.Known() })
	}
	if name != "" {
		tests = append(tests[:0], named(name))
	}
	for _, test := range tests {
		best, column, widest := crutchlab.Stream{}, -1, math.Inf(-1)
		for _, s := range reference.Streams {
			for i, c := range s.Channels {
				if !test(c) {
					continue
				}
				ends := signal.Quantiles(s.Columns[i], 0.01, 0.99)
				if span := ends[1] - ends[0]; span > widest {
					best, column, widest = s, i, span
				}
			}
		}
		if column >= 0 {
			return best, column, nil
		}
	}
	return crutchlab.Stream{}, 0, fmt.Errorf("the reference has no values in a column named %q; "+
		"give that name to the column of true values",
		cmp.Or(name, referenceColumn))
}

func (r *Readings) leanByAccelerometer(whole crutchlab.Stream, quantity string) ([]float64, error) {
	own := whole.Calibration.Over(whole.Profile.Calibration).Acc != nil
	angles, roll, err := leanOf(whole.Calibrated().Vector(crutchlab.Acc))
	if err != nil {
		return nil, fmt.Errorf("%w, or use known angles", err)
	}
	if quantity == crutchlab.InclRoll {
		angles = roll
	}
	if !own && len(r.warnings) == 0 {
		r.warnings = append(r.warnings, warning.UncalibratedReference.New("inclinometer"))
	}
	return angles, nil
}
