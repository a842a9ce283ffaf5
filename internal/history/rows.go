package history

import (
	"context"

	"crutchlab/processing"
)

// Rows loads and analyses trials for [processing.TrialSheet]. One that cannot be analysed keeps its
// row, with empty figures. If progress is not nil, it is told the fraction done.
func (l *Loader) Rows(ctx context.Context, ids []int64, progress func(fraction float64)) ([]processing.TrialRow, error) {
	rows := make([]processing.TrialRow, len(ids))
	for i, id := range ids {
		var err error
		row := &rows[i]
		if row.Trial, err = l.library.Trial(id); err != nil {
			return nil, err
		}
		if row.Patient, err = l.library.Patient(row.Trial.Patient); err != nil {
			return nil, err
		}
		if a, err := l.Analyze(ctx, id); err == nil {
			row.Analysis = figuresOnly(a)
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(ids)))
		}
	}
	return rows, nil
}

// figuresOnly drops what grows with the samples, so that thousands of trials fit in memory.
func figuresOnly(a *processing.Analysis) *processing.Analysis {
	a.Series.Columns, a.Load, a.CombinedLoad = nil, nil, nil
	for _, side := range a.Sides {
		figuresOnly(side)
	}
	return a
}
