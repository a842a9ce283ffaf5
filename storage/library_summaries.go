package storage

import (
	"database/sql"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// KeptSummary is a trial's result in a form of the caller's own, kept so that it need not be worked out again.
type KeptSummary struct {
	Trial crutchlab.Trial // as it was read before the result was worked out
	Data  []byte
}

// Summaries returns, by trial id, the kept results that were made by this version of a method from
// these revisions of the trials.
func (l *Library) Summaries(version string, trials []crutchlab.Trial) (map[int64][]byte, error) {
	ids := make([]int64, len(trials))
	asked := make(map[int64]crutchlab.Trial, len(trials))
	for i, t := range trials {
		ids[i], asked[t.ID] = t.ID, t
	}
	kept := map[int64][]byte{}
	err := l.read(func(tx *sql.Tx) error {
		return database.Each(tx, func(rows *sql.Rows) error {
			var id, revision int64
			var data []byte
			err := rows.Scan(&id, &revision, &data)
			if err == nil && asked[id].Revision == revision {
				kept[id] = data
			}
			return err
		}, `SELECT trial_id, revision, data FROM summaries
			WHERE version = ? AND trial_id IN (SELECT value FROM json_each(?))`, version, database.AsJSON(&ids))
	})
	return kept, err
}

// KeepSummaries stores results, one to a trial, in place of any before. It passes over a trial that
// has changed since it was read, or was then still being recorded. A failure loses only time.
func (l *Library) KeepSummaries(version string, summaries ...KeptSummary) error {
	db, err := l.connect(false)
	if db == nil || len(summaries) == 0 {
		return l.explain(err)
	}
	return l.transact(db, func(tx *sql.Tx) error { // nothing here calls for a new backup
		for _, s := range summaries {
			if s.Trial.Status == crutchlab.Capturing || s.Data == nil {
				continue
			}
			_, err := tx.Exec(`INSERT OR REPLACE INTO summaries SELECT id, revision, ?, ? FROM trials
				WHERE id = ? AND uid = ? AND revision = ?`, version, s.Data, s.Trial.ID, s.Trial.UID, s.Trial.Revision)
			if err != nil {
				return err
			}
		}
		return nil
	})
}
