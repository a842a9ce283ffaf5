// Package guide follows an operator through a calibration procedure, from the sensor's raw
// readings alone. It knows neither their units nor their offsets.
package guide

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// holdS is how long a load or a pose must stay still.
const holdS = 2.0

// State is how far a procedure has come.
type State struct {
	Step, Steps       int
	Instruction, Hint string
	Held              float64
	Field             []r3.Vec     // the directions of a sweep
	Missing           [][2]float64 // the centres of the patches that it has not reached
}

// Leader follows one procedure.
type Leader interface {
	// Add takes a sample of the sensor: one value, three for a magnetometer, or six for an IMU.
	Add(timeS float64, values []float64)
	State() State
}

// New returns the leader of a procedure, or nil. values are its loads in kg or angles in degrees.
func New(procedure string, values []float64, roll bool) Leader {
	switch procedure {
	case "weights":
		return &Levels{values: values, exact: true, word: wordLoad}
	case "angles":
		return &Levels{values: values, exact: true, word: wordAngle("", roll)}
	case "accelerometer", "goniometer":
		return &Levels{values: []float64{0, 15, 30, 45, -15, -30, -45}, word: wordAngle("about ", roll)}
	case "plate":
		return &plate{}
	case "hand":
		return &poses{steps: freePoses(18)}
	case "faces":
		return &poses{steps: sixFaces()}
	case "turntable":
		return &poses{steps: append(freePoses(15), turntable()...)}
	case "sweep":
		return &sweep{}
	}
	return nil
}

func wordLoad(kg float64) string {
	if kg == 0 {
		return "Hold the crutch upright, just off the floor."
	}
	return fmt.Sprintf("Load the upright crutch with %g kg.", kg)
}

func wordAngle(about string, roll bool) func(float64) string {
	ways := [2]string{"forward", "back"}
	if roll {
		ways = [2]string{"to the right", "to the left"}
	}
	return func(angle float64) string {
		if angle == 0 {
			return "Stand the crutch upright."
		}
		way := ways[0]
		if angle < 0 {
			way = ways[1]
		}
		return fmt.Sprintf("Lean the handle %s by %s%g°.", way, about, math.Abs(angle))
	}
}
