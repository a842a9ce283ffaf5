package storage

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"crutchlab"
	"crutchlab/storage/internal/block"
	"crutchlab/storage/internal/database"
)

// rowsPerBlock bounds what one damaged byte can cost: 5 s at 100 Hz.
const rowsPerBlock = 500

// streamSetup is the part of a stream that says how to read its samples.
type streamSetup struct {
	Channels    []crutchlab.Channel   `json:"channels"`
	Profile     crutchlab.Profile     `json:"profile,omitzero"`
	Calibration crutchlab.Calibration `json:"calibration,omitzero"`
}

func setupOf(s crutchlab.Stream) streamSetup {
	return streamSetup{s.Channels, s.Profile, s.Calibration}
}

func storedColumns(s crutchlab.Stream) [][]float64 {
	return append([][]float64{s.TimeS}, s.Columns...)
}

// packedChunk is a chunk with its samples encoded, which is done before the write lock is taken.
type packedChunk struct {
	crutchlab.Recording
	setups [][]byte   // by stream
	blocks [][][]byte // by stream
}

func packChunk(chunk crutchlab.Recording) (packedChunk, error) {
	p := packedChunk{chunk, make([][]byte, len(chunk.Streams)), make([][][]byte, len(chunk.Streams))}
	for i, s := range chunk.Streams {
		rows := len(s.TimeS)
		if rows > 0 && (len(s.Channels) == 0 || !rectangular(s.Table, rows)) {
			return p, fmt.Errorf("stream %d needs a column of %d values for each of its %d channels", i+1, rows,
				len(s.Channels))
		}
		if rows == 0 && s.Rows() > 0 {
			return p, fmt.Errorf("stream %d has samples without times", i+1)
		}
		var err error
		if p.setups[i], err = json.Marshal(setupOf(s)); err != nil {
			return p, fmt.Errorf("the profile or calibration of stream %d cannot be stored: %w", i+1, err)
		}
		for from := 0; from < rows; from += rowsPerBlock {
			p.blocks[i] = append(p.blocks[i], block.Encode(storedColumns(s), from, min(from+rowsPerBlock, rows)))
		}
	}
	timeless := func(m crutchlab.Marker) bool { return math.IsNaN(m.TimeS) || math.IsInf(m.TimeS, 0) }
	if slices.ContainsFunc(chunk.Marks, timeless) {
		return p, errors.New("a mark has no time")
	}
	return p, nil
}

func rectangular(t crutchlab.Table, rows int) bool {
	return len(t.Columns) == len(t.Channels) &&
		!slices.ContainsFunc(t.Columns, func(column []float64) bool { return len(column) != rows })
}

// store adds the chunk to a trial, and returns the trial as it then is.
func (p packedChunk) store(tx *sql.Tx, t crutchlab.Trial) (crutchlab.Trial, error) {
	id := t.ID
	for i, s := range p.Streams {
		if err := p.storeStream(tx, id, i); err != nil {
			return t, err
		}
		t.LostSamples += s.Lost
		t.Simulated = t.Simulated || s.Facts.Simulated()
	}
	t.Samples += p.Samples()
	if end := p.DurationS(); inRange(end, t.DurationS, math.MaxFloat64) {
		t.DurationS = end
	}
	if err := p.storeFacts(tx, &t); err != nil {
		return t, err
	}
	if err := insertWarnings(tx, id, p.Warnings); err != nil {
		return t, err
	}
	if err := insertMarks(tx, id, p.Marks); err != nil {
		return t, err
	}
	return t, updateTrial(tx, t)
}

func insertWarnings(tx *sql.Tx, id int64, warnings []crutchlab.Warning) error {
	for _, w := range warnings {
		_, err := tx.Exec(`INSERT INTO warnings (trial_id, code, message, severity) VALUES (?, ?, ?, ?)`,
			id, w.Code, w.Message, w.Severity)
		if err != nil {
			return err
		}
	}
	return nil
}

