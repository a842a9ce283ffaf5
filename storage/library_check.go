package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"crutchlab"
	"crutchlab/storage/internal/block"
	"crutchlab/storage/internal/database"
)

// Health is what [Library.Check] found. The library is sound when there are no problems.
type Health struct {
	Patients int      `json:"patients"`
	Trials   int      `json:"trials"` // deleted ones too
	Samples  int      `json:"samples"`
	Problems []string `json:"problems"`
}

// Check reads the whole library: the file's structure, every record, and the checksum of every
// block of samples. Damage is reported in the result; an error means that it could not look.
func (l *Library) Check(ctx context.Context) (Health, error) {
	l.noticeInterruptions()
	health := Health{Problems: []string{}}
	db, err := l.connect(false)
	l.mu.Lock()
	cramped := db == l.cramped
	l.mu.Unlock()
	if db != nil && cramped { // it keeps no pages between calls
		health, err = l.checkDatabase(ctx, db)
	} else if db != nil {
		// A connection of its own reads the disk, not the pages that earlier queries cached.
		if db, err = database.Open(l.file()); err == nil {
			defer func() { _ = db.Close() }() // nothing was written
			health, err = l.checkDatabase(ctx, db)
		}
	}
	return health, l.explain(health.note("the library's file", err))
}

func (l *Library) checkDatabase(ctx context.Context, db *sql.DB) (Health, error) {
	h := Health{Problems: []string{}}
	err := database.Transact(db, true, func(tx *sql.Tx) error {
		if err := l.schema.Verify(tx); err != nil {
			return err // the other checks need the tables
		}
		for _, check := range []func(context.Context, *sql.Tx) error{
			h.checkStructure, h.checkTrials,
			h.checkCalibrations,
		} {
			if err := h.note("the library's file", check(ctx, tx)); err != nil {
				return err
			}
		}
		return nil
	})
	return h, h.note("the library's file", err)
}

// note lists an error that means damage, once, and returns any other.
func (h *Health) note(what string, err error) error {
	if database.FaultOf(err) != database.Damaged {
		return err
	}
	problem := fmt.Sprintf("%s is damaged: %v", what, err)
	if errors.Is(err, database.ErrMissing) {
		problem = "the library's file, library.db, is missing, though its backups are there"
	}
	if len(h.Problems) == 0 || h.Problems[len(h.Problems)-1] != problem {
		h.Problems = append(h.Problems, problem)
	}
	return nil
}

func (h *Health) checkStructure(ctx context.Context, tx *sql.Tx) error {
	var verdict string
	if err := tx.QueryRowContext(ctx, `PRAGMA integrity_check(1)`).Scan(&verdict); err != nil {
		return err
	}
	if verdict != "ok" {
		h.Problems = append(h.Problems,
			"the library's file is damaged: "+verdict[strings.LastIndexByte(verdict, '\n')+1:])
	}
	var orphans int
	if err := tx.QueryRowContext(ctx,
		`SELECT (SELECT count(*) FROM pragma_foreign_key_check), (SELECT count(*) FROM patients)`).
		Scan(&orphans, &h.Patients); err != nil {
		return err
	}
	if orphans > 0 {
		h.Problems = append(h.Problems, fmt.Sprintf("%d records belong to a trial or patient that is missing", orphans))
	}
	return nil
}

func (h *Health) checkTrials(ctx context.Context, tx *sql.Tx) error {
	trials, err := selectTrials(tx, `true`)
	if err != nil {
		return err
	}
	h.Trials = len(trials)
	for _, t := range trials {
		if err := ctx.Err(); err != nil {
			return err
		}
		name := fmt.Sprintf("trial %d of %s (id %d)", t.Number, t.Patient, t.ID)
		readable, err := countReadableSamples(tx, t)
		h.Samples += readable
		if err == nil && readable != t.Samples {
			h.Problems = append(h.Problems,
				fmt.Sprintf("%s is damaged: %d of its %d samples can be read", name, readable, t.Samples))
		}
		if err := h.note(name, err); err != nil {
			return err
		}
	}
	return nil
}

func countReadableSamples(tx *sql.Tx, t crutchlab.Trial) (readable int, err error) {
	if _, err := selectFacts(tx, t.ID); err != nil {
		return 0, err
	}
	if _, err := selectLayers(tx, t.ID); err != nil {
		return 0, err
	}
	streams, err := selectStreams(tx, t.ID)
	if err != nil {
		return 0, err
	}
	for _, s := range streams {
		if _, err := s.readSetup(); err != nil {
			return readable, err
		}
		if err := s.eachBlock(tx, func(data []byte) {
			rows, _ := block.Rows(data) // none when damaged
			readable += rows
		}); err != nil {
			return readable, err
		}
	}
	return readable, nil
}

func (h *Health) checkCalibrations(_ context.Context, tx *sql.Tx) error {
	history, err := selectCalibrations(tx, `true`)
	if err != nil {
		return err
	}
	for _, c := range history {
		_, err := selectCalibrationRaw(tx, c.ID)
		if err := h.note(fmt.Sprintf("a %s calibration of %s", c.Sensor, c.Tip), err); err != nil {
			return err
		}
	}
	return nil
}

// checkFile checks a database that is not the open library.
func (l *Library) checkFile(ctx context.Context, path string) (Health, error) {
	db, err := database.Peek(path)
	if err != nil {
		return Health{}, err
	}
	defer func() { _ = db.Close() }() // nothing was written
	return l.checkDatabase(ctx, db)
}
