// Package reading reads what calibration and validation both need from a table.
package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

// OwnClock is a stream's times as its file gives them, which need not begin at zero.
func OwnClock(s crutchlab.Stream) []float64 {
	origin := 0.0
	if i := s.Index(crutchlab.Time); i >= 0 && len(s.TimeS) > 0 {
		origin = s.Columns[i][0]*UnitFactor(s.Channels[i]) - s.TimeS[0]
	}
	if !crutchlab.Value(origin).Known() || origin == 0 {
		return s.TimeS
	}
	return match.Signal{V: s.TimeS}.Map(func(t float64) float64 { return t + origin }).V
}

// CompleteRows returns the vectors of three-axis sensors, and the times, where all are known.
func CompleteRows(times []float64, sensors ...[][]float64) ([]float64, [][]r3.Vec) {
	var kept []float64
	vectors, all := make([][]r3.Vec, len(sensors)), slices.Concat(sensors...)
	for row := 0; len(all) > 0 && row < len(all[0]); row++ {
		if slices.ContainsFunc(all, func(column []float64) bool { return math.IsNaN(0 * column[row]) }) {
			continue
		}
		for i, axes := range sensors {
			if axes != nil {
				vectors[i] = append(vectors[i], r3.Vec{X: axes[0][row], Y: axes[1][row], Z: axes[2][row]})
			}
		}
		if times != nil {
			kept = append(kept, times[row])
		}
	}
	return kept, vectors
}

// Named returns the position of the column with a name, in any case, or -1.
func Named(t crutchlab.Table, name string) int {
	return slices.IndexFunc(t.Channels, func(c crutchlab.Channel) bool { return strings.EqualFold(c.Name, name) })
}

// TrueValues returns a column in newtons or degrees. A plate that reports the load as a negative
// force is turned round.
func TrueValues(t crutchlab.Table, column int, quantity string) ([]float64, error) {
	c := t.Channels[column]
	factor := UnitFactor(crutchlab.ParseChannel(crutchlab.Channel{Name: quantity, Unit: c.Unit}.String()))
	if math.IsNaN(factor) {
		return nil, fmt.Errorf("the reference column %q is in %s; "+
			"give forces in N, kgf or lbf, and angles in deg or rad", c.Name, c.Unit)
	}
	values := t.Columns[column]
	ends := signal.Quantiles(values, 0.01, 0.99)
	if quantity == crutchlab.Force && -ends[0] > 4*math.Abs(ends[1]) {
		factor = -factor
	}
	return match.Signal{V: values}.Map(func(v float64) float64 { return factor * v }).V, nil
}

// UnitFactor is what takes a channel to its default unit, or NaN for volts and counts.
func UnitFactor(c crutchlab.Channel) float64 {
	if !c.Physical() {
		return math.NaN()
	}
	row := []float64{1}
	crutchlab.NewConverter([]crutchlab.Channel{c}, crutchlab.Profile{}, crutchlab.Calibration{}).Convert(row)
	return row[0]
}

var plateName = regexp.MustCompile(`(?i)(fz( ?#?\d+)?|^force_z)$`)

// IsPlate reports whether a channel is a force plate's vertical force.
func IsPlate(c crutchlab.Channel) bool { return plateName.MatchString(c.Name) }
