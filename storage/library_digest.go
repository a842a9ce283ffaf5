package storage

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// digest tells a recording by its raw values alone, so that it is the same whatever profile named
// the columns, and in whatever order. It is stored in libraries, so what goes into it cannot change.
func digest(streams []crutchlab.Stream) []byte {
	const valuesAtOnce = 4096
	var sums [][]byte
	bits := make([]byte, 0, 8*valuesAtOnce)
	for _, s := range streams {
		for _, column := range s.Columns {
			hash := sha256.New()
			for values := range slices.Chunk(column, valuesAtOnce) {
				bits = bits[:0]
				for _, v := range values {
					bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
				}
				hash.Write(bits)
			}
			sums = append(sums, hash.Sum(nil))
		}
	}
	slices.SortFunc(sums, bytes.Compare)
	sum := sha256.Sum256(bytes.Join(sums, nil))
	return sum[:]
}

// selectDigest returns a trial's digest, and works it out if none is stored.
func selectDigest(tx *sql.Tx, id int64) (sum []byte, err error) {
	if err := tx.QueryRow(`SELECT digest FROM trials WHERE id = ?`, id).Scan(&sum); err != nil || sum != nil {
		return sum, err
	}
	var rec crutchlab.Recording
	err = readStreams(tx, id, &rec)
	return digest(rec.Streams), err
}

// selectTwins returns a patient's trials that hold the samples with a digest. Deleted ones do not count.
func selectTwins(tx *sql.Tx, code string, samples int, sum []byte) ([]crutchlab.Trial, error) {
	if samples == 0 {
		return nil, nil
	}
	const alike = `code = ? AND samples = ? AND status != 'capturing' AND NOT deleted`
	undigested, err := database.Column[int64](tx,
		`SELECT trials.id FROM trials JOIN patients ON patients.id = patient_id WHERE digest IS NULL AND `+alike,
		code, samples)
	if err != nil {
		return nil, err
	}
	for _, id := range undigested {
		own, err := selectDigest(tx, id)
		if err != nil {
			continue // a damaged trial is no twin, and must not stop its file from being imported again
		}
		if _, err := tx.Exec(`UPDATE trials SET digest = ? WHERE id = ?`, own, id); err != nil {
			return nil, err
		}
	}
	return selectTrials(tx, alike+` AND digest = ?`, code, samples, sum)
}

// Add files a whole recording as [Library.AddTrial] does, unless the patient already has its samples:
// then it returns that trial. Undoing the edit deletes a trial that was added.
func (e *Edit) Add(t crutchlab.Trial, rec crutchlab.Recording) (stored crutchlab.Trial, added bool, err error) {
	pending, err := prepareTrial(t, rec)
	if err != nil {
		return stored, false, err
	}
	twins, err := selectTwins(e.tx, pending.trial.Patient, pending.samples, pending.digest)
	if err != nil {
		return stored, false, err
	}
	if len(twins) > 0 {
		return twins[0], false, nil
	}
	if stored, _, err = pending.store(e.tx, true); err != nil {
		return stored, false, err
	}
	state, err := e.remember(stored)
	if err == nil {
		state.deleted = true
	}
	return stored, true, err
}

// findRereading looks for the trial that is this very walk, imported before with other settings.
// It notes whether the trial is still read in another way than the pending one would be.
func (p *pendingTrial) findRereading(tx *sql.Tx) (twin crutchlab.Trial, found bool, err error) {
	twins, err := selectTwins(tx, p.trial.Patient, p.samples, p.digest)
	if err != nil {
		return twin, false, err
	}
	for _, t := range twins {
		original, current, err := selectSetups(tx, t.ID)
		if err != nil {
			return twin, false, err
		}
		// Files with the same samples and their own dates are kept apart, as copies that someone meant to make.
		if t.UID == p.trial.UID || !p.readAs(original) && !p.datedOtherThan(t) {
			for i := range min(len(current), len(p.packed.Streams)) {
				// The channels show what a profile's units did, whether a header or a repair gave them.
				current[i].Profile.Units = p.packed.Streams[i].Profile.Units
			}
			p.differs, p.otherUnits = !p.readAs(current), unitsOtherThan(p.packed.Streams, current)
			return t, true, nil
		}
	}
	return twin, false, nil
}

// unitsOtherThan returns the units of some streams that stored setups do not have, as a profile would give
// them: by sensor, or by channel where a sensor's channels have several.
func unitsOtherThan(streams []crutchlab.Stream, setups []streamSetup) map[string]string {
	var own []crutchlab.Channel
	for _, s := range streams {
		own = append(own, s.Channels...)
	}
	stored := map[string]string{}
	for _, setup := range setups {
		for _, c := range setup.Channels {
			stored[c.Name] = c.Unit
		}
	}
	sensor := func(c crutchlab.Channel) string {
		name, _, _ := strings.Cut(c.Quantity(), "_")
		return name
	}
	units := map[string]string{}
	for _, c := range own {
		if unit, has := stored[c.Name]; !has || unit == c.Unit || !c.Known() {
			continue
		}
		key := sensor(c)
		if slices.ContainsFunc(own, func(o crutchlab.Channel) bool { return sensor(o) == key && o.Unit != c.Unit }) {
			key = c.Name
		}
		units[key] = c.Unit
	}
	return units
}

// datedOtherThan is false for a start that came from the file's time of change, which copying alters.
func (p *pendingTrial) datedOtherThan(t crutchlab.Trial) bool {
	return p.dated && p.trial.Started.Sub(t.Started).Abs() >= time.Second
}

func (p *pendingTrial) readAs(setups []streamSetup) bool {
	return slices.EqualFunc(p.packed.Streams, setups, func(s crutchlab.Stream, setup streamSetup) bool {
		own := setupOf(s)
		own.Profile.Name, own.Profile.Description = setup.Profile.Name, setup.Profile.Description
		a, _ := database.AsJSON(&own).Value() // both have been encoded before
		b, _ := database.AsJSON(&setup).Value()
		return a == b
	})
}

// selectSetups returns the setups of a trial's streams as they were stored, and as they are after its repairs.
func selectSetups(tx *sql.Tx, id int64) (original, current []streamSetup, err error) {
	streams, err := selectStreams(tx, id)
	if err != nil {
		return nil, nil, err
	}
	layers, err := selectLayers(tx, id)
	for _, s := range streams {
		setup, _ := s.readSetup() // a damaged one equals no other
		original = append(original, setup)
		for _, l := range layers {
			if l.Stream == s.position && l.Repair != nil {
				setup = l.Repair.streamSetup
			}
		}
		current = append(current, setup)
	}
	return original, current, err
}
