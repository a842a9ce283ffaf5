package app

import (
	"errors"
	"reflect"

	"crutchlab"
	"crutchlab/storage"
)

// ErrNoNewerCalibration says that a trial already uses the calibrations that are in force.
var ErrNoNewerCalibration = errors.New("the library has no calibration of this trial's tip beyond the one that it uses")

// NewerCalibrations returns, by tip, the calibrations in force that a recording does not have.
func (a *App) NewerCalibrations(rec crutchlab.Recording) (map[string]crutchlab.Calibration, error) {
	newer := map[string]crutchlab.Calibration{}
	for _, stream := range rec.Streams {
		tip := stream.Facts[crutchlab.FactDevice]
		if tip == "" {
			continue
		}
		inForce, err := a.Library.CalibrationInForce(tip)
		if err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(inForce.Over(stream.Calibration), stream.Calibration) {
			newer[tip] = inForce
		}
	}
	return newer, nil
}

// Reprocess lays the calibrations in force of some tips over a trial's own, as one step. With no
// tip named it takes all its [App.NewerCalibrations].
func (a *App) Reprocess(id int64, tips ...string) (Undo, error) {
	byTip, err := a.calibrationsFor(id, tips)
	if err != nil {
		return nil, err
	}
	if len(byTip) == 0 {
		return nil, ErrNoNewerCalibration
	}
	return a.editTrial(id, func(e *storage.Edit) error { return e.Reprocess(id, byTip) })
}

func (a *App) calibrationsFor(id int64, tips []string) (map[string]crutchlab.Calibration, error) {
	if len(tips) == 0 {
		rec, err := a.Library.Recording(id)
		if err != nil {
			return nil, err
		}
		return a.NewerCalibrations(rec)
	}
	byTip := map[string]crutchlab.Calibration{}
	for _, tip := range tips {
		inForce, err := a.Library.CalibrationInForce(tip)
		if err != nil {
			return nil, err
		}
		byTip[tip] = inForce
	}
	return byTip, nil
}

// UndoReprocess takes back a trial's latest reprocessing or repair, however long ago that was.
func (a *App) UndoReprocess(id int64) (Undo, error) {
	return a.editTrial(id, func(e *storage.Edit) error { return e.UndoReprocess(id) })
}
