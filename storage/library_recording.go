package storage

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/internal/block"
	"crutchlab/storage/internal/database"
)

// Recording returns a trial's raw samples, marks and warnings, also while it is being captured.
// Its facts carry the trial's weight and test: see [crutchlab.Trial.Facts]. With body-worn units they
// carry the patient's measures too. Damaged blocks of samples are left out as a gap, with a warning.
func (l *Library) Recording(id int64) (crutchlab.Recording, error) {
	var rec crutchlab.Recording
	t, err := l.Trial(id)
	if err != nil {
		return rec, err
	}
	var patients []crutchlab.Patient
	err = l.read(func(tx *sql.Tx) (err error) {
		if patients, err = selectPatients(tx, `code = ?`, t.Patient); err != nil {
			return err
		}
		if rec.Facts, err = selectFacts(tx, id); err != nil {
			return err
		}
		if rec.Marks, err = selectMarks(tx, id); err != nil {
			return err
		}
		if rec.Warnings, err = selectWarnings(tx, id); err != nil {
			return err
		}
		return readStreams(tx, id, &rec)
	})
	rec.Facts = t.Facts(rec.Facts)
	if len(patients) > 0 && wornOnBody(rec) {
		patients[0].Measures.Fill(rec.Facts)
	}
	if t.Status == crutchlab.Interrupted {
		rec.Warnings = append(rec.Warnings, warning.Interrupted.New(t.DurationS))
	}
	return rec, err
}

func wornOnBody(rec crutchlab.Recording) bool {
	return slices.ContainsFunc(rec.Streams, func(s crutchlab.Stream) bool {
		return slices.ContainsFunc(s.Channels, func(c crutchlab.Channel) bool { return !crutchlab.IsCrutch(c.Site()) })
	})
}

func selectWarnings(tx *sql.Tx, id int64) ([]crutchlab.Warning, error) {
	return database.All(tx, func(w *crutchlab.Warning) []any { return []any{&w.Code, &w.Message, &w.Severity} },
		`SELECT code, message, severity FROM warnings WHERE trial_id = ? ORDER BY id`, id)
}

func selectFacts(tx *sql.Tx, id int64) (facts crutchlab.Facts, err error) {
	err = tx.QueryRow(`SELECT facts FROM trials WHERE id = ?`, id).Scan(database.AsJSON(&facts))
	return facts, err
}

// streamRow is a row of the streams table.
type streamRow struct {
	trial                           int64
	position, samples, lost, blocks int
	setup                           []byte
	checksum                        uint32
	facts                           crutchlab.Facts
}

func selectStreams(q database.Querier, id int64) ([]streamRow, error) {
	return database.All(q, func(s *streamRow) []any {
		return []any{
			&s.trial, &s.position, &s.samples, &s.lost, &s.blocks, &s.setup, &s.checksum,
			database.AsJSON(&s.facts),
		}
	}, `SELECT trial_id, stream, samples, lost, blocks, setup, checksum, facts FROM streams
		WHERE trial_id = ? ORDER BY stream`, id)
}

func (s streamRow) readSetup() (setup streamSetup, err error) {
	if block.Checksum(s.setup) != s.checksum || json.Unmarshal(s.setup, &setup) != nil {
		err = fmt.Errorf("%w: the channels and calibration of trial %d", database.ErrUnreadable, s.trial)
	}
	return setup, err
}

func readStreams(tx *sql.Tx, id int64, rec *crutchlab.Recording) error {
	rows, err := selectStreams(tx, id)
	if err != nil {
		return err
	}
	layers, err := selectLayers(tx, id)
	if err != nil {
		return err
	}
	unreadable, reread := 0, false
	for _, row := range rows {
		stream, err := row.read(tx)
		if err != nil {
			return err
		}
		stored := stream.Channels
		for _, l := range layers {
			if l.Stream == row.position {
				l.apply(&stream)
			}
		}
		reread = reread || !slices.Equal(stored, stream.Channels)
		unreadable += row.samples - len(stream.TimeS)
		rec.Streams = append(rec.Streams, stream)
	}
	if unreadable > 0 {
		rec.Warnings = append(rec.Warnings, warning.Damaged.New(unreadable))
	}
	if slices.ContainsFunc(layers, func(l layer) bool { return l.Repair != nil }) {
		// What the import had to assume has now been stated.
		rec.Warnings = slices.DeleteFunc(rec.Warnings, func(w crutchlab.Warning) bool {
			return reread && (w.Code == warning.AssumedUnit.Code || w.Code == warning.UnusedSetting.Code)
		})
		rec.Warnings = append(rec.Warnings, warning.Repaired.New())
	} else if len(layers) > 0 {
		rec.Warnings = append(rec.Warnings, warning.Reprocessed.New())
	}
	return nil
}

func (s streamRow) read(tx *sql.Tx) (crutchlab.Stream, error) {
	setup, err := s.readSetup()
	if err != nil {
		return crutchlab.Stream{}, err
	}
	const trustedValues = 1 << 26 // a damaged count must not exhaust memory
	columns := make([][]float64, 1+len(setup.Channels))
	for i := range columns {
		columns[i] = make([]float64, 0, max(0, min(s.samples, trustedValues/len(columns))))
	}
	err = s.eachBlock(tx, func(data []byte) {
		_ = block.Append(columns, data) // a damaged block adds no rows, and the caller counts them
	})
	return crutchlab.Stream{
		Table: crutchlab.Table{Channels: setup.Channels, Columns: columns[1:]}, TimeS: columns[0],
		Facts: s.facts, Profile: setup.Profile, Calibration: setup.Calibration, Lost: s.lost,
	}, err
}

// eachBlock visits a stream's blocks in order, stepping over those on damaged pages of the file.
func (s streamRow) eachBlock(q database.Querier, visit func(data []byte)) error {
	const mostFailures = 100_000 // the count of blocks may itself be damaged
	for next, failures := 0, 0; next < s.blocks && failures < mostFailures; next, failures = next+1, failures+1 {
		err := database.Each(q, func(rows *sql.Rows) error {
			var position int
			var data sql.RawBytes
			if err := rows.Scan(&position, &data); err != nil {
				return database.ErrUnreadable
			}
			if position >= next {
				visit(data)
				next = position + 1
			}
			return nil
		}, `SELECT position, data FROM blocks WHERE trial_id = ? AND stream = ? AND position >= ? ORDER BY position`,
			s.trial, s.position, next)
		if database.FaultOf(err) != database.Damaged {
			return err
		}
	}
	return nil
}
