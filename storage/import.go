package storage

import (
	"context"
	"database/sql"
	"os"
	"path/filepath"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/storage/files"
)

// ImportOptions say how files become trials.
type ImportOptions struct {
	Patient  string // an unknown code creates the patient
	Profile  crutchlab.Profile
	WeightKg float64        // 0 takes each file's own weight_kg
	Test     crutchlab.Test // what it lacks is taken from each file's own facts

	// Progress, if set, is told the fraction of the files that are done, on the caller's goroutine.
	Progress func(fraction float64)
}

func (o ImportOptions) report(done, total int) {
	if o.Progress != nil {
		o.Progress(float64(done) / float64(total))
	}
}

// Imported is what became of one file.
type Imported struct {
	Path     string
	Trial    crutchlab.Trial
	Skipped  bool // the patient already had these samples, as Trial
	Warnings []crutchlab.Warning
	Err      error // why a file of a folder failed
}

// Import files each file as a trial of one patient. If any cannot be read, nothing changes.
// A trial's date is the one in its file, or else the file's time of last change.
func (l *Library) Import(ctx context.Context, paths []string, options ImportOptions) ([]Imported, error) {
	if _, err := validCode(options.Patient); err != nil {
		return nil, err
	}
	results := make([]Imported, len(paths))
	pending := make([]pendingTrial, len(paths))
	for i, path := range paths {
		var err error
		if pending[i], results[i], err = readTrial(ctx, path, 0, options); err != nil {
			return nil, err
		}
		options.report(i+1, len(paths))
	}
	if err := l.storeImports(pending, results); err != nil {
		return nil, err
	}
	return results, nil
}

func readTrial(ctx context.Context, path string, number int, options ImportOptions) (pendingTrial, Imported, error) {
	result := Imported{Path: path}
	trial, rec, err := files.Source{Paths: []string{path}}.Trial(ctx, options.Profile)
	if err != nil {
		return pendingTrial{}, result, err
	}
	started := trial.Started
	if info, err := os.Stat(path); err == nil && started.IsZero() {
		started = info.ModTime()
	}
	result.Warnings = rec.Warnings
	pending, err := prepareTrial(crutchlab.Trial{
		Patient: options.Patient, Number: number, Started: started,
		Source: filepath.Base(path), Visit: crutchlab.Visit{WeightKg: options.WeightKg}, Test: options.Test,
	}, rec)
	if err != nil {
		return pending, result, fault.InFile(path, err)
	}
	return pending, result, ctx.Err()
}

func (l *Library) storeImports(pending []pendingTrial, results []Imported) error {
	return l.write(func(tx *sql.Tx) error {
		for i, p := range pending {
			trial, added, err := p.store(tx, false)
			if err != nil {
				return err
			}
			results[i].Trial, results[i].Skipped = trial, !added
		}
		return nil
	})
}
