package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
)

// ImportFolder files each of a folder's files on its own, under the patient in its name or else
// the options' one. It skips those already there, and notes those that fail without stopping.
// The error is the context's; the results up to then are returned with it.
func (l *Library) ImportFolder(ctx context.Context, files []FolderFile, options ImportOptions) ([]Imported, error) {
	var results []Imported
	for i, file := range files {
		result, err := l.importOne(ctx, file, options)
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			return results, err
		}
		result.Path, result.Err = file.Path, err
		results = append(results, result)
		options.report(i+1, len(files))
	}
	return results, nil
}

func (l *Library) importOne(ctx context.Context, file FolderFile, options ImportOptions) (Imported, error) {
	if !file.Fits {
		return Imported{}, cmp.Or(ctx.Err(), fmt.Errorf("%s: its name does not fit the pattern; rename it, or import it alone", file.Path))
	}
	options.Patient = cmp.Or(file.Patient, options.Patient)
	pending, result, err := readTrial(ctx, file.Path, file.Number, options)
	if err != nil {
		return result, err
	}
	// The .lvm copy of a capture has the capture's number and samples.
	trials, err := l.Trials(Filter{Patient: options.Patient})
	if i := slices.IndexFunc(trials, func(t crutchlab.Trial) bool {
		return t.Number == file.Number && t.Samples == pending.samples && t.Started.Unix() == pending.trial.Started.Unix()
	}); i >= 0 {
		result.Trial, result.Skipped = trials[i], true
		return result, nil
	} else if err != nil {
		return result, err
	}
	results := []Imported{result}
	err = l.storeImports([]pendingTrial{pending}, results)
	return results[0], err
}
