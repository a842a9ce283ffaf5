package worn

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/step"
)

// Where things are on a shoe unless the measures say otherwise: along it in shoe lengths, and up in metres.
const (
	frontShare, rearShare, instepShare = 0.65, 0.25, 0.55
	rangerHeightM, instepHeightM       = 0.04, 0.07
)

const mmPerM = 1000

// RangerShoe returns the shoe that carries rangers, if one does.
func RangerShoe(rec crutchlab.Recording) (side step.Side, raw crutchlab.Stream, found bool) {
	for _, side := range []step.Side{step.Right, step.Left} {
		raw, _ := rec.Site(Site(int(side), joint.Foot))
		if raw.Index(crutchlab.RangeFront) >= 0 || raw.Index(crutchlab.RangeRear) >= 0 {
			return side, raw, true
		}
	}
	return 0, crutchlab.Stream{}, false
}

// Scanners returns a shoe with its rangers, once for each unbroken piece of its walk.
func Scanners(raw crutchlab.Stream, side step.Side, shoe Shoe, m crutchlab.BodyMeasures) []step.Scanner {
	s := step.Scanner{
		Shoe: step.Shoe{LengthM: m.FootLengthM, WidthM: m.FootWidthM}, Side: side,
		IMU: r3.Vec{
			X: cmp.Or(m.FootIMUXM, instepShare*m.FootLengthM), Y: m.FootIMUYM, Z: cmp.Or(m.FootIMUZM, instepHeightM),
		},
	}
	stream := raw.Calibrated()
	for _, place := range []struct {
		channel string
		xM      float64
	}{
		{crutchlab.RangeFront, cmp.Or(m.RangeFrontXM, frontShare*m.FootLengthM)},
		{crutchlab.RangeRear, cmp.Or(m.RangeRearXM, rearShare*m.FootLengthM)},
	} {
		column := stream.Index(place.channel)
		if column < 0 || !stream.Channels[column].Physical() {
			continue
		}
		ranger := step.Ranger{Name: place.channel, XM: place.xM, ZM: cmp.Or(m.RangeZM, rangerHeightM)}
		for row, mm := range stream.Columns[column] {
			if crutchlab.Value(mm).Known() {
				ranger.TimeS = append(ranger.TimeS, stream.TimeS[row]-m.RangeDelayS)
				ranger.RangeM = append(ranger.RangeM, mm/mmPerM)
			}
		}
		s.Rangers = append(s.Rangers, ranger)
	}
	scanners := make([]step.Scanner, len(shoe.Pieces))
	for i, piece := range shoe.Pieces {
		s.Foot = piece
		scanners[i] = s
	}
	return scanners
}

// shortestWalkS is the least time together from which three units show a walk.
const shortestWalkS = 3

// Walkers returns each piece of a walk in which the pelvis unit and both shoes were followed without a break.
func Walkers(pelvis *Unit, shoes [2]Shoe) []step.Walker {
	var walkers []step.Walker
	for _, run := range pelvis.stretches() {
		imu := pelvis.imu.Slice(run)
		for _, left := range shoes[step.Left].Pieces {
			for _, right := range shoes[step.Right].Pieces {
				shared := within(within(imu, left.TimeS), right.TimeS)
				if len(shared.TimeS) > imu.Count(shortestWalkS) && len(left.Strides) > 0 && len(right.Strides) > 0 {
					walkers = append(walkers, step.Walker{Pelvis: shared, Feet: [2]step.Foot{left, right}})
				}
			}
		}
	}
	return walkers
}

func within(imu series.IMU, timeS []float64) series.IMU {
	return imu.Slice(signal.Within(imu.TimeS, timeS[0], timeS[len(timeS)-1]))
}
