package clinical

import (
	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/sheet"
)

// Dictionary describes every column of a [Study]'s tables, a row to each.
func Dictionary() crutchlab.Sheet {
	dictionary := crutchlab.Sheet{
		Name: "Dictionary", Columns: []string{"table", "column", "type", "unit", "meaning", "when"},
	}
	when := map[audience]string{always: "always", namedOnly: "unless anonymous", anonymousOnly: "if anonymous"}
	add := func(table string, columns []column) {
		for _, c := range columns {
			var cells []crutchlab.Cell
			for _, words := range []string{table, c.name, c.kind, c.unit, c.meaning, when[c.shown]} {
				cells = append(cells, sheet.Text(words))
			}
			dictionary.Rows = append(dictionary.Rows, cells)
		}
	}
	add("trials", trialColumns())
	add("visits", visitColumns())
	add("days", dayColumns())
	add("cycles", cycleTrialColumns())
	for _, name := range cycleColumnNames() {
		c, listed := cycleColumns[name]
		if !listed { // it is an indicator's value in one cycle
			indicator := gait.Catalogue().Get(name)
			c = column{kind: numberKind, unit: indicator.Unit, meaning: indicator.Explanation}
		}
		c.name = name
		add("cycles", []column{c})
	}
	return dictionary
}

// cycleColumns describes the columns of [gait.CycleSheet] that are not named after an indicator.
var cycleColumns = map[string]column{
	"cycle":        {kind: numberKind, meaning: "The cycle's number for this crutch, from 1."},
	"side":         {kind: textKind, meaning: "The crutch: left or right, or empty for a lone one."},
	"ic_s":         {kind: numberKind, unit: "s", meaning: "The tip's landing, from the recording's start."},
	"tc_s":         {kind: numberKind, unit: "s", meaning: "Its lift-off."},
	"end_s":        {kind: numberKind, unit: "s", meaning: "Its next landing."},
	"peak_force_n": {kind: numberKind, unit: "N", meaning: "The greatest force in the stance."},
	"peak_s":       {kind: numberKind, unit: "s", meaning: "The time of that force."},
	"climb_m":      {kind: numberKind, unit: "m", meaning: "The height gained from this landing to the next."},
	"turn_deg":     {kind: numberKind, unit: "°", meaning: "The change of heading, positive to the left."},
	"terrain":      {kind: textKind, meaning: "level, ramp_up, ramp_down, stairs_up or stairs_down."},
	"ap_at_ic_deg": {kind: numberKind, unit: "°", meaning: "The lean along the path at the landing."},
	"ap_at_tc_deg": {kind: numberKind, unit: "°", meaning: "The lean along the path at the lift-off."},
	"flags":        {kind: textKind, meaning: "Such as turn, rest, gap and dragged, with spaces between them."},
	"counted":      {kind: flagKind, meaning: "1 if the cycle enters its trial's indicators."},
	"simulated":    {kind: flagKind, meaning: "1 if no person walked."},
}
