package gait

import (
	"encoding/json"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/signal"
)

// Terrain is what a cycle's step went over. It is empty, and null in JSON, where the climb is unknown.
type Terrain string

// The terrains.
const (
	Level      Terrain = "level"
	RampUp     Terrain = "ramp_up"
	RampDown   Terrain = "ramp_down"
	StairsUp   Terrain = "stairs_up"
	StairsDown Terrain = "stairs_down"
)

func (t Terrain) stairs() bool { return t == StairsUp || t == StairsDown }

// MarshalJSON writes an unknown terrain as null.
func (t Terrain) MarshalJSON() ([]byte, error) {
	if t == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(t))
}

// The slopes are climb over stride. The limits are ours, and not published.
const (
	rampSlope   = 0.05
	stairsSlope = 0.3
	leastRampM  = 0.025 // a smaller climb is within the error of one step
	leastStairM = 0.1
)

// terrainOf judges a cycle by its slope. A ramp is as gentle as the error of a step, so it must show
// in a neighbour too.
func terrainOf(before, c, after Cycle) Terrain {
	slope := func(c Cycle) float64 { return float64(c.ClimbM / c.StrideM) }
	climb := math.Abs(float64(c.ClimbM))
	gentle := signal.Median([]float64{slope(before), slope(c), slope(after)})
	switch {
	case math.IsNaN(slope(c)):
		return ""
	case slope(c) > stairsSlope && climb >= leastStairM:
		return StairsUp
	case slope(c) < -stairsSlope && climb >= leastStairM:
		return StairsDown
	case min(slope(c), gentle) >= rampSlope && climb >= leastRampM:
		return RampUp
	case max(slope(c), gentle) <= -rampSlope && climb >= leastRampM:
		return RampDown
	}
	return Level
}

// withTerrains gives each bout the commonest terrain of its cycles.
func withTerrains(bouts []Bout, cycles []Cycle) []Bout {
	for k, b := range bouts {
		counts := map[Terrain]int{}
		for _, c := range cyclesIn(cycles, b.Span) {
			counts[c.Terrain]++
			if counts[c.Terrain] > counts[bouts[k].Terrain] {
				bouts[k].Terrain = c.Terrain
			}
		}
	}
	return bouts
}

const (
	pressureChannel = "pressure"
	scaleHeightM    = 8430 // the air's pressure falls by a factor e over this, at 15 °C
)

// How far a barometer and the crutch may differ over a bout. Doors and weather move the former, and
// the latter drifts with the distance.
const (
	barometerM          = 1.0
	barometerClimbShare = 0.25
	barometerDriftShare = 0.02
)

// checkClimbs withholds the climb of each bout that a barometer contradicts.
func checkClimbs(bouts []Bout, t *track) ([]Bout, []crutchlab.Warning) {
	const meanS = 1
	if t.pressure == nil || slices.Min(t.pressure) == slices.Max(t.pressure) {
		return bouts, nil
	}
	var warnings []crutchlab.Warning
	for k, b := range bouts {
		before, after := t.mean(t.pressure, b.StartS-meanS, b.StartS), t.mean(t.pressure, b.EndS, b.EndS+meanS)
		climbM := scaleHeightM * math.Log(float64(before/after))
		tolerance := barometerM + barometerClimbShare*math.Abs(climbM) + barometerDriftShare*float64(b.DistanceM)
		if !(math.Abs(climbM-float64(b.ClimbM)) > tolerance) {
			continue
		}
		if warnings == nil {
			warnings = []crutchlab.Warning{warning.BarometerDisagrees.New(warning.Moment(b.StartS), b.ClimbM, climbM)}
		}
		bouts[k].ClimbM = crutchlab.Unknown()
	}
	return bouts, warnings
}

// onStairs returns the cycles on stairs, up or down.
func onStairs(w *walk) []Cycle {
	return where(w.steps, func(c Cycle) bool { return c.has(FlagStairs) })
}

func stairCount(terrain Terrain) func(*walk) figure {
	return func(w *walk) figure {
		return known(Value(count(onStairs(w), func(c Cycle) bool { return c.Terrain == terrain })))
	}
}

// stairMean leaves out the rests and gaps, as the level means do.
func stairMean(value func(Cycle) Value) func(*walk) figure {
	return func(w *walk) figure {
		steady := where(onStairs(w), func(c Cycle) bool { return !c.has(FlagRest) && !c.has(FlagGap) })
		return meanOver(steady, value, leastKnownShare)
	}
}
