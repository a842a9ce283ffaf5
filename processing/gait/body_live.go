package gait

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/worn"
)

// StandingS is how long a patient stands upright and still to give the joint angles their zero.
const StandingS = joint.StandingS

// Standing follows live samples to tell how long the body-worn units have been still together.
// The zero value is ready; start each trial with a new one.
type Standing struct{ units []*standingUnit }

type standingUnit struct {
	site          string
	segment       joint.Segment
	lastS, sinceS float64
	bias, up      r3.Vec
	pace          float64
	still         stillness
}

// Add takes calibrated samples of one device. Channels of crutches are ignored.
func (s *Standing) Add(timeS []float64, samples crutchlab.Table) {
	for site, segment := range worn.Sites() {
		acc, gyr := samples.Vector(site+"."+crutchlab.Acc), samples.Vector(site+"."+crutchlab.Gyr)
		attitude := attitudeColumns(samples, site)
		if len(timeS) == 0 || acc == nil && attitude == nil {
			continue
		}
		k := slices.IndexFunc(s.units, func(u *standingUnit) bool { return u.site == site })
		if k < 0 {
			k = len(s.units)
			s.units = append(s.units, &standingUnit{site: site, segment: segment, lastS: timeS[0], sinceS: timeS[0]})
		}
		for i, t := range timeS {
			s.units[k].add(t, vectorAt(acc, i), vectorAt(gyr, i), attitudeAt(attitude, i))
		}
	}
}

// vectorAt is zero for a sensor that is not there: a unit that sends only its attitude is taken on trust.
func vectorAt(columns [][]float64, row int) r3.Vec {
	if columns == nil {
		return r3.Vec{}
	}
	return r3.Vec{X: columns[0][row], Y: columns[1][row], Z: columns[2][row]}
}

// attitudeColumns is nil for a unit that does not send its attitude.
func attitudeColumns(samples crutchlab.Table, site string) (columns [][]float64) {
	for _, name := range crutchlab.Axes(crutchlab.Quat) {
		column := samples.Column(site + "." + name)
		if column == nil {
			return nil
		}
		columns = append(columns, column)
	}
	return columns
}

// attitudeAt is NaN for a unit that sends none.
func attitudeAt(columns [][]float64, row int) geom.Quat {
	if columns == nil {
		return geom.Quat{Real: math.NaN()}
	}
	return geom.Quat{Real: columns[0][row], Imag: columns[1][row], Jmag: columns[2][row], Kmag: columns[3][row]}.Unit()
}

func (u *standingUnit) add(t float64, acc, gyr r3.Vec, attitude geom.Quat) {
	const paceS, biasS, largestBias = 0.25, 0.5, 0.2 // the last in rad/s
	if !Value(r3.Norm2(acc) + r3.Norm2(gyr)).Known() {
		return
	}
	u.still.add(t, acc, gyr, attitude)
	step := t - u.lastS
	if step < 0 || step > biasS { // a reset or a silence
		step, u.sinceS = 0, t
	}
	u.bias, u.up = geom.Lerp(u.bias, gyr, step/biasS), geom.Lerp(u.up, acc, step/biasS)
	u.bias = r3.Scale(largestBias/max(geom.Norm(u.bias), largestBias), u.bias)
	u.pace += (geom.Norm(r3.Sub(gyr, u.bias)) - u.pace) * min(step/paceS, 1)
	u.lastS = t
	if u.pace > joint.StillRate {
		u.sinceS = t
	}
}

// Needed reports whether any units meet at a joint. Shoes alone need no standing.
func (s *Standing) Needed() bool {
	onLeg := func(u *standingUnit) bool { return u.segment == joint.Thigh || u.segment == joint.Shank }
	return len(s.units) > 1 && slices.ContainsFunc(s.units, onLeg)
}

// StillS is how long every unit has been still.
func (s *Standing) StillS() float64 {
	if len(s.units) == 0 {
		return 0
	}
	since, until := math.Inf(-1), math.Inf(1)
	for _, u := range s.units {
		since, until = max(since, u.sinceS), min(until, u.lastS)
	}
	return max(until-since, 0)
}

// Restless names the units that move or are silent now, such as "left thigh".
func (s *Standing) Restless() []string {
	newest := math.Inf(-1)
	for _, u := range s.units {
		newest = max(newest, u.lastS)
	}
	return s.names(func(u *standingUnit) bool { return u.pace > joint.StillRate || u.lastS < newest-1 })
}

// UpsideDown names the still units whose usual upward axis points down.
func (s *Standing) UpsideDown() []string {
	return s.names(func(u *standingUnit) bool { return u.pace <= joint.StillRate && worn.UpsideDown(u.segment, u.up) })
}

// Worn names every unit that has sent a sample.
func (s *Standing) Worn() []string { return s.names(func(*standingUnit) bool { return true }) }

// Missing names the units that those worn could have used.
func (s *Standing) Missing() (names []string) {
	var sites []string
	for _, u := range s.units {
		sites = append(sites, u.site)
	}
	for site := range worn.Missing(sites) {
		names = append(names, worn.Name(site))
	}
	return names
}

func (s *Standing) names(test func(*standingUnit) bool) (names []string) {
	for _, u := range s.units {
		if test(u) {
			names = append(names, worn.Name(u.site))
		}
	}
	return names
}
