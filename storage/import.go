package storage

import (
	"cmp"
	"context"
	"database/sql"
	"os"
	"path/filepath"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files"
)

// ImportOptions say how files become trials.
type ImportOptions struct {
	Patient  string // an unknown code creates the patient
	Profile  crutchlab.Profile
	WeightKg float64 // 0 takes each file's own weight_kg
	// Test is completed from each file's own facts. With [crutchlab.DayProtocol], a patient's files are a
	// logger's, and give a trial for each day.
	Test crutchlab.Test

	// Progress, if set, is told the fraction of the files that are done, on the caller's goroutine.
	Progress func(fraction float64)

	WeightsKg map[string]float64 // by patient; it wins over WeightKg
	Join      bool               // the files are one recording, with a sensor or a crutch to each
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

	// OtherProfile is true of a skipped file whose trial was stored with other units, channels or settings.
	OtherProfile bool
	// OtherUnits are those of such a file's units that the trial does not have, keyed as in a profile.
	OtherUnits map[string]string
}

// Import files each file as a trial of one patient. If any cannot be read, nothing changes; but a
// logger's days are stored one by one, and those before an error are returned with it.
// A trial's date is the one in its file, or else the file's time of last change.
func (l *Library) Import(ctx context.Context, paths []string, options ImportOptions) ([]Imported, error) {
	if _, err := validCode(options.Patient); err != nil {
		return nil, err
	}
	if options.Test.Protocol == crutchlab.DayProtocol {
		return l.importDays(ctx, paths, options)
	}
	sources := slices.Collect(slices.Chunk(paths, 1))
	if options.Join {
		sources = [][]string{paths}
	}
	results := make([]Imported, len(sources))
	pending := make([]pendingTrial, len(sources))
	for i, source := range sources {
		var err error
		if pending[i], results[i], err = readTrial(ctx, source, 0, options); err != nil {
			return nil, err
		}
		options.report(i+1, len(sources))
	}
	if err := l.storeImports(pending, results); err != nil {
		return nil, err
	}
	return results, nil
}

func (l *Library) importDays(ctx context.Context, paths []string, options ImportOptions) ([]Imported, error) {
	var results []Imported
	err := files.Source{Paths: paths}.Days(ctx, options.Profile, options.Progress,
		func(read crutchlab.Trial, rec crutchlab.Recording) error {
			pending, err := options.prepare(paths[0], read, rec)
			if err != nil {
				return err
			}
			day := []Imported{{Path: paths[0], Warnings: rec.Warnings}}
			if err := l.storeImports([]pendingTrial{pending}, day); err != nil {
				return err
			}
			results = append(results, day[0])
			return nil
		})
	return results, err
}

func readTrial(ctx context.Context, paths []string, number int, options ImportOptions) (pendingTrial, Imported, error) {
	read, rec, err := files.Source{Paths: paths}.Trial(ctx, options.Profile)
	if err != nil {
		return pendingTrial{}, Imported{}, err
	}
	read.Number = number
	pending, err := options.prepare(paths[0], read, rec)
	return pending, Imported{Path: paths[0], Warnings: rec.Warnings}, cmp.Or(err, ctx.Err())
}

// prepare makes a trial of what was read. The library takes the rest of it from the recording's facts.
func (o ImportOptions) prepare(path string, read crutchlab.Trial, rec crutchlab.Recording) (pendingTrial, error) {
	trial := crutchlab.Trial{
		Patient: o.Patient, Number: read.Number, Started: read.Started, Source: filepath.Base(path), Test: o.Test,
		Visit: crutchlab.Visit{WeightKg: cmp.Or(o.WeightsKg[o.Patient], o.WeightKg)},
	}
	if info, err := os.Stat(path); err == nil && trial.Started.IsZero() {
		trial.Started = info.ModTime()
	}
	pending, err := prepareTrial(trial, rec)
	if err != nil {
		return pending, fault.InFile(path, err)
	}
	pending.dated = !read.Started.IsZero() && !warning.AssumedDate.In(rec.Warnings)
	return pending, nil
}

func (l *Library) storeImports(pending []pendingTrial, results []Imported) error {
	return l.write(func(tx *sql.Tx) error {
		for i := range pending {
			trial, added, err := pending[i].store(tx, false)
			if err != nil {
				return err
			}
			r := &results[i]
			r.Trial, r.Skipped, r.OtherProfile, r.OtherUnits = trial, !added, pending[i].differs, pending[i].otherUnits
			if stated := cleanCode(pending[i].patient.Code); stated != "" && stated != trial.Patient {
				r.Warnings = append(slices.Clip(r.Warnings), warning.OtherPatient.New(stated, trial.Patient))
			}
		}
		return nil
	})
}
