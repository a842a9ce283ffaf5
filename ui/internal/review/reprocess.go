package review

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage"
)

// newerCalibrations returns, by tip, the calibrations in force that a recording does not have.
func newerCalibrations(library *storage.Library, rec crutchlab.Recording) (map[string]crutchlab.Calibration, error) {
	newer := map[string]crutchlab.Calibration{}
	for _, stream := range rec.Streams {
		tip := stream.Facts[crutchlab.FactDevice]
		if tip == "" {
			continue
		}
		inForce, err := library.CalibrationInForce(tip)
		if err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(inForce.Over(stream.Calibration), stream.Calibration) {
			newer[tip] = inForce
		}
	}
	return newer, nil
}

func (r *Screen) reprocess() {
	s, w := r.session, r.walk
	newer, err := newerCalibrations(s.Library, w.recording)
	if s.ShowError(err); err != nil {
		return
	}
	if len(newer) == 0 {
		s.Inform("There is no newer calibration", "The library has no calibration of this trial's tip beyond the one that the trial already uses.")
		return
	}
	tips := slices.Sorted(maps.Keys(newer))
	s.Confirm("Reprocess "+w.name()+"?", fmt.Sprintf("The results will be worked out again with the latest calibration of %s. "+
		"The samples stay as they were recorded, and this can be undone.", strings.Join(tips, " and ")), "Reprocess", func() {
		for _, tip := range tips {
			if err := r.edited(s.Library.Reprocess(w.trial.ID, tip, newer[tip])); err != nil {
				s.ShowError(err)
				return
			}
		}
		r.offerUndo(w.name()+" now uses the latest calibration.", func() (err error) {
			for range tips {
				err = r.edited(s.Library.UndoReprocess(w.trial.ID))
			}
			return err
		})
	})
}

func (r *Screen) undoReprocess() {
	r.dismiss()
	r.session.ShowError(r.edited(r.session.Library.UndoReprocess(r.walk.trial.ID)))
}
