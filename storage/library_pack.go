package storage

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/internal/base/inuse"
	"crutchlab/internal/base/seal"
	"crutchlab/storage/internal/database"
	"crutchlab/storage/internal/pack"
)

// ErrPassphrase is wrapped by the error for an encrypted file whose passphrase is missing or wrong.
var ErrPassphrase = seal.ErrPassphrase

// A pack holds a packHead, then a packedTrial for each trial, then all their blocks in the same
// order. Packs exist, so their JSON keys cannot change.
type packHead struct {
	Patient crutchlab.Patient `json:"patient"`
	Trials  int               `json:"trials"`
}

type packedTrial struct {
	Trial       crutchlab.Trial     `json:"trial"`
	UID         string              `json:"uid"`
	Moved       bool                `json:"moved,omitempty"` // it was another patient's before
	Fingerprint []byte              `json:"fingerprint,omitempty"`
	Digest      []byte              `json:"digest"`
	Facts       crutchlab.Facts     `json:"facts"`
	Marks       []crutchlab.Marker  `json:"marks"`
	Warnings    []crutchlab.Warning `json:"warnings"`
	Layers      []layer             `json:"reprocessings"`
	Log         []Change            `json:"log"`
	Streams     []packedStream      `json:"streams"`
}

type packedStream struct {
	Position int             `json:"position"`
	Setup    json.RawMessage `json:"setup"`
	Facts    crutchlab.Facts `json:"facts"`
	Samples  int             `json:"samples"`
	Lost     int             `json:"lost"`
	Blocks   int             `json:"blocks"`
}

func (p packedTrial) blocks() (n int) {
	for _, s := range p.Streams {
		n += s.Blocks
	}
	return n
}

// Pack writes a patient to one private file, for [Library.Unpack]: their details, and each trial that is
// not deleted with its samples, corrections and log. With a passphrase the file is encrypted with age.
func (l *Library) Pack(ctx context.Context, code, path, passphrase string) error {
	patient, err := l.Patient(code)
	if err != nil {
		return err
	}
	if err := inuse.Refuse(path); err != nil {
		return err
	}
	l.noticeInterruptions()
	return atomicfile.Write(path, func(file io.Writer) error {
		return seal.Write(file, passphrase, func(w io.Writer) error {
			return pack.Write(w, func(values *json.Encoder) error {
				var packErr error // kept from explain, which would blame the library for the file's failure
				err := l.read(func(tx *sql.Tx) error {
					packErr = writePack(ctx, tx, patient, values)
					return nil
				})
				if database.FaultOf(packErr) == database.Damaged {
					return l.explain(packErr)
				}
				return cmp.Or(err, packErr)
			})
		})
	})
}

func writePack(ctx context.Context, tx *sql.Tx, patient crutchlab.Patient, values *json.Encoder) error {
	trials, err := selectTrials(tx, `code = ? AND NOT deleted`, patient.Code)
	if err != nil {
		return err
	}
	if err := values.Encode(packHead{patient, len(trials)}); err != nil {
		return err
	}
	for _, t := range trials {
		packed, err := selectPacked(tx, t)
		if err == nil {
			err = cmp.Or(ctx.Err(), values.Encode(packed))
		}
		if err != nil {
			return err
		}
	}
	for _, t := range trials {
		err := database.Each(tx, func(rows *sql.Rows) error {
			var data sql.RawBytes
			if err := rows.Scan(&data); err != nil {
				return err
			}
			return cmp.Or(ctx.Err(), values.Encode([]byte(data)))
		}, `SELECT data FROM blocks WHERE trial_id = ? ORDER BY stream, position`, t.ID)
		if err != nil {
			return err
		}
	}
	return nil
}

func selectPacked(tx *sql.Tx, t crutchlab.Trial) (p packedTrial, err error) {
	if t.Status == crutchlab.Capturing {
		return p, stillCapturing(t)
	}
	if readable, err := countReadableSamples(tx, t); err != nil || readable != t.Samples {
		return p, fmt.Errorf("trial %d of %s is damaged; restore a backup, or delete that trial, and pack again",
			t.Number, t.Patient)
	}
	state, err := selectState(tx, t)
	if err != nil {
		return p, err
	}
	p = packedTrial{Trial: t, UID: t.UID, Facts: state.facts, Marks: state.marks, Layers: state.layers}
	if err := tx.QueryRow(`SELECT fingerprint FROM trials WHERE id = ?`, t.ID).Scan(&p.Fingerprint); err != nil {
		return p, err
	}
	if p.Digest, err = selectDigest(tx, t.ID); err != nil {
		return p, err
	}
	if p.Warnings, err = selectWarnings(tx, t.ID); err != nil {
		return p, err
	}
	if p.Log, p.Moved, err = sharedLog(tx, t.ID); err != nil {
		return p, err
	}
	streams, err := selectStreams(tx, t.ID)
	for _, s := range streams {
		p.Streams = append(p.Streams, packedStream{s.position, s.setup, s.facts, s.samples, s.lost, s.blocks})
	}
	return p, err
}

// sharedLog returns the part of a trial's log that may leave the library: what follows its last move,
// since the rest tells of another patient. A trial that is deleted and brought back is as it was.
func sharedLog(tx *sql.Tx, id int64) (log []Change, moved bool, err error) {
	log, err = selectChanges(tx, id)
	for i, c := range slices.Backward(log) {
		if c.Field == patientField {
			log, moved = slices.DeleteFunc(log[i:], func(other Change) bool { return other.Time.Equal(c.Time) }), true
			break
		}
	}
	return slices.DeleteFunc(log, func(c Change) bool { return c.Field == deletedField }), moved, err
}
