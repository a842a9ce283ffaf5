package gait

import (
	"maps"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/processing/internal/sheet"
)

// CycleSheet lists an analysis's cycles, a row to each, of both crutches when there are two.
func CycleSheet(a *Analysis) crutchlab.Sheet {
	sides := a.Sides
	if len(sides) == 0 {
		sides = map[string]*Analysis{a.Site: a}
	}
	var rows [][]sheet.Field
	for _, side := range slices.Sorted(maps.Keys(sides)) {
		for i, cycle := range sides[side].Cycles {
			rows = append(rows, cycleFields(side, i+1, cycle, a.Simulated))
		}
	}
	return sheet.New("Cycles", cycleFields("", 0, Cycle{}, false), rows)
}

func flagsText(flags []Flag) string {
	names := make([]string, len(flags))
	for i, flag := range flags {
		names[i] = string(flag)
	}
	return strings.Join(names, " ")
}

func cycleFields(side string, n int, c Cycle, simulated bool) []sheet.Field {
	return []sheet.Field{
		{Column: "cycle", Cell: sheet.Number(n)},
		{Column: "side", Cell: sheet.Text(side)},
		{Column: "ic_s", Cell: sheet.Number(c.ICS)},
		{Column: "tc_s", Cell: sheet.Number(c.LiftOffS())},
		{Column: "end_s", Cell: sheet.Number(c.EndS)},
		{Column: "cycle_s", Cell: sheet.Number(c.DurationS())},
		{Column: "stance_s", Cell: sheet.Number(c.StanceS())},
		{Column: "peak_force_n", Cell: sheet.Number(c.PeakForceN)},
		{Column: "peak_load_pbw", Cell: sheet.Number(c.PeakLoadPBW)},
		{Column: "mean_load_pbw", Cell: sheet.Number(c.MeanLoadPBW)},
		{Column: "peak_s", Cell: sheet.Number(c.PeakS)},
		{Column: "peak_to_peak_s", Cell: sheet.Number(c.PeakToPeakS)},
		{Column: "stride_m", Cell: sheet.Number(c.StrideM)},
		{Column: "climb_m", Cell: sheet.Number(c.ClimbM)},
		{Column: "turn_deg", Cell: sheet.Number(c.TurnDeg)},
		{Column: "pitch_at_peak_deg", Cell: sheet.Number(c.PitchAtPeakDeg)},
		{Column: "pitch_at_ic_deg", Cell: sheet.Number(c.PitchAtICDeg)},
		{Column: "pitch_at_tc_deg", Cell: sheet.Number(c.PitchAtTCDeg)},
		{Column: "stance_pitch_deg", Cell: sheet.Number(c.StancePitchDeg)},
		{Column: "swing_sparc", Cell: sheet.Number(c.SwingSPARC)},
		{Column: "flags", Cell: sheet.Text(flagsText(c.Flags))},
		{Column: "counted", Cell: sheet.YesOrNo(c.Counted)},
		{Column: "simulated", Cell: sheet.YesOrNo(simulated)},
		{Column: "terrain", Cell: sheet.Text(string(c.Terrain))},
		{Column: "ap_at_ic_deg", Cell: sheet.Number(c.APAtICDeg)},
		{Column: "ap_at_tc_deg", Cell: sheet.Number(c.APAtTCDeg)},
		{Column: "ap_at_peak_deg", Cell: sheet.Number(c.APAtPeakDeg)},
		{Column: "ml_at_peak_deg", Cell: sheet.Number(c.MLAtPeakDeg)},
		{Column: "roll_at_peak_deg", Cell: sheet.Number(c.RollAtPeakDeg)},
		{Column: "handle_turn_deg", Cell: sheet.Number(c.HandleTurnDeg)},
	}
}

// IndicatorSheet lists an analysis's indicators, a row to each, with each crutch's own beside them.
func IndicatorSheet(a *Analysis) crutchlab.Sheet {
	fields := func(i Indicator) []sheet.Field {
		row := []sheet.Field{
			{Column: "indicator", Cell: sheet.Text(i.Key)},
			{Column: "label", Cell: sheet.Text(i.Label)},
			{Column: "value", Cell: sheet.Number(i.Value)},
			{Column: "sd", Cell: sheet.Number(i.SD)},
			{Column: "unit", Cell: sheet.Text(i.Unit)},
		}
		for _, side := range slices.Sorted(maps.Keys(a.Sides)) {
			own := a.Sides[side].Indicators.Get(i.Key)
			row = append(row, sheet.Field{Column: side, Cell: sheet.Number(own.Value)})
		}
		return append(row,
			sheet.Field{Column: "method", Cell: sheet.Text(string(a.Method))},
			sheet.Field{Column: "simulated", Cell: sheet.YesOrNo(a.Simulated)},
			sheet.Field{Column: "meaning", Cell: sheet.Text(i.Explanation)},
			sheet.Field{Column: "why_unknown", Cell: sheet.Text(i.Why)})
	}
	var rows [][]sheet.Field
	for _, indicator := range a.Indicators {
		rows = append(rows, fields(indicator))
	}
	return sheet.New("Indicators", fields(Indicator{}), rows)
}

// StepSheet has a row for each step.
func StepSheet(a *Analysis) crutchlab.Sheet {
	fields := func(s Step) []sheet.Field {
		row := []sheet.Field{
			{Column: "side", Cell: sheet.Text(s.Side)},
			{Column: "contact_s", Cell: sheet.Number(s.ContactS)},
		}
		for _, m := range stepMeasures {
			row = append(row, sheet.Field{Column: strings.TrimPrefix(m.key, "step_"), Cell: sheet.Number(m.of(s))})
		}
		return append(row,
			sheet.Field{Column: "gap_m", Cell: sheet.Number(s.GapM)},
			sheet.Field{Column: "source", Cell: sheet.Text(s.Source)},
			sheet.Field{Column: "flags", Cell: sheet.Text(flagsText(s.Flags))},
			sheet.Field{Column: "counted", Cell: sheet.YesOrNo(s.Counted)},
			sheet.Field{Column: "simulated", Cell: sheet.YesOrNo(a.Simulated)})
	}
	var rows [][]sheet.Field
	for _, s := range a.Steps {
		rows = append(rows, fields(s))
	}
	return sheet.New("Steps", fields(Step{}), rows)
}
