package cli

import (
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/storage/files"
)

type analyzeCommand struct {
	Source string `arg:"" help:"A file or a trial's id."`
	Series string `placeholder:"OUT.csv" help:"Also write the estimated angles and path to this file."`

	LongestCycle float64 `placeholder:"S" help:"The longest cycle in a walking bout (default: 8; Mobilise-D: 3)."`
	analysisFlags
}

func (c *analyzeCommand) Run(e *env) error {
	options, err := e.options(c.analysisFlags)
	if err != nil {
		return err
	}
	options.LongestCycleS = c.LongestCycle
	if err := options.Validate(); err != nil {
		return usageError{err}
	}
	if err := app.RefuseOverwrite(c.Series, c.Source); err != nil {
		return err
	}
	s, err := e.open(c.Source, c.Profile)
	if err != nil {
		return err
	}
	a, err := e.analyze(s, options)
	if err != nil {
		return err
	}
	if c.Series != "" {
		if err := files.WriteTable(e.ctx, c.Series, a.Series); err != nil {
			return err
		}
	}
	if s.recording.Samples() > app.DaySamples {
		s.recording = crutchlab.Recording{}
		debug.FreeOSMemory() // so that a day's JSON takes the samples' place
	}
	return show(e, a, func(t *table) { t.analysis(s.name, a) })
}

func (t *table) analysis(name string, a *gait.Analysis) {
	if a.Simulated {
		name += " (simulated)"
	}
	if a.Series.Rows() == 0 && warning.NoSamples.In(a.Warnings) {
		t.withoutTip(name, a)
		return
	}
	t.row(fmt.Sprintf("%s: %.1f s at %s, %d samples missing, method %s",
		name, a.DurationS, withUnit(a.RateHz, 1, "Hz"), a.MissingSamples, a.Method))
	t.row(fmt.Sprintf("Distance %s, climb %s. %s.", metresWithin(a.DistanceM, a.Uncertainty.DistanceM),
		metresWithin(a.ClimbM, a.Uncertainty.ClimbM), a.Timing.Source.Label()))
	sites := slices.Sorted(maps.Keys(a.Sides))
	t.indicators(a, sites)
	t.minutes(a)
	t.bouts(a)
	if len(sites) == 0 {
		t.cycles("Cycle", a.Cycles)
	}
	for _, site := range sites {
		t.cycles("Cycle, "+site, a.Sides[site].Cycles)
	}
	t.legs(a.Body)
	t.warnings(a.Warnings)
}

// withoutTip lists only what a stopwatch or a tape gave.
func (t *table) withoutTip(name string, a *gait.Analysis) {
	t.row(name + ": taken without a tip")
	given := *a
	given.Indicators = slices.DeleteFunc(slices.Clone(a.Indicators), func(i gait.Indicator) bool {
		return !i.Value.Known()
	})
	t.indicators(&given, nil)
	t.warnings(a.Warnings)
}

func metresWithin(metres, bound gait.Value) string {
	if !metres.Known() {
		return "unknown"
	}
	return metres.PlusMinus(bound, 2) + " m"
}

func (t *table) indicators(a *gait.Analysis, sites []string) {
	t.row()
	t.row(append([]string{"Indicator", "Value", "SD", "Unit"}, sites...)...)
	for _, indicator := range a.Indicators {
		cells := []string{indicator.Label, indicator.Text(), indicator.SD.Text(indicator.Decimals), indicator.Unit}
		for _, site := range sites {
			cells = append(cells, a.Sides[site].Indicators.Get(indicator.Key).Text())
		}
		t.row(append(cells, indicator.Why)...)
	}
	if a.Indicators.Get("leg_load_pbw").Value.Known() {
		t.row()
		t.row(gait.LegLoadCaveat)
	}
}

func (t *table) minutes(a *gait.Analysis) {
	if len(a.Minutes) > 0 {
		t.row()
		t.row("Minute", "Distance (m)", "Peak load (% BW)")
	}
	for i, minute := range a.Minutes {
		t.row(strconv.Itoa(i+1), minute.DistanceM.Text(1), minute.PeakLoadPBW.Text(1))
	}
	for _, rest := range a.Rests {
		t.row(fmt.Sprintf("Rest of %.0f s at %.0f s", rest.EndS-rest.StartS, rest.StartS))
	}
}

// bouts are not listed for a single walk with one crutch, which the lines above describe.
func (t *table) bouts(a *gait.Analysis) {
	if len(a.Bouts) == 0 || len(a.Bouts) == 1 && a.Bouts[0].Pattern == "" {
		return
	}
	t.row()
	t.row(fmt.Sprintf("Walking bouts hold cycles of up to %g s, and end at a pause of over %g s.",
		a.BoutRule.LongestCycleS, a.BoutRule.BreakS))
	t.row("Bout", "From (s)", "To (s)", "Cycles", "Distance (m)", "Climb (m)", "Speed (m/s)", "Crutches land")
	for i, b := range a.Bouts {
		t.row(strconv.Itoa(i+1), gait.Value(b.StartS).Text(1), gait.Value(b.EndS).Text(1), strconv.Itoa(b.Cycles),
			b.DistanceM.Text(1), b.ClimbM.Text(1), b.SpeedMS.Text(2), string(b.Pattern))
	}
}

func (t *table) cycles(title string, cycles []gait.Cycle) {
	if len(cycles) == 0 {
		return
	}
	t.row()
	t.row(title, "Lands (s)", "Lifts (s)", "Peak (N)", "Stride (m)", "Notes")
	for i, cycle := range cycles {
		var notes []string
		for _, flag := range cycle.Flags {
			notes = append(notes, string(flag))
		}
		if cycle.Terrain == gait.RampUp || cycle.Terrain == gait.RampDown {
			notes = append(notes, "ramp")
		}
		if !cycle.Counted {
			notes = append(notes, "not in the means")
		}
		t.row(strconv.Itoa(i+1), fmt.Sprintf("%.2f", cycle.ICS), cycle.LiftOffS().Text(2),
			cycle.PeakForceN.Text(1), cycle.StrideM.Text(3), strings.Join(notes, ", "))
	}
}

func withUnit(value gait.Value, decimals int, unit string) string {
	if !value.Known() {
		return "unknown"
	}
	return value.Text(decimals) + " " + unit
}
