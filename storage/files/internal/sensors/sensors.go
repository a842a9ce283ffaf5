// Package sensors completes what a file says of its IMUs: the units that it leaves unstated, the readings
// that follow from other columns, and axes that are left-handed.
package sensors

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/infer"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/timebase"
)

// Settle completes a file's sensors in place. One that the profile calibrates is left as it came.
func Settle(f *reader.File, profile crutchlab.Profile) {
	timesS := sync.OnceValue(func() []float64 {
		if f.Clocks != nil {
			return nil
		}
		times, _ := timebase.RowTimes(f, profile) // a file without times is judged by its sizes alone
		return times
	})
	addFromIncrements(f, timesS)
	addGravity(f)
	for _, site := range (crutchlab.Recording{Streams: []crutchlab.Stream{{Table: f.Table}}}).Sites() {
		acc, gyr := named(site, crutchlab.Acc), named(site, crutchlab.Gyr)
		calibration := profile.Calibration.At(site)
		if isUnstated(f, acc) && calibration.Acc == nil {
			setUnit(f, acc, infer.AccUnit(f.Vector(acc)))
		}
		if !isUnstated(f, gyr) || calibration.Gyr != nil {
			continue
		}
		unit := infer.GyrUnit(timesS(), f.Vector(acc), f.Vector(gyr))
		if unit == "" && isSlowOrDegrees(f, acc, gyr) {
			f.Doubt = cmp.Or(f.Doubt, error(fault.At(0,
				fmt.Sprintf("the %s columns state no unit, and their numbers could be rad/s or deg/s", gyr),
				`name them like "gyr_x [deg/s]", or choose a profile`,
				fault.UnitAnswers(crutchlab.Gyr, "rad/s", "deg/s")...)))
		}
		setUnit(f, gyr, unit)
	}
}

func named(site, sensor string) string {
	if site == "" {
		return sensor
	}
	return site + "." + sensor
}

func isUnstated(f *reader.File, sensor string) bool {
	return !slices.ContainsFunc(crutchlab.Axes(sensor), func(name string) bool {
		i := f.Index(name)
		return i < 0 || !f.Unstated[i]
	})
}

func setUnit(f *reader.File, sensor, unit string) {
	if unit == "" || f.Channels[f.Index(sensor+"_x")].Unit == unit {
		return
	}
	for _, name := range crutchlab.Axes(sensor) {
		f.Channels[f.Index(name)].Unit = unit
	}
	f.Warn(warning.AssumedUnit.New(sensor, unit))
}

// isSlowOrDegrees is true of a crutch's gyroscope whose rates are too fast for radians and too slow
// to be sure of degrees.
func isSlowOrDegrees(f *reader.File, acc, gyr string) bool {
	const fastestRadS, slowestDegS, share = 9, 17, 50
	columns, between := f.Vector(gyr), 0
	for row := range f.Rows() {
		rate := math.Hypot(math.Hypot(columns[0][row], columns[1][row]), columns[2][row])
		if fastestRadS < rate && rate < slowestDegS && columns[0][row] != math.Trunc(columns[0][row]) {
			between++
		}
	}
	site := crutchlab.Channel{Name: gyr + "_x"}.Site()
	return crutchlab.IsCrutch(site) && f.Vector(acc) != nil && between*share > f.Rows()
}

// leftHanded turns round the axis that is mirrored in the commonest such sensor. Were it another,
// the analysis would find the sensor turned, and say so.
const leftHanded crutchlab.Mounting = "-x,+y,+z,mirrored"

// Unmirror gives a crutch whose IMU has left-handed axes, and no mounting, the one that mends them.
func Unmirror(rec *crutchlab.Recording) {
	const enoughRows = 6000
	if len(rec.Streams) != 1 || rec.Streams[0].Profile.Mounting != "" || !slices.Equal(rec.Sites(), []string{""}) {
		return
	}
	start := rec.Streams[0]
	rows := min(start.Rows(), enoughRows)
	start.Columns, start.TimeS = slices.Clone(start.Columns), start.TimeS[:rows]
	for i, column := range start.Columns {
		start.Columns[i] = column[:rows]
	}
	start = start.Calibrated()
	if infer.Mirrored(start.TimeS, start.Vector(crutchlab.Acc), start.Vector(crutchlab.Gyr)) {
		rec.Streams[0].Profile.Mounting = leftHanded
		rec.Warnings = append(rec.Warnings, warning.MirroredAxes.New(leftHanded))
	}
}
