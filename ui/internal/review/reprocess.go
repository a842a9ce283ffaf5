package review

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

func (r *Screen) reprocess() {
	s, w := r.session, r.walk
	read := func(context.Context) (map[string]crutchlab.Calibration, error) {
		return s.Lab.NewerCalibrations(w.Recording)
	}
	session.Read(s, read, func(newer map[string]crutchlab.Calibration) {
		if len(newer) == 0 {
			s.Inform("There is no newer calibration", look.Sentence(app.ErrNoNewerCalibration))
			return
		}
		tips := slices.Sorted(maps.Keys(newer))
		message := fmt.Sprintf("The results will be worked out again with the latest calibration of %s. "+
			"The samples stay as they were recorded, and this can be undone.", words.List(tips))
		s.Confirm("Reprocess "+w.Name()+"?", message, "Reprocess", func() {
			work := func() (app.Undo, error) { return s.Lab.Reprocess(w.Trial.ID, tips...) }
			change(s, work, s.OfferUndo(w.Name()+" now uses the latest calibration."))
		})
	})
}

func (r *Screen) undoReprocess() {
	s, w := r.session, r.walk
	work := func() (app.Undo, error) { return s.Lab.UndoReprocess(w.Trial.ID) }
	change(s, work, s.OfferUndo(w.Name()+" is as it was before."))
}
