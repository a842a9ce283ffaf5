package guide

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/calib"
)

// mostShown bounds the readings that each look at the sweep fits and draws.
const mostShown = 1500

// enoughCovered ends a sweep, so that nobody hunts for the last patch or two.
const enoughCovered = 0.93

// sweep leads until the magnetic field has come from nearly every direction.
type sweep struct{ readings []r3.Vec }

func (s *sweep) Add(_ float64, v []float64) {
	s.readings = append(s.readings, r3.Vec{X: v[0], Y: v[1], Z: v[2]})
}

func (s *sweep) State() State {
	stride := 1 + len(s.readings)/mostShown
	var shown []r3.Vec
	for i := 0; i < len(s.readings); i += stride {
		shown = append(shown, s.readings[i])
	}
	if len(shown) > 0 {
		shown[len(shown)-1] = s.readings[len(s.readings)-1]
	}
	state := State{
		Steps: 1, Instruction: "Turn the crutch slowly every way, upside down too.",
		Field: calib.Bearings(shown),
	}
	coverage := calib.CoverageOf(state.Field)
	for row, patches := range coverage {
		for column, seen := range patches {
			if !seen {
				across, up := (float64(column)+0.5)/float64(len(patches)), (float64(row)+0.5)/float64(len(coverage))
				state.Missing = append(state.Missing, [2]float64{360*across - 180, 2*up - 1})
			}
		}
	}
	state.Held = coverage.Share()
	state.Hint = fmt.Sprintf("%d directions are still missing. Steer the ring over the crosses.", len(state.Missing))
	if state.Field == nil {
		state.Hint = "Turn it about two different axes to start the map."
	} else if coverage.Share() >= enoughCovered {
		state.Step = 1
	}
	return state
}