func (p packedChunk) storeStream(tx *sql.Tx, id int64, position int) error {
	s := p.Streams[position]
	var (
		setup streamSetup
		facts crutchlab.Facts
		next  int
	)
	err := tx.QueryRow(`SELECT setup, facts, blocks FROM streams WHERE trial_id = ? AND stream = ?`, id, position).
		Scan(database.AsJSON(&setup), database.AsJSON(&facts), &next)
	switch {
	case errors.Is(err, sql.ErrNoRows) && len(s.Channels) == 0:
		return nil
	case errors.Is(err, sql.ErrNoRows):
		_, err = tx.Exec(`INSERT INTO streams (trial_id, stream, setup, checksum) VALUES (?, ?, ?, ?)`,
			id, position, string(p.setups[position]), block.Checksum(p.setups[position]))
	case err == nil && len(s.Channels) > 0:
		err = reviseSetup(tx, id, position, setup, setupOf(s))
	}
	if err != nil {
		return err
	}
	for _, data := range p.blocks[position] {
		if _, err := tx.Exec(`INSERT INTO blocks VALUES (?, ?, ?, ?)`, id, position, next, data); err != nil {
			return err
		}
		next++
	}
	facts = mergedFacts(facts, s.Facts)
	_, err = tx.Exec(`UPDATE streams SET facts = ?, samples = samples + ?, lost = lost + ?, blocks = ?
		WHERE trial_id = ? AND stream = ?`, database.AsJSON(&facts), len(s.TimeS), s.Lost, next, id, position)
	return err
}

// reviseSetup takes in what a device has told of itself since a stream's first chunk: a unit, or the name
// by which its calibration or profile was found. What a later chunk does not state stays as it was.
func reviseSetup(tx *sql.Tx, id int64, position int, stored, stated streamSetup) error {
	if !slices.EqualFunc(stated.Channels, stored.Channels, sameWhenStored) {
		return fmt.Errorf("stream %d of trial %d changed its channels; continue in a new stream", position+1, id)
	}
	if reflect.ValueOf(stated.Profile).IsZero() {
		stated.Profile = stored.Profile
	}
	stated.Calibration = cmp.Or(stated.Calibration, stored.Calibration)
	setup, err := json.Marshal(stated)
	if err == nil {
		_, err = tx.Exec(`UPDATE streams SET setup = ?1, checksum = ?2
			WHERE trial_id = ?3 AND stream = ?4 AND setup != ?1`,
			string(setup), block.Checksum(setup), id, position)
	}
	return err
}

// sameWhenStored compares names. It allows for JSON, which, like a conversion to runes, replaces each byte that is not
// UTF-8. Firmware that writes ° in Latin-1 must not look as if it changed its channels.
func sameWhenStored(a, b crutchlab.Channel) bool {
	return slices.Equal([]rune(a.Name), []rune(b.Name))
}

func mergedFacts(old, added crutchlab.Facts) crutchlab.Facts {
	facts := crutchlab.Facts{}
	maps.Copy(facts, old)
	maps.Copy(facts, added)
	if old.Simulated() {
		facts[crutchlab.FactSimulated] = "true"
	}
	return facts
}

// storeFacts also fills in what the facts know and the trial lacks.
func (p packedChunk) storeFacts(tx *sql.Tx, t *crutchlab.Trial) error {
	if len(p.Facts) == 0 {
		return nil
	}
	t.Simulated = t.Simulated || p.Facts.Simulated()
	stated := t.Facts(p.Facts)
	visit, test := t.Visit, stated.Test()
	visit.WeightKg, _ = stated.Number(crutchlab.FactWeight)
	crutches, _ := stated.Number(crutchlab.FactCrutches)
	if crutches == 1 || crutches == 2 {
		visit.Crutches = int(crutches)
	}
	if t.Simulated {
		visit.WeightKg = t.Visit.WeightKg // the simulator's weight must not become a patient's default
	}
	if validateVisit(visit) == nil {
		t.Visit = visit
	}
	if test.Validate() == nil {
		t.Test = test
	}
	return changeFacts(tx, t.ID, func(old crutchlab.Facts) crutchlab.Facts { return mergedFacts(old, p.Facts) })
}

func changeFacts(tx *sql.Tx, id int64, change func(crutchlab.Facts) crutchlab.Facts) error {
	facts, err := selectFacts(tx, id)
	if err != nil {
		return err
	}
	facts = change(facts)
	_, err = tx.Exec(`UPDATE trials SET facts = ? WHERE id = ?`, database.AsJSON(&facts), id)
	return err
}
