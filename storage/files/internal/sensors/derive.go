package sensors

import (
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/timing"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
)

// Xsens's names for the increments of velocity and of attitude: in a capture, from a DOT, and from MT Manager.
var (
	velocityNames = []string{"dv_x dv_y dv_z", "dv[1] dv[2] dv[3]", "VelInc_X VelInc_Y VelInc_Z"}
	attitudeNames = []string{"dq_w dq_x dq_y dq_z", "OriInc_q0 OriInc_q1 OriInc_q2 OriInc_q3"}
)

// find returns the columns of the first list of names that the file has whole.
func find(f *reader.File, lists []string) [][]float64 {
	for _, list := range lists {
		var columns [][]float64
		for _, name := range strings.Fields(list) {
			i := slices.IndexFunc(f.Channels, func(c crutchlab.Channel) bool { return strings.EqualFold(c.Name, name) })
			if i >= 0 {
				columns = append(columns, f.Columns[i])
			}
		}
		if len(columns) == len(strings.Fields(list)) {
			return columns
		}
	}
	return nil
}

// addFromIncrements adds the mean acceleration and rate over each sample's period T:
//
//	a = Δv / T,  ω = 2·log(Δq) / T
func addFromIncrements(f *reader.File, timesS func() []float64) {
	dv, dq := find(f, velocityNames), find(f, attitudeNames)
	if dv == nil && dq == nil {
		return
	}
	periodS, _ := timing.Period(timesS())
	if !(periodS > 0) {
		return
	}
	if dv != nil && f.Vector(crutchlab.Acc) == nil {
		add(f, crutchlab.Acc, "m/s2", func(axis, row int) float64 { return dv[axis][row] / periodS })
		f.Warn(warning.AssumedChannels.New("The acceleration", "the increments of velocity"))
	}
	if dq != nil && f.Vector(crutchlab.Gyr) == nil {
		add(f, crutchlab.Gyr, "rad/s", func(axis, row int) float64 {
			sine := math.Hypot(math.Hypot(dq[1][row], dq[2][row]), dq[3][row])
			if sine == 0 {
				return 0
			}
			return 2 * math.Atan(sine/dq[0][row]) * dq[axis+1][row] / sine / periodS
		})
		f.Warn(warning.AssumedChannels.New("The rate of turn", "the increments of attitude"))
	}
}

// addGravity adds the whole acceleration to a phone's file that has it only in two parts.
// Gravity changes slowly, so its last value serves the rows that have none.
func addGravity(f *reader.File) {
	linear, gravity := f.Vector(reader.LinearAcc), f.Vector(reader.Gravity)
	if linear == nil || gravity == nil || f.Vector(crutchlab.Acc) != nil {
		return
	}
	unit := f.Channels[f.Index(reader.LinearAcc+"_x")].Unit
	if unit != f.Channels[f.Index(reader.Gravity+"_x")].Unit {
		return
	}
	last := [3]float64{math.NaN(), math.NaN(), math.NaN()}
	add(f, crutchlab.Acc, unit, func(axis, row int) float64 {
		if !math.IsNaN(gravity[axis][row]) {
			last[axis] = gravity[axis][row]
		}
		return linear[axis][row] + last[axis]
	})
	f.Warn(warning.AssumedChannels.New("The acceleration", "the linear acceleration and gravity"))
}

// add appends a sensor's three columns. An empty unit is left unstated.
func add(f *reader.File, sensor, unit string, value func(axis, row int) float64) {
	for axis, name := range crutchlab.Axes(sensor) {
		column := make([]float64, f.Rows())
		for row := range column {
			column[row] = value(axis, row)
		}
		f.Add(crutchlab.Profile{}.Channels([]string{crutchlab.Channel{Name: name, Unit: unit}.String()})[0], column)
		f.Unstated[len(f.Unstated)-1] = unit == ""
		if f.Clocks != nil {
			f.Clocks = append(f.Clocks, f.Clocks[len(f.Clocks)-1])
		}
	}
}
