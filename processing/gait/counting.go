package gait

import (
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
)

// fewCycles is the least number of cycles whose mean and spread say much.
const fewCycles = 3

// chooseCycles sets Counted. Rests, gaps, stairs and turns would mislead and are left out; but if
// every cycle turns, the turns are the walk.
func chooseCycles(cycles []Cycle, timing Timing) []Cycle {
	straight := func(c Cycle) bool { return !c.has(FlagTurn) }
	walked := func(c Cycle) bool {
		return timing.holds(c) && !c.has(FlagRest) && !c.has(FlagGap) && !c.has(FlagStairs) && !c.has(FlagStray)
	}
	anyStraight := slices.ContainsFunc(cycles, func(c Cycle) bool { return walked(c) && straight(c) })
	for k, c := range cycles {
		cycles[k].Counted = walked(c) && (straight(c) || !anyStraight)
	}
	return cycles
}

func countedOf(cycles []Cycle) []Cycle { return where(cycles, func(c Cycle) bool { return c.Counted }) }

// where returns the cycles that pass a test. If all do, they are not copied.
func where(cycles []Cycle, test func(Cycle) bool) []Cycle {
	n := count(cycles, test)
	if n == len(cycles) {
		return cycles
	}
	kept := make([]Cycle, 0, n)
	for _, c := range cycles {
		if test(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

func count(cycles []Cycle, test func(Cycle) bool) int {
	n := 0
	for _, c := range cycles {
		if test(c) {
			n++
		}
	}
	return n
}

// stepsOf returns the cycles of the timed section, counted or not.
func stepsOf(cycles []Cycle, timing Timing) []Cycle {
	return where(cycles, func(c Cycle) bool { return timing.holds(c) && !c.has(FlagStray) })
}

func cycleWarnings(w *walk) []crutchlab.Warning {
	if w.absent {
		return nil
	}
	var warnings []crutchlab.Warning
	steps, counted := w.steps, len(w.counted)
	stairs := count(steps, func(c Cycle) bool { return c.has(FlagStairs) })
	switch {
	case len(w.cycles) == 0 && w.MotionWhy != "" && (w.load == nil || w.LoadWhy != "" || w.hasRate):
		warnings = append(warnings, warning.NoCyclesSeen.New())
	case meantToStand(w), w.resolution.missesSteps():
	case len(w.cycles) == 0:
		warnings = append(warnings, warning.NoCycles.New())
	case counted == 0 && stairs == 0:
		warnings = append(warnings, warning.NoCyclesCounted.New())
	case counted > 0 && counted < fewCycles:
		warnings = append(warnings, warning.FewCycles.New(countOf(counted, "cycle counts", "cycles count")))
	}
	if stairs > 0 {
		warnings = append(warnings, warning.Stairs.New(countOf(stairs, "cycle is", "cycles are")))
	}
	if left := len(steps) - counted - stairs; counted > 0 && left > 0 {
		warnings = append(warnings, warning.CyclesLeftOut.New(countOf(left, "cycle is", "cycles are")))
	}
	if dragged := count(w.cycles, func(c Cycle) bool { return c.has(FlagDragged) }); dragged > 0 {
		warnings = append(warnings, warning.Dragged.New(words.Count(dragged, "cycle")))
	}
	return warnings
}

// countOf writes a number with words that agree with it, where a verb must agree too.
func countOf(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
