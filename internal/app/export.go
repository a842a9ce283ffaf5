package app

import (
	"context"
	"errors"
	"fmt"
	"os"

	"crutchlab"
	"crutchlab/internal/base/details"
	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/storage"
	"crutchlab/storage/files"
)

// Content is what an export holds.
type Content string

// The contents. The first two are samples, and the others need an analysis.
const (
	RawSamples        Content = "raw"
	CalibratedSamples Content = "calibrated"
	Series            Content = "series"
	Cycles            Content = "cycles"
	Steps             Content = "steps"
	Indicators        Content = "indicators"
	Observations      Content = "fhir"
)

// IsSamples reports whether the content can be imported again.
func (c Content) IsSamples() bool { return c == RawSamples || c == CalibratedSamples }

// Formats lists the formats that the content is written in, the usual one first. FHIR has none to choose.
func (c Content) Formats() []files.Format {
	switch {
	case c.IsSamples():
		return []files.Format{files.CSV, files.XLSX, files.LVM}
	case c == Observations:
		return nil
	}
	return []files.Format{files.CSV, files.XLSX}
}

// ExportRequest says what to write of a walk.
type ExportRequest struct {
	Content   Content
	Format    files.Format // of samples; empty goes by the path's ending, as results always do
	Anonymous bool         // samples go without the patient's details, the examiner and notes
	Options   gait.Options // those of the walk's analysis
}

// Export writes one walk, which must be analysed unless only its samples are asked for.
// a may be nil for a walk that is a file.
func Export(ctx context.Context, a *App, path string, w Walk, request ExportRequest) error {
	if err := RefuseOverwrite(path, w.Path); err != nil {
		return err
	}
	switch request.Content {
	case Series:
		return files.WriteTable(ctx, path, w.Analysis.Series)
	case Cycles:
		return files.WriteSheet(ctx, path, gait.CycleSheet(w.Analysis))
	case Steps:
		if len(w.Analysis.Steps) == 0 {
			return errors.New("this walk gives no steps of the feet; they need a shoe with rangers, " +
				"or units on the pelvis and both feet")
		}
		return files.WriteSheet(ctx, path, gait.StepSheet(w.Analysis))
	case Indicators:
		return files.WriteSheet(ctx, path, gait.IndicatorSheet(w.Analysis))
	case Observations:
		if w.Stored() {
			return a.ExportFHIR(ctx, path, w.Trial.ID, request.Options)
		}
		return storage.ExportFHIR(path, w.Trial, w.Analysis.Outcome(w.Trial.Test))
	default:
		return exportSamples(ctx, a, path, w, request)
	}
}

// exportSamples writes the samples with all that makes them the same trial when they are imported.
func exportSamples(ctx context.Context, a *App, path string, w Walk, request ExportRequest) (err error) {
	trial, patient := w.Trial, details.Patient(w.Recording.Facts)
	if w.Stored() {
		if patient, err = a.Library.Patient(trial.Patient); err != nil {
			return err
		}
	}
	if request.Anonymous {
		trial, patient = details.Anonymous(trial), crutchlab.Patient{}
	}
	rec := w.Recording
	rec.Facts = details.Add(rec.Facts, trial, patient)
	return files.Export(ctx, path, rec, files.ExportOptions{
		Format: request.Format, Calibrated: request.Content == CalibratedSamples, Started: trial.Started,
	})
}

// ExportEach writes the samples of stored trials into a folder, a file to each, and replaces none that is there.
// It returns how many it wrote: a result that was typed in has no samples.
func (a *App) ExportEach(
	ctx context.Context, dir string, trials []crutchlab.Trial, request ExportRequest, progress Progress,
) (written int, err error) {
	for i, trial := range trials {
		if trial.Samples == 0 {
			continue
		}
		if err := a.exportInto(ctx, dir, trial, request); err != nil {
			return written, fmt.Errorf("the export stopped after %s, at trial %d of %s: %w",
				words.Count(written, "file"), trial.Number, trial.Patient, err)
		}
		written++
		tell(progress, i+1, len(trials))
	}
	return written, nil
}

func (a *App) exportInto(ctx context.Context, dir string, trial crutchlab.Trial, request ExportRequest) error {
	w, err := a.OpenTrial(trial.ID)
	if err != nil {
		return err
	}
	path, err := filename.Claim(dir, files.FileName(trial), string(request.Format))
	if err != nil {
		return err
	}
	if err := exportSamples(ctx, a, path, w, request); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

// RefuseOverwrite returns an error if an output is one of the files that are being read.
func RefuseOverwrite(output string, sources ...string) error {
	target, err := os.Stat(output)
	if err != nil {
		return nil //nolint:nilerr // nothing is there to lose
	}
	for _, name := range sources {
		if info, err := os.Stat(name); err == nil && os.SameFile(target, info) {
			return fmt.Errorf("%s is the recording itself, which would be lost; choose another name", output)
		}
	}
	return nil
}
