package storage

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// Filter chooses trials. The zero Filter chooses all that are not deleted.
type Filter struct {
	Patient string // a patient's code
	Text    string // words that must all be found: see [Library.Trials]
	Tip     string // a device's [crutchlab.FactDevice]
	Deleted bool   // the deleted trials instead of the others
}

// Trials lists trials, oldest first. A filter's text is looked for, whatever its case and accents,
// in the patient's code, name, condition and notes, and in the trial's date (2026-12-21 or
// 21 December 2026), test, source, status and number (#3).
func (l *Library) Trials(filter Filter) ([]crutchlab.Trial, error) {
	where, args := `deleted = ?`, []any{filter.Deleted}
	if filter.Patient != "" {
		where, args = where+` AND code = ?`, append(args, cleanCode(filter.Patient))
	}
	if filter.Tip != "" {
		where += ` AND trials.id IN (SELECT trial_id FROM streams WHERE streams.facts ->> 'device' = ?)`
		args = append(args, filter.Tip)
	}
	trials, err := l.trialsWhere(where, args...)
	if err != nil || strings.TrimSpace(filter.Text) == "" {
		return trials, err
	}
	patients, err := l.Patients()
	return searchTrials(trials, patients, filter.Text), err
}

// Trial returns the trial with an id, unless it is deleted.
func (l *Library) Trial(id int64) (crutchlab.Trial, error) {
	trials, err := l.trialsWhere(`trials.id = ? AND NOT deleted`, id)
	return onlyTrial(id, trials, err)
}

func onlyTrial(id int64, trials []crutchlab.Trial, err error) (crutchlab.Trial, error) {
	if err != nil {
		return crutchlab.Trial{}, err
	}
	if len(trials) == 0 {
		return crutchlab.Trial{}, missingTrial(id)
	}
	return trials[0], nil
}

func missingTrial(id int64) error {
	return fmt.Errorf("trial %d is %w; list the trials to see their ids", id, ErrNotFound)
}

func (l *Library) trialsWhere(where string, args ...any) ([]crutchlab.Trial, error) {
	unmarked := l.noticeInterruptions()
	trials := []crutchlab.Trial{}
	err := l.read(func(tx *sql.Tx) (err error) {
		trials, err = selectTrials(tx, where, args...)
		return err
	})
	for i, t := range trials {
		if t.Status == crutchlab.Capturing && slices.Contains(unmarked, t.ID) {
			trials[i].Status = crutchlab.Interrupted
		}
	}
	return trials, err
}

func selectTrial(tx *sql.Tx, id int64) (crutchlab.Trial, error) {
	trials, err := selectTrials(tx, `trials.id = ?`, id)
	return onlyTrial(id, trials, err)
}

// trialDetails is the JSON column that holds what schema 1 has no columns for.
type trialDetails struct {
	Visit   crutchlab.Visit `json:"visit,omitzero"`
	Test    crutchlab.Test  `json:"test,omitzero"`
	Notes   string          `json:"notes,omitempty"`
	Entered crutchlab.Entry `json:"entered,omitempty"`
}

func detailsOf(t crutchlab.Trial) *trialDetails {
	d := &trialDetails{t.Visit, t.Test, t.Notes, t.Entered}
	v, test := &d.Visit, &d.Test
	v.WeightKg, v.EDSS, v.Aid, v.Side, v.Crutches = 0, nil, "", "", 0
	test.Protocol, test.Pace, test.TimedDistanceM, test.TargetLowPBW, test.TargetHighPBW = "", "", 0, 0, 0
	return d
}

// detailsInto scans the details into a trial. It must come before the columns, which complete them.
type detailsInto struct{ trial *crutchlab.Trial }

func (into detailsInto) Scan(column any) error {
	if column == "{}" {
		return nil
	}
	var d trialDetails
	err := database.AsJSON(&d).Scan(column)
	t := into.trial
	t.Visit, t.Test, t.Notes, t.Entered = d.Visit, d.Test, d.Notes, d.Entered
	return err
}

func selectTrials(q database.Querier, where string, args ...any) ([]crutchlab.Trial, error) {
	trials, err := database.All(q, func(t *crutchlab.Trial) []any {
		return []any{
			detailsInto{t},
			&t.ID, &t.UID, &t.Revision, &t.Patient, &t.Number, (*string)(&t.Status), &t.Simulated,
			database.AsTime(&t.Started), &t.Source, &t.Samples, &t.LostSamples, &t.DurationS, &t.Excluded,
			&t.Visit.WeightKg, &t.Visit.EDSS, &t.Visit.Aid, &t.Visit.Side, &t.Visit.Crutches,
			&t.Test.Protocol, (*string)(&t.Test.Pace), &t.Test.TimedDistanceM,
			&t.Test.TargetLowPBW, &t.Test.TargetHighPBW,
		}
	}, `SELECT trials.details, trials.id, uid, revision, code, number, status, simulated,
			started, source, samples, lost_samples, duration_s, excluded,
			weight_kg, edss, aid, side, crutches, protocol, pace, timed_distance_m, target_low_pbw, target_high_pbw
		FROM trials JOIN patients ON patients.id = patient_id WHERE `+where, args...)
	slices.SortFunc(trials, func(a, b crutchlab.Trial) int {
		return cmp.Or(a.Started.Compare(b.Started), cmp.Compare(a.ID, b.ID))
	})
	return trials, err
}

// updateTrial stores the fields that can change, apart from the patient, number and status.
func updateTrial(tx *sql.Tx, t crutchlab.Trial) error {
	_, err := tx.Exec(`UPDATE trials SET simulated = ?, samples = ?, lost_samples = ?, duration_s = ?, excluded = ?,
			weight_kg = ?, edss = ?, aid = ?, side = ?, crutches = ?,
			protocol = ?, pace = ?, timed_distance_m = ?, target_low_pbw = ?, target_high_pbw = ?,
			details = ?, revision = ?
		WHERE id = ?`,
		t.Simulated, t.Samples, t.LostSamples, t.DurationS, t.Excluded,
		t.Visit.WeightKg, t.Visit.EDSS, t.Visit.Aid, t.Visit.Side, t.Visit.Crutches,
		t.Test.Protocol, t.Test.Pace, t.Test.TimedDistanceM, t.Test.TargetLowPBW, t.Test.TargetHighPBW,
		database.AsJSON(detailsOf(t)), t.Revision, t.ID)
	return err
}
