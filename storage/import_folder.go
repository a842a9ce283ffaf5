package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"crutchlab"
)

// ImportFolder files each of a folder's files on its own, under the patient in its name or else
// the options' one. It skips those already there, and notes those that fail without stopping.
// The error is the context's; the results up to then are returned with it.
func (l *Library) ImportFolder(ctx context.Context, files []FolderFile, options ImportOptions) ([]Imported, error) {
	if options.Test.Protocol == crutchlab.DayProtocol {
		return l.importLoggers(ctx, files, options)
	}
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

// importLoggers takes each patient's files as one logger's.
func (l *Library) importLoggers(ctx context.Context, files []FolderFile, options ImportOptions) ([]Imported, error) {
	var results []Imported
	paths := map[string][]string{}
	for _, file := range files {
		if code := cmp.Or(file.Patient, options.Patient); file.Fits {
			paths[code] = append(paths[code], file.Path)
		} else {
			results = append(results, Imported{Path: file.Path, Err: misnamed(file)})
		}
	}
	for i, code := range slices.Sorted(maps.Keys(paths)) {
		own := options
		own.Patient = code
		if options.Progress != nil {
			own.Progress = func(fraction float64) { options.Progress((float64(i) + fraction) / float64(len(paths))) }
		}
		days, err := l.Import(ctx, paths[code], own)
		results = append(results, days...)
		if ctx.Err() != nil {
			return results, ctx.Err()
		} else if err != nil {
			results = append(results, Imported{Path: paths[code][0], Err: err})
		}
	}
	return results, nil
}

func misnamed(file FolderFile) error {
	return fmt.Errorf("%s: its name does not fit the pattern; rename it, or import it alone", file.Path)
}

func (l *Library) importOne(ctx context.Context, file FolderFile, options ImportOptions) (Imported, error) {
	if !file.Fits {
		return Imported{}, cmp.Or(ctx.Err(), misnamed(file))
	}
	options.Patient = cmp.Or(file.Patient, options.Patient)
	pending, result, err := readTrial(ctx, []string{file.Path}, file.Number, options)
	if err != nil {
		return result, err
	}
	trials, err := l.Trials(Filter{Patient: options.Patient})
	if err != nil {
		return result, err
	}
	// The .lvm copy of a capture has the capture's number and samples, and a time column of its own.
	for _, t := range trials {
		sameFile := t.Source == pending.trial.Source
		if !sameFile && t.Number == file.Number && t.Samples == pending.samples &&
			t.Started.Unix() == pending.trial.Started.Unix() {
			result.Trial, result.Skipped = t, true
			return result, nil
		}
	}
	results := []Imported{result}
	err = l.storeImports([]pendingTrial{pending}, results)
	return results[0], err
}
