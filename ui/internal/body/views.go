package body

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
)

const otherPlanes = "Other planes, less reliable"

// view is tables and figures side by side, under a line of explanation.
type view struct {
	name, note string
	tables     []table
	figures    []figure.Figure
	sides      []string // the tables' columns
}

type table struct {
	title string
	rows  []gait.LegRow
}

// views lists those that have something to show.
func views(a *gait.Analysis) []view {
	var sides, cycles, coordination []string
	for _, leg := range a.Body.Legs {
		sides = append(sides, figure.SiteName(leg.Side))
		cycles = append(cycles, fmt.Sprintf("%d %s", leg.Cycles, leg.Side))
	}
	for _, c := range a.Body.Coordination {
		coordination = append(coordination, c.String())
	}
	if a.Body.Pattern != "" {
		coordination = append(coordination, "The gait is "+a.Body.Pattern+".")
	}
	over := "Mean ± SD of " + strings.Join(cycles, " and ") + " cycles. Zero is standing."
	all := []view{
		{name: "Joint angles", note: over, figures: figure.JointCurves(a, true)},
		{
			name: "Strides", note: "From one flat foot to the next. Turns, starts and stops are not counted.",
			tables: []table{{"Mean ± SD", a.Body.StrideRows()}}, figures: []figure.Figure{figure.Strides(a)},
		},
		{name: "Crutch and feet", note: strings.Join(coordination, " "), figures: figure.GaitLoads(a)},
		{
			name: "Joint parameters", note: over,
			tables: []table{
				{"Sagittal (°)", a.Body.ParameterRows(true)},
				{otherPlanes + " (°)", a.Body.ParameterRows(false)},
			},
		},
		{
			name: "Angles over time", note: "Zero is the shaded standing.",
			figures: []figure.Figure{figure.JointSignals(a)},
		},
		{
			name: otherPlanes, note: "Less reliable: flesh moves under the units, and flexion leaks into these angles.",
			figures: figure.JointCurves(a, false),
		},
		{
			name: "Foot paths", note: "From above, each foot from its own start.",
			figures: []figure.Figure{figure.FootPaths(a)},
		},
	}
	for i, v := range all {
		all[i].sides = sides
		all[i].tables = slices.DeleteFunc(v.tables, func(t table) bool { return len(t.rows) == 0 })
		all[i].figures = slices.DeleteFunc(v.figures, func(f figure.Figure) bool { return len(f.Panels) == 0 })
	}
	return slices.DeleteFunc(all, func(v view) bool { return len(v.tables)+len(v.figures) == 0 })
}
