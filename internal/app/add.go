package app

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"crutchlab"
	"crutchlab/storage"
)

// Added is what became of a file that was added to the library.
type Added struct {
	Trial   crutchlab.Trial
	Already bool // the patient had these samples, as Trial
	Undo    Undo
}

// AddToLibrary files an open file as a patient's trial, with the visit, test and marks that the walk
// now has. If the patient already has its samples, that trial gets the marks that were edited here.
func (a *App) AddToLibrary(ctx context.Context, w Walk, code string) (Added, error) {
	t := w.Trial
	t.Patient, t.Source = code, filepath.Base(w.Path)
	if info, err := os.Stat(w.Path); err == nil && t.Started.IsZero() {
		t.Started = info.ModTime()
	}
	marks := w.Recording.Marks
	edited := slices.ContainsFunc(marks, func(m crutchlab.Marker) bool { return m.Source == crutchlab.MarkEdited })
	var result Added
	var err error
	result.Undo, err = a.edit(func(e *storage.Edit) error {
		stored, added, err := e.Add(t, w.Recording)
		if err == nil && !added && edited {
			err = e.SetMarks(stored.ID, marks)
		}
		if err != nil {
			return err
		}
		result.Trial, result.Already = stored, !added
		return ctx.Err()
	})
	return result, err
}
