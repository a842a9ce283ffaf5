package app

import (
	"context"

	"crutchlab/processing"
)

// Rows loads and analyses trials for [processing.TrialSheet]. One that cannot be analysed keeps its
// row, with empty figures.
func (a *App) Rows(ctx context.Context, ids []int64, progress Progress) ([]processing.TrialRow, error) {
	rows := make([]processing.TrialRow, len(ids))
	for i, id := range ids {
		var err error
		row := &rows[i]
		if row.Trial, err = a.Library.Trial(id); err != nil {
			return nil, err
		}
		if row.Patient, err = a.Library.Patient(row.Trial.Patient); err != nil {
			return nil, err
		}
		if figures, err := a.Figures(ctx, row.Trial); err == nil {
			row.Analysis = figures
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		tell(progress, i+1, len(ids))
	}
	return rows, nil
}
