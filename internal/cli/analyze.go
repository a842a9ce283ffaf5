package cli

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"crutchlab/processing"
	"crutchlab/storage"
)

type analyzeCommand struct {
	Source string `arg:"" help:"A file or a trial's id."`
	Series string `placeholder:"OUT.csv" help:"Also write the estimated angles and path to this file."`
	analysisFlags
}

func (c *analyzeCommand) Run(e *env) error {
	options, err := e.options(c.analysisFlags)
	if err != nil {
		return err
	}
	if err := keepApart(c.Series, c.Source); err != nil {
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
		if err := storage.WriteTable(e.ctx, c.Series, a.Series); err != nil {
			return err
		}
	}
	return show(e, a, func(t *table) { t.analysis(s.name, a) })
}

func (t *table) analysis(name string, a *processing.Analysis) {
	if a.Simulated {
		name += " (simulated)"
	}
	t.row(fmt.Sprintf("%s: %.1f s at %s, %d samples missing, method %s", name, a.DurationS, withUnit(a.RateHz, 1, "Hz"), a.MissingSamples, a.Method))
	t.row(fmt.Sprintf("Distance %s, climb %s. %s.", withUnit(a.DistanceM, 2, "m"), withUnit(a.ClimbM, 2, "m"), a.Timing.Source.Label()))
	sites := slices.Sorted(maps.Keys(a.Sides))
	t.row()
	t.row(append([]string{"Indicator", "Value", "SD", "Unit"}, sites...)...)
	for _, indicator := range a.Indicators {
		cells := []string{indicator.Label, indicator.Text(), indicator.SD.Text(indicator.Decimals), indicator.Unit}
		for _, site := range sites {
			cells = append(cells, a.Sides[site].Indicators.Get(indicator.Key).Text())
		}
		t.row(cells...)
	}
	if len(sites) == 0 {
		t.cycles("Cycle", a.Cycles)
	}
	for _, site := range sites {
		t.cycles("Cycle, "+site, a.Sides[site].Cycles)
	}
	t.legs(a.Body)
	t.warnings(a.Warnings)
}

func (t *table) cycles(title string, cycles []processing.Cycle) {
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
		if !cycle.Counted {
			notes = append(notes, "not in the means")
		}
		t.row(strconv.Itoa(i+1), fmt.Sprintf("%.2f", cycle.ICS), fmt.Sprintf("%.2f", cycle.TCS),
			cycle.PeakForceN.Text(1), cycle.StrideM.Text(3), strings.Join(notes, ", "))
	}
}

func withUnit(value processing.Value, decimals int, unit string) string {
	if !value.Known() {
		return "unknown"
	}
	return value.Text(decimals) + " " + unit
}
