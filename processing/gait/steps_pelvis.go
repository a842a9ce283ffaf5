package gait

import (
	"cmp"
	"math/cmplx"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/step"
	"crutchlab/processing/internal/worn"
)

// usualCoMHeightM stands in for a height that is not given. Step lengths do not depend on it.
const usualCoMHeightM = 0.95

// followPelvis follows the centre of mass, and places both feet beneath it.
func followPelvis(w *walk, pelvis *worn.Unit, feet [2]footResult, m crutchlab.BodyMeasures) []placed {
	var pieces []placed
	for _, walker := range worn.Walkers(pelvis, [2]worn.Shoe{feet[0].shoe, feet[1].shoe}) {
		walker.Shoe = step.Shoe{LengthM: m.FootLengthM, WidthM: m.FootWidthM}
		walker.HeightM, walker.AheadM = cmp.Or(m.CoMHeightM, usualCoMHeightM), m.PelvisIMUXM
		walker.StanceWidthM = m.StanceWidthM
		if centre, ok := step.Follow(walker); ok {
			crutches := stepCrutches(w, m)
			steps := step.Place(walker, centre, crutches)
			pieces = append(pieces, placed{fromPelvis, steps, crutches, centre, legsN(centre, w)})
		}
	}
	return pieces
}

func pelvisWarnings(pieces []placed, w *walk, m crutchlab.BodyMeasures) (all []crutchlab.Warning) {
	if len(pieces) == 0 {
		return []crutchlab.Warning{warning.NoPelvisHeading.New()}
	}
	if m.CoMHeightM == 0 {
		all = append(all, warning.NoCoMHeight.New())
	}
	if !w.weightKg.Known() {
		all = append(all, warning.NoGroundForce.New())
	}
	return all
}

// leastTravelMS is the speed under which a walker has no direction of travel.
const leastTravelMS = 0.1

// centreColumns gives the centre of mass and the ground force, with x along the travel, y left and z up.
func centreColumns(pieces []placed, w *walk, pelvis *worn.Unit, m crutchlab.BodyMeasures) []column {
	channels := []crutchlab.Channel{
		{Name: "com_z", Unit: "m"},
		{Name: "com_vx", Unit: "m/s"},
		{Name: "com_vy", Unit: "m/s"},
		{Name: "com_vz", Unit: "m/s"},
		{Name: "grf_x", Unit: "N"},
		{Name: "grf_y", Unit: "N"},
		{Name: "grf_z", Unit: "N"},
		{Name: "legs_z", Unit: "N"},
	}
	columns := make([]column, len(channels))
	for i, channel := range channels {
		columns[i] = column{channel, pelvis.TimeS, pelvis.PeriodS, signal.Unknown(len(pelvis.TimeS))}
	}
	kg, none := float64(w.weightKg), float64(crutchlab.Unknown())
	for _, piece := range pieces {
		c, legs := piece.centre, piece.legsN
		first, _ := signal.Locate(pelvis.TimeS, c.TimeS[0])
		for i, force := range c.Force {
			heightM, velocity := c.HeightM[i], c.Velocity[i]*cmplx.Conj(c.Way(i))
			if m.CoMHeightM == 0 {
				heightM = none
			}
			if cmplx.Abs(c.Travel[i]) < leastTravelMS {
				velocity, force.X, force.Y = cmplx.NaN(), none, none
			}
			row := [...]float64{
				heightM, real(velocity), imag(velocity), c.RiseMS[i], kg * force.X, kg * force.Y, kg * force.Z, legs[i],
			}
			for k, value := range row {
				columns[k].values[first+i] = value
			}
		}
	}
	return columns
}
