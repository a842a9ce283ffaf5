package storage

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"encoding/json"
	"math"
	"time"

	"github.com/google/uuid"

	"crutchlab"
	"crutchlab/internal/base/details"
	"crutchlab/storage/internal/database"
)

// AddTrial files a whole recording, all or nothing, and returns the trial as stored.
//
// An unknown patient code creates the patient. The trial gets t.Number if the patient has never
// had that number, and otherwise the next one. A zero start is now. A weight or test that t lacks
// is taken from the recording's facts, and the trial is simulated if t or any fact says so.
func (l *Library) AddTrial(t crutchlab.Trial, rec crutchlab.Recording) (crutchlab.Trial, error) {
	pending, err := prepareTrial(t, rec)
	if err != nil {
		return crutchlab.Trial{}, err
	}
	err = l.write(func(tx *sql.Tx) (err error) {
		t, _, err = pending.store(tx, true)
		return err
	})
	return t, err
}

// pendingTrial is a whole recording, checked and packed, so that storing it holds the lock briefly.
type pendingTrial struct {
	trial       crutchlab.Trial
	patient     crutchlab.Patient // as an exported file describes them
	samples     int
	packed      packedChunk
	fingerprint []byte
	digest      []byte

	dated bool // its start is the one that its file states

	// Store sets these when it finds the samples in a trial that reads them in another way.
	differs    bool
	otherUnits map[string]string
}

func prepareTrial(t crutchlab.Trial, rec crutchlab.Recording) (p pendingTrial, err error) {
	// The details move from the facts to the library's own records, where they can be corrected and erased.
	if detailed := details.Trial(rec.Facts, t); validateTrial(detailed) == nil {
		t = detailed
	}
	p.patient, rec.Facts = details.Patient(rec.Facts), details.Remove(rec.Facts)
	status := crutchlab.Complete
	if t.Status == crutchlab.Interrupted {
		status = t.Status
	}
	if p.trial, err = newTrial(t, status); err != nil {
		return p, err
	}
	if t.Entered != "" && inRange(t.DurationS, 0, math.MaxFloat64) {
		p.trial.DurationS = t.DurationS // there are no samples to tell it
	}
	if p.packed, err = packChunk(rec); err != nil {
		return p, err
	}
	p.samples, p.fingerprint, p.digest = rec.Samples(), fingerprint(rec), digest(rec.Streams)
	return p, nil
}

// store adds the trial. Unless again is set, it returns in its place one that the patient has with the
// same samples, facts and marks, whatever the profile.
func (p *pendingTrial) store(tx *sql.Tx, again bool) (stored crutchlab.Trial, added bool, err error) {
	if !again {
		if stored, found, err := p.findStored(tx); err != nil || found {
			return stored, false, err
		}
	}
	if err := adoptDetails(tx, p.trial.Patient, p.patient); err != nil {
		return stored, false, err
	}
	if err := insertTrial(tx, &p.trial, p.fingerprint); err != nil {
		return stored, false, err
	}
	if _, err := tx.Exec(`UPDATE trials SET digest = ? WHERE id = ?`, p.digest, p.trial.ID); err != nil {
		return stored, false, err
	}
	stored, err = p.packed.store(tx, p.trial)
	return stored, true, err
}

func (p *pendingTrial) findStored(tx *sql.Tx) (stored crutchlab.Trial, found bool, err error) {
	same, err := selectTrials(tx, `code = ? AND fingerprint = ? AND NOT deleted`, p.trial.Patient, p.fingerprint)
	if err != nil {
		return stored, false, err
	}
	for _, t := range same {
		// A day is known by its date too: to skip it would leave a hole in the week.
		if p.trial.Test.Protocol != crutchlab.DayProtocol || !p.datedOtherThan(t) {
			return t, true, nil
		}
	}
	return p.findRereading(tx)
}

// fingerprint is stored in libraries, so what goes into it cannot change.
func fingerprint(rec crutchlab.Recording) []byte {
	hash := sha256.New()
	text := json.NewEncoder(hash) // packChunk has refused what cannot be encoded
	_ = text.Encode(mergedFacts(nil, rec.Facts))
	_ = text.Encode(append([]crutchlab.Marker{}, rec.Marks...))
	var bits []byte
	for _, s := range rec.Streams {
		_ = text.Encode(setupOf(s))
		for _, column := range storedColumns(s) {
			bits = bits[:0]
			for _, v := range column {
				bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
			}
			hash.Write(bits)
		}
	}
	return hash.Sum(nil)
}

// newTrial checks what a caller gives of a trial, and clears what the library counts itself.
func newTrial(t crutchlab.Trial, status crutchlab.Status) (_ crutchlab.Trial, err error) {
	if t.Patient, err = validCode(t.Patient); err != nil {
		return t, err
	}
	if t.Started.IsZero() {
		t.Started = time.Now()
	}
	if t.Started.Location() == time.UTC {
		t.Started = t.Started.Local() // a visit's day is the clinic's
	}
	t.Started = t.Started.Round(0)
	t.Status, t.Samples, t.LostSamples, t.DurationS = status, 0, 0, 0
	return t, validateTrial(t)
}

// insertTrial gives t its id and number. It keeps a UID that t brings from another library.
func insertTrial(tx *sql.Tx, t *crutchlab.Trial, fingerprint []byte) error {
	patientID, number, err := takeNumber(tx, t.Patient, t.Number)
	if err != nil {
		return err
	}
	t.Number, t.Revision = number, 0
	var taken bool
	if err := tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM trials WHERE uid = ?)`, t.UID).Scan(&taken); err != nil {
		return err
	}
	if taken || uuid.Validate(t.UID) != nil {
		t.UID = uuid.NewString()
	}
	err = tx.QueryRow(`INSERT INTO trials (uid, patient_id, number, status, started, source, fingerprint)
		VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id`,
		t.UID, patientID, number, t.Status, database.AsTime(&t.Started), t.Source, fingerprint).Scan(&t.ID)
	if err != nil {
		return err
	}
	return updateTrial(tx, *t)
}

// highestWantedNumber keeps a time stamp in a file's name from becoming the count of trials.
const highestWantedNumber = 999_999

// takeNumber uses up one of a patient's trial numbers, creating the patient if need be.
func takeNumber(tx *sql.Tx, code string, wanted int) (patientID int64, number int, err error) {
	err = tx.QueryRow(`INSERT INTO patients (code) VALUES (?) ON CONFLICT DO UPDATE SET code = code RETURNING id`,
		code).Scan(&patientID)
	if err != nil {
		return 0, 0, err
	}
	err = tx.QueryRow(`INSERT INTO numbers VALUES (?1, iif(
			?2 BETWEEN 1 AND ?3 AND NOT EXISTS (SELECT 1 FROM numbers WHERE patient_id = ?1 AND number = ?2),
			?2, 1 + ifnull((SELECT max(number) FROM numbers WHERE patient_id = ?1), 0)))
		RETURNING number`, patientID, wanted, highestWantedNumber).Scan(&number)
	return patientID, number, err
}
