package gait

import (
	"cmp"
	"slices"

	"crutchlab"
)

// LegRow sets one figure of both legs side by side, as mean ± SD.
type LegRow struct {
	Label, Unit string
	Values      []string // one for each of [Body.Legs]
}

// StrideRows tabulates the legs' indicators. It is empty when no foot took a stride.
func (b *Body) StrideRows() (rows []LegRow) {
	if !slices.ContainsFunc(b.Legs, func(leg Leg) bool { return leg.Indicators.Get("strides").Value.Known() }) {
		return nil
	}
	for _, first := range b.Legs[0].Indicators {
		if first.Group == groupSteps { // the sides cannot be told apart, so [Body.StepRows] has them together
			continue
		}
		row := LegRow{Label: first.Label, Unit: first.Unit}
		for _, leg := range b.Legs {
			i := leg.Indicators.Get(first.Key)
			row.Values = append(row.Values, withDeviation(i.Value, i.SD, i.Decimals))
		}
		rows = append(rows, row)
	}
	return rows
}

// StepRows tabulates the means over both feet's steps, in one column, each with the reason if it is unknown.
func (b *Body) StepRows() (rows []LegRow) {
	for _, i := range b.Steps {
		text := cmp.Or(i.Why, withDeviation(i.Value, i.SD, i.Decimals))
		rows = append(rows, LegRow{i.Label, i.Unit, []string{text}})
	}
	return rows
}

// ParameterRows tabulates the joint parameters of the sagittal plane, or the less reliable rest.
func (b *Body) ParameterRows(sagittal bool) (rows []LegRow) {
	for k, leg := range b.Legs {
		for _, p := range leg.Parameters {
			if p.Sagittal != sagittal {
				continue
			}
			label := p.Code + " " + p.Label
			i := slices.IndexFunc(rows, func(row LegRow) bool { return row.Label == label })
			if i < 0 {
				dashes := slices.Repeat([]string{crutchlab.Unknown().Text(0)}, len(b.Legs))
				i, rows = len(rows), append(rows, LegRow{label, "°", dashes})
			}
			rows[i].Values[k] = withDeviation(p.MeanDeg, p.SDDeg, 1)
		}
	}
	return rows
}

func withDeviation(mean, sd Value, decimals int) string {
	if !sd.Known() {
		return mean.Text(decimals)
	}
	return mean.Text(decimals) + " ± " + sd.Text(decimals)
}
