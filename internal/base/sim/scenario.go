package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"crutchlab"
)

// scenario is what a simulated device measures. The device adds time, seq, the rate and the
// mark of simulation.
type scenario interface {
	facts() crutchlab.Facts
	channels() []crutchlab.Channel
	// appendSample appends a value for each channel. It is called with rising times, in seconds.
	appendSample(row []float64, t, periodS float64) []float64
	// obey receives any line from the host that the device does not know, with the next sample's time.
	obey(line string, t float64)
}

const bodyScenario = "body"

// startsOver reports whether a scenario starts again with each trial, which needs its standing.
func startsOver(name string) bool { return name == bodyScenario || strings.HasPrefix(name, "steps-") }

// scenarios makes each scenario afresh, by the name that follows "sim:".
var scenarios = map[string]func() scenario{
	"":              func() scenario { return newWalker(Options{}) },
	"two-crutches":  func() scenario { return newWalker(Options{TwoCrutches: true}) },
	bodyScenario:    func() scenario { return newWalker(Options{Body: true}) },
	"steps-pelvis":  func() scenario { return newStepper(StepOptions{Crutches: 1}) },
	"steps-rangers": func() scenario { return newStepper(StepOptions{Crutches: 1, Rangers: true}) },
	"steps-box":     func() scenario { return newBoxPasses(0) },

	"calibrate-weights":   rehearsing(hangWeights),
	"calibrate-plate":     rehearsing(pressOnPlate),
	"calibrate-angles":    rehearsing(leanToAngles),
	"calibrate-hand":      rehearsing(turnByHand),
	"calibrate-faces":     rehearsing(layOnFaces),
	"calibrate-turntable": rehearsing(useTurntable),
	"calibrate-sweep":     rehearsing(sweepAround),
}

// Names lists the scenarios. The first, "", is the walk with one crutch, and the rehearsals of
// calibrations come last.
func Names() []string {
	rank := func(name string) string { return strings.Replace(name, "calibrate", "~", 1) }
	return slices.SortedFunc(maps.Keys(scenarios), func(a, b string) int { return strings.Compare(rank(a), rank(b)) })
}

func findScenario(name string) (func() scenario, error) {
	if start, ok := scenarios[name]; ok {
		return start, nil
	}
	return nil, fmt.Errorf("the simulator has no scenario %q; use sim%s", name, strings.Join(Names(), ", sim:"))
}
