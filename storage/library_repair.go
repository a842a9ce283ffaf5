package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"time"

	"crutchlab"
)

// Reading is how one stream's raw samples are to be read from now on.
type Reading struct {
	Channels    []crutchlab.Channel // one for each column, in their order
	Profile     crutchlab.Profile
	Calibration crutchlab.Calibration
}

// streamRepair stands in for the setup that a stream was stored with.
type streamRepair struct {
	streamSetup
	TimeScale float64 `json:"time_scale"` // multiplies the times as they were before this step
	Batch     int64   `json:"batch"`      // the same for all that one edit repaired, and greater for a later one
}

// Repair gives each of a trial's streams a new reading, as one step that [Library.UndoReprocess] takes
// back. Its times, marks and duration are multiplied by timeScale. The raw samples stay as they are.
// It refuses a trial that has changed since t was read.
func (e *Edit) Repair(t crutchlab.Trial, readings []Reading, timeScale float64) error {
	if e.batch == 0 {
		e.batch = time.Now().UnixMicro()
	}
	return e.changeFinished(t.ID, func(now *crutchlab.Trial) error {
		if now.UID != t.UID || now.Revision != t.Revision {
			return fmt.Errorf("trial %d of %s has just been changed, so nothing was repaired; try again", t.Number,
				t.Patient)
		}
		streams, err := selectStreams(e.tx, t.ID)
		if err != nil {
			return err
		}
		if len(readings) != len(streams) || !inRange(timeScale, 1e-15, 1e15) {
			return errors.New("a repair needs a reading for each stream, and a time scale above 0")
		}
		layers := make([]layer, len(streams))
		for i, s := range streams {
			if err := readings[i].validate(s); err != nil {
				return err
			}
			layers[i] = layer{Stream: s.position, Repair: &streamRepair{streamSetup(readings[i]), timeScale, e.batch}}
		}
		if err := addStep(e.tx, t.ID, layers); err != nil {
			return err
		}
		return scaleTimes(e.tx, now, timeScale)
	})
}

func (r Reading) validate(s streamRow) error {
	stored, err := s.readSetup()
	if err == nil && len(stored.Channels) != len(r.Channels) {
		err = fmt.Errorf("the stream has %d columns, and the repair names %d", len(stored.Channels), len(r.Channels))
	}
	return errors.Join(err, r.Profile.Validate(), r.Calibration.Validate())
}

// scaleTimes keeps a trial's duration and marks on its time base.
func scaleTimes(tx *sql.Tx, t *crutchlab.Trial, scale float64) error {
	t.DurationS *= scale
	_, err := tx.Exec(`UPDATE marks SET time_s = time_s * ? WHERE trial_id = ?`, scale, t.ID)
	return err
}

// apply lays one step over a stream that has just been read.
func (l layer) apply(s *crutchlab.Stream) {
	if r := l.Repair; r != nil && len(r.Channels) == len(s.Channels) {
		s.Channels, s.Profile, s.Calibration = r.Channels, r.Profile, r.Calibration
		for i := range s.TimeS {
			s.TimeS[i] *= r.TimeScale
		}
	}
	s.Calibration = supersede(s.Calibration, l.Calibration)
}

// LastRepair returns the trials of the latest repair that still stands, deleted ones too.
func (l *Library) LastRepair() (trials []crutchlab.Trial, err error) {
	err = l.read(func(tx *sql.Tx) (err error) {
		trials, _, err = selectLastRepair(tx)
		return err
	})
	return trials, err
}

func selectLastRepair(tx *sql.Tx) (trials []crutchlab.Trial, batch int64, err error) {
	if err := tx.QueryRow(`SELECT ifnull(max(repair ->> 'batch'), 0) FROM reprocessings`).Scan(&batch); err != nil {
		return nil, 0, err
	}
	trials, err = selectTrials(tx, `trials.id IN (SELECT trial_id FROM reprocessings WHERE repair ->> 'batch' = ?)`,
		batch)
	return trials, batch, err
}

// UndoLastRepair takes back the whole of the latest repair that still stands, and returns its trials.
func (e *Edit) UndoLastRepair() ([]crutchlab.Trial, error) {
	trials, batch, err := selectLastRepair(e.tx)
	if err != nil {
		return nil, err
	}
	for i, t := range trials {
		layers, err := selectLayers(e.tx, t.ID)
		if err != nil {
			return nil, err
		}
		if last := layers[len(layers)-1].Repair; last == nil || last.Batch != batch {
			return nil, fmt.Errorf("trial %d of %s has been reprocessed since the repair; undo that first", t.Number,
				t.Patient)
		}
		if err := e.UndoReprocess(t.ID); err != nil {
			return nil, err
		}
		if trials[i], err = selectTrial(e.tx, t.ID); err != nil {
			return nil, err
		}
	}
	return trials, nil
}
