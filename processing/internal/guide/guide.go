// Package guide follows an operator through a calibration procedure, from the sensor's raw
// readings alone. It knows neither their units nor their offsets.
package guide

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/mocap"
)

// holdS is how long a load or a pose must stay still.
const holdS = 2.0

// State is how far a procedure has come.
type State struct {
	Step, Steps       int
	Instruction, Hint string
	Held              float64
	Up                r3.Vec  // where up should point in the crutch's frame; zero when any way will do
	Turns             float64 // those made in a step that asks for some; NaN when they cannot be counted
	TurnsWanted       int
	Field             []r3.Vec     // the directions of a sweep
	Missing           [][2]float64 // the centres of the patches that it has not reached
}

// Leader follows one procedure.
type Leader interface {
	// Add takes a sample of the sensor: one value, three for a magnetometer, or six for an IMU.
	Add(timeS float64, values []float64)
	State() State
}

// Settings adjust a procedure.
type Settings struct {
	Values  []float64 // its loads in kg or angles in degrees
	Roll    bool
	Confirm bool    // a known load or angle is taken only after [Levels.Confirm]
	GyrGain float64 // the rad/s that the gyroscope's unit stands for, or NaN for counts
}

// New returns the leader of a procedure, or nil.
func New(procedure string, s Settings) Leader {
	values := slices.Clone(s.Values)
	switch procedure {
	case "weights":
		return &Levels{values: values, exact: true, asks: s.Confirm, word: wordLoad, up: upright}
	case "angles":
		return &Levels{values: values, exact: true, asks: s.Confirm, word: wordAngle("", s.Roll), up: leaning(s.Roll)}
	case "accelerometer", "goniometer":
		values = []float64{0, 15, 30, 45, -15, -30, -45}
		return &Levels{values: values, word: wordAngle("about ", s.Roll), up: leaning(s.Roll)}
	case "upright":
		return &Levels{values: []float64{0}, asks: s.Confirm, word: wordPlumb, up: upright}
	case "plate":
		return &plate{}
	case "hand":
		return &poses{steps: freePoses(len(slants))}
	case "faces":
		return &poses{steps: sixFaces(), nominalGain: s.GyrGain}
	case "turntable":
		return &poses{steps: append(freePoses(15), turntable()...), nominalGain: s.GyrGain}
	case "sweep":
		return &sweep{}
	}
	return nil
}

func upright(float64) r3.Vec { return r3.Vec{Z: 1} }

func leaning(roll bool) func(angleDeg float64) r3.Vec {
	return func(angleDeg float64) r3.Vec {
		if roll {
			return mocap.Up(0, angleDeg)
		}
		return mocap.Up(angleDeg, 0)
	}
}

func wordPlumb(float64) string { return "Stand the shaft exactly vertical, both ways." }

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
