package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage"
)

// Repair says how stored trials should have been read. What is left zero stays as it is.
type Repair struct {
	Profile     *crutchlab.Profile // replaces the whole profile; the fields below are laid over it
	Units       map[string]string  // by channel or sensor, as in a profile
	Mounting    crutchlab.Mounting
	IMUHeightM  float64
	Calibration string // [LatestCalibration], [NoCalibration], or the tip whose calibration in force to use
}

// The calibrations that a [Repair] can ask for without naming a tip.
const (
	LatestCalibration = "latest" // the one in force for each stream's own tip
	NoCalibration     = "none"   // which leaves the profile's, if it has one
)

// Validate returns an error that names the first part that cannot be right.
func (r Repair) Validate() error {
	if r.Profile == nil && len(r.Units) == 0 && r.Mounting == "" && r.IMUHeightM == 0 && r.Calibration == "" {
		return errors.New("say what to change: the profile, a unit, the mounting, the IMU's height or the calibration")
	}
	return r.over(crutchlab.Profile{}).Validate()
}

// over returns the profile that a stream gets.
func (r Repair) over(p crutchlab.Profile) crutchlab.Profile {
	if r.Profile != nil {
		p = *r.Profile
	}
	if len(r.Units) > 0 {
		units := map[string]string{}
		maps.Copy(units, p.Units)
		maps.Copy(units, r.Units)
		p.Units = units
	}
	if r.Mounting != "" {
		p.Mounting = r.Mounting
	}
	if r.IMUHeightM != 0 {
		p.IMUHeightM = r.IMUHeightM
	}
	return p
}

// Repairable returns the ids of the finished trials with samples that a filter chooses. None is an error.
func (a *App) Repairable(filter storage.Filter) (ids []int64, err error) {
	trials, err := a.Library.Trials(filter)
	for _, t := range trials {
		if t.Samples > 0 && t.Status != crutchlab.Capturing {
			ids = append(ids, t.ID)
		}
	}
	if err == nil && len(ids) == 0 {
		err = errors.New("there is no such trial with samples; check the code or the words")
	}
	return ids, err
}

// TrialRepair is what a repair would do to one trial.
type TrialRepair struct {
	Trial   crutchlab.Trial
	Changes []string // such as "acc: m/s2 → g"; none if the trial is already so

	readings  []storage.Reading
	timeScale float64
}

// PlanRepair works out what a repair would do to each of some trials, and changes nothing.
func (a *App) PlanRepair(ctx context.Context, ids []int64, r Repair, progress Progress) ([]TrialRepair, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	plan := make([]TrialRepair, len(ids))
	for i, id := range ids {
		w, err := a.OpenTrial(id)
		if err != nil {
			return nil, err
		}
		if plan[i], err = a.planTrial(w, r); err != nil {
			return nil, fmt.Errorf("%s: %w", w.Name(), err)
		}
		tell(progress, i+1, len(ids))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return plan, nil
}

func (a *App) planTrial(w Walk, r Repair) (TrialRepair, error) {
	plan := TrialRepair{Trial: w.Trial, timeScale: 1}
	for i, s := range w.Recording.Streams {
		reading := storage.Reading{Profile: r.over(s.Profile)}
		if warning.MirroredAxes.In(w.Recording.Warnings) { // the import found that mounting, not the old profile
			reading.Profile.Mounting = cmp.Or(reading.Profile.Mounting, s.Profile.Mounting)
		}
		var err error
		if reading.Channels, err = relabel(s, r); err != nil {
			return plan, err
		}
		if reading.Calibration, err = a.calibrationOf(w.Recording, s, reading.Profile, r.Calibration); err != nil {
			return plan, err
		}
		scale := timeScale(w.Recording, s, reading)
		if i > 0 && !nearly(scale, plan.timeScale) {
			return plan, errors.New("its devices' clocks would no longer agree; leave the time's unit as it is")
		}
		plan.readings, plan.timeScale = append(plan.readings, reading), scale
		for _, change := range describeRepair(s, reading, scale) {
			if !slices.Contains(plan.Changes, change) {
				plan.Changes = append(plan.Changes, change)
			}
		}
	}
	return plan, nil
}

func (a *App) calibrationOf(
	rec crutchlab.Recording, s crutchlab.Stream, p crutchlab.Profile, asked string,
) (crutchlab.Calibration, error) {
	tip := asked
	switch asked {
	case "":
		return s.Calibration, nil
	case NoCalibration:
		return crutchlab.Calibration{}, nil
	case LatestCalibration:
		tip = cmp.Or(s.Facts[crutchlab.FactDevice], rec.Facts[crutchlab.FactDevice], p.Tip)
		if tip == "" {
			return s.Calibration, nil
		}
	}
	inForce, err := a.Library.CalibrationInForce(tip)
	switch {
	case err != nil:
		return inForce, err
	case inForce == crutchlab.Calibration{} && asked != LatestCalibration:
		return inForce, fmt.Errorf("the library has no calibration of a tip %q; crutch calibrations lists the tips",
			tip)
	case asked != LatestCalibration && len(rec.Streams) > 1:
		return inForce, errors.New("it has several devices, which cannot share one tip's calibration; " +
			"choose the latest")
	}
	kept := s.Calibration
	if inForce.Force != nil && !reflect.DeepEqual(inForce.Force, kept.Force) {
		kept.ForceZeroN = 0 // a zero belongs to the curve that it was measured with
	}
	return inForce.Over(kept), nil
}

// Repair carries out a plan, all or nothing, and returns how many trials it changed.
func (a *App) Repair(plan []TrialRepair) (repaired int, undo Undo, err error) {
	undo, err = a.edit(func(e *storage.Edit) error {
		for _, p := range plan {
			if len(p.Changes) == 0 {
				continue
			}
			if err := e.Repair(p.Trial, p.readings, p.timeScale); err != nil {
				return err
			}
			repaired++
		}
		return nil
	})
	return repaired, undo, err
}

// UndoLastRepair takes back the whole of the latest repair that still stands, and returns its trials.
func (a *App) UndoLastRepair() (trials []crutchlab.Trial, err error) {
	if trials, err = a.Library.LastRepair(); err != nil || len(trials) == 0 {
		return nil, cmp.Or(err, errors.New("there is no repair to undo"))
	}
	_, err = a.edit(func(e *storage.Edit) (err error) {
		trials, err = e.UndoLastRepair()
		return err
	})
	return trials, err
}
