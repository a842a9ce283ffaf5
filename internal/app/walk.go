package app

import (
	"context"
	"fmt"
	"path/filepath"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/storage/files"
)

// Walk is a stored trial or a file, with its recording and its analysis. Those two may be shared
// with other walks, so they are replaced and never changed.
type Walk struct {
	Trial       crutchlab.Trial   // a file's has no ID and no patient
	Patient     crutchlab.Patient // zero for a file
	Path        string            // of a file
	Reprocessed bool              // it has a reprocessing to undo

	Recording crutchlab.Recording
	Analysis  *gait.Analysis // nil until it is analysed
}

// Stored reports whether the walk is in the library.
func (w Walk) Stored() bool { return w.Trial.ID != 0 }

// Name is what the walk is called in titles and messages: "P012 trial 3", or a file's name.
func (w Walk) Name() string {
	if w.Stored() {
		return fmt.Sprintf("%s trial %d", w.Trial.Patient, w.Trial.Number)
	}
	return filepath.Base(w.Path)
}

// Analyzed returns the walk with a new analysis of its recording as it now is.
func (w Walk) Analyzed(ctx context.Context, options gait.Options) (Walk, error) {
	var err error
	w.Analysis, err = analyze(ctx, w.Recording, options)
	return w, err
}

// OpenFile reads a file as a walk, without analysing it.
func OpenFile(ctx context.Context, path string, profile crutchlab.Profile) (Walk, error) {
	trial, rec, err := files.Source{Paths: []string{path}}.Trial(ctx, profile)
	return Walk{Trial: trial, Path: path, Recording: rec}, err
}

// OpenTrial reads a stored trial as a walk, without analysing it.
func (a *App) OpenTrial(id int64) (Walk, error) {
	w, err := a.describe(id)
	if err == nil {
		w.Recording, err = a.Library.Recording(id)
	}
	return w, err
}

// describe reads all of a walk but its samples.
func (a *App) describe(id int64) (w Walk, err error) {
	if w.Trial, err = a.Library.Trial(id); err != nil {
		return w, err
	}
	if w.Patient, err = a.Library.Patient(w.Trial.Patient); err != nil {
		return w, err
	}
	w.Reprocessed, err = a.Library.Reprocessed(id)
	return w, err
}

// Analyze returns a stored trial with its recording and its analysis by the default method. The
// last few are remembered until they change. If only the analysis fails, the walk comes with the
// error and has its recording.
func (a *App) Analyze(ctx context.Context, id int64, progress Progress) (Walk, error) {
	w, err := a.describe(id)
	if err != nil {
		return w, err
	}
	state := stateOf(w.Trial)
	if known, ok := a.analyses.whole(state); ok {
		w.Recording, w.Analysis = known.Recording, known.Analysis
		return w, nil
	}
	if w.Recording, err = a.Library.Recording(id); err != nil {
		return w, err
	}
	if w, err = w.Analyzed(ctx, gait.Options{Progress: progress}); err != nil {
		return w, err
	}
	a.analyses.keep(state, w)
	return w, nil
}
