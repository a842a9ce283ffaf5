package gait

import (
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/sparc"
)

// sparcRateHz is the least rate whose spectrum reaches the 10 Hz that SPARC looks at.
const sparcRateHz = 19.5

// addSmoothness scores the size of the crutch's angular rate through each swing.
func (a *Analysis) addSmoothness(line *series.Timeline) {
	rate := line.Vector(crutchlab.Gyr)
	if rate == nil || !line.Channel(crutchlab.Axes(crutchlab.Gyr)[0]).Physical() || !(a.RateHz >= sparcRateHz) {
		return
	}
	var meter sparc.Meter
	var speed []float64
	for k, c := range a.Cycles {
		if slices.Contains(c.Flags, FlagGap) || c.EndS-c.TCS > pivot.LongestSwingS {
			continue
		}
		swing := signal.Within(line.TimeS, c.TCS, c.EndS)
		speed = speed[:0]
		for _, v := range rate[swing.From:swing.To] {
			speed = append(speed, geom.Norm(v))
		}
		a.Cycles[k].SwingSPARC = Value(meter.Score(speed, float64(a.RateHz)))
	}
}
