package storage

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"

	"crutchlab"
	"crutchlab/internal/base/seal"
	"crutchlab/internal/base/words"
	"crutchlab/storage/internal/block"
	"crutchlab/storage/internal/database"
	"crutchlab/storage/internal/pack"
)

// UnpackOptions say how a pack joins the library.
type UnpackOptions struct {
	Passphrase string
	Code       string // the code to file the patient under; empty is the one that they had
	SamePerson bool   // whoever has that code here is the pack's patient
}

// Unpacked is what became of a pack.
type Unpacked struct {
	Code           string
	Trials         []crutchlab.Trial // the pack's, as they are here, deleted ones apart
	Added, Updated int
	Kept           []string // a sentence for each thing that differs from the pack and was left as it is
}

// Unpack merges a pack into the library, all or nothing; doing it again changes nothing. A trial that is
// already here takes the pack's later corrections, unless it has corrections of its own that the pack
// lacks. The patient's details are completed and never replaced. If the code may be another person's,
// the error is a [*CodeTakenError].
func (l *Library) Unpack(ctx context.Context, path string, options UnpackOptions) (Unpacked, error) {
	file, err := seal.Open(path, options.Passphrase)
	if err != nil {
		return Unpacked{}, err
	}
	defer file.Close()
	u := &unpacking{ctx: ctx, options: options}
	// The first reading finds damage before the library is made, or its writers are held up.
	if err = u.read(file, u.verify); err == nil {
		err = u.read(file, func() error { return l.write(u.merge) })
	}
	switch {
	case errors.Is(err, pack.ErrDamaged):
		return Unpacked{}, fmt.Errorf("%s %w, so nothing was changed; choose a whole file that Hand over or "+
			"crutch pack wrote", path, err)
	case errors.Is(err, pack.ErrNewer):
		return Unpacked{}, fmt.Errorf("%s %w; update CrutchLab to read it", path, err)
	case err != nil:
		return Unpacked{}, err
	}
	return u.result, nil
}

type unpacking struct {
	ctx     context.Context
	options UnpackOptions
	values  *pack.Reader
	patient crutchlab.Patient
	trials  []packedTrial
	result  Unpacked

	differing []string // the numbers of the trials that were corrected on both sides
}

// read reads a pack up to its blocks, and leaves the rest to a function.
func (u *unpacking) read(file *seal.File, rest func() error) error {
	content, err := file.Content()
	if err != nil {
		return err
	}
	if u.values, err = pack.NewReader(content); err != nil {
		return err
	}
	head, err := pack.Next[packHead](u.values)
	if err != nil {
		return err
	}
	u.patient, u.trials = head.Patient, nil
	for range head.Trials {
		p, err := pack.Next[packedTrial](u.values)
		if err != nil {
			return err
		}
		u.trials = append(u.trials, p)
	}
	return rest()
}

func (u *unpacking) verify() (err error) {
	for _, p := range u.trials {
		if err := cmp.Or(u.ctx.Err(), u.values.Skip(p.blocks())); err != nil {
			return err
		}
		finished := p.Trial.Status == crutchlab.Complete || p.Trial.Status == crutchlab.Interrupted
		if !finished || validateVisit(p.Trial.Visit) != nil {
			return pack.ErrDamaged
		}
	}
	if err := u.values.End(); err != nil {
		return err
	}
	_, err = validCode(cmp.Or(u.options.Code, u.patient.Code))
	return err
}

func (u *unpacking) merge(tx *sql.Tx) error {
	if err := u.mergePatient(tx); err != nil {
		return err
	}
	claimed := map[string]bool{} // the trials here that stand for one of the pack's, by UID
	for _, p := range u.trials {
		claimed[p.UID] = true
	}
	for _, p := range u.trials {
		here, found, err := findPacked(tx, u.result.Code, p, claimed)
		switch {
		case err != nil:
		case found:
			claimed[here.UID] = true
			err = cmp.Or(u.update(tx, here, p), u.values.Skip(p.blocks()))
		default:
			here, err = u.add(tx, p)
		}
		if err := cmp.Or(err, u.ctx.Err()); err != nil {
			return err
		}
		now, err := selectTrials(tx, `trials.id = ? AND NOT deleted`, here.ID)
		if err != nil {
			return err
		}
		u.result.Trials = append(u.result.Trials, now...)
	}
	const kept = "from the pack's in visit, test, marks or calibration. What is here was kept."
	if len(u.differing) == 1 {
		u.keep("%s trial %s differs %s", u.result.Code, u.differing[0], kept)
	} else if len(u.differing) > 1 {
		u.keep("%s trials %s differ %s", u.result.Code, words.List(u.differing), kept)
	}
	return u.values.End()
}

func (u *unpacking) keep(format string, args ...any) {
	u.result.Kept = append(u.result.Kept, fmt.Sprintf(format, args...))
}

// findPacked looks for a packed trial: by its UID, or else as an unclaimed trial of the patient's with
// the same samples, as when both libraries imported one file.
func findPacked(tx *sql.Tx, code string, p packedTrial, claimed map[string]bool) (crutchlab.Trial, bool, error) {
	same, err := selectTrials(tx, `uid = ?`, p.UID)
	if err == nil && len(same) == 0 {
		same, err = selectTwins(tx, code, p.Trial.Samples, p.Digest)
		same = slices.DeleteFunc(same, func(t crutchlab.Trial) bool { return claimed[t.UID] })
	}
	if err != nil || len(same) == 0 {
		return crutchlab.Trial{}, false, err
	}
	return same[0], true, nil
}

// update gives a trial that is already here the pack's corrections, if its own log is the start of the pack's.
func (u *unpacking) update(tx *sql.Tx, here crutchlab.Trial, p packedTrial) error {
	name := fmt.Sprintf("%s trial %d", here.Patient, here.Number)
	state, err := selectState(tx, here)
	if err != nil {
		return err
	}
	log, _, err := sharedLog(tx, here.ID)
	news, own := missingFrom(log, p.Log), missingFrom(p.Log, log)
	switch {
	case err != nil:
		return err
	case here.Patient != u.result.Code:
		u.keep("Trial %d of the pack is filed here as %s, and was left there.", p.Trial.Number, name)
	case state.deleted:
		u.keep("%s was deleted here, and stays so. Settings can bring it back.", name)
	case len(news) > 0 && len(own) == 0:
		u.result.Updated++
		return takeCorrections(tx, here, p, news)
	case (len(news) > 0 || len(own) == 0) && !p.sameAs(state):
		u.differing = append(u.differing, strconv.Itoa(here.Number))
	}
	return nil
}

func (p packedTrial) sameAs(s *trialState) bool {
	corrected := s.trial
	copyCorrections(&corrected, p.Trial)
	return reflect.DeepEqual(corrected, s.trial) && slices.Equal(p.Marks, s.marks) &&
		reflect.DeepEqual(p.Layers, s.layers)
}

// missingFrom returns the entries that a log lacks.
func missingFrom(log, entries []Change) []Change {
	return slices.DeleteFunc(slices.Clone(entries), func(c Change) bool {
		return slices.ContainsFunc(log, func(known Change) bool {
			return known.Time.Equal(c.Time) && known.Field == c.Field && known.New == c.New
		})
	})
}

// takeCorrections writes a packed trial's state over a stored one. The log gets the pack's own entries,
// which say who made the corrections and when.
func takeCorrections(tx *sql.Tx, here crutchlab.Trial, p packedTrial, entries []Change) error {
	var lastEntry int64
	if err := tx.QueryRow(`SELECT ifnull(max(id), 0) FROM changes`).Scan(&lastEntry); err != nil {
		return err
	}
	state := trialState{trial: here, facts: p.Facts, marks: p.Marks, layers: p.Layers}
	copyCorrections(&state.trial, p.Trial)
	state.trial.DurationS, state.trial.Revision = p.Trial.DurationS, rand.Int64()
	if err := state.writeOver(tx, here); err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM changes WHERE id > ?`, lastEntry); err != nil {
		return err
	}
	return insertChanges(tx, here.ID, entries...)
}

func (u *unpacking) add(tx *sql.Tx, p packedTrial) (crutchlab.Trial, error) {
	t := p.Trial
	t.Patient, t.UID = u.result.Code, p.UID
	if err := insertTrial(tx, &t, p.Fingerprint); err != nil {
		return t, err
	}
	for _, s := range p.Streams {
		if err := u.addStream(tx, t.ID, s); err != nil {
			return t, err
		}
	}
	if err := cmp.Or(insertWarnings(tx, t.ID, p.Warnings), takeCorrections(tx, t, p, p.Log)); err != nil {
		return t, err
	}
	if readable, err := countReadableSamples(tx, t); err != nil || readable != t.Samples {
		return t, pack.ErrDamaged
	}
	u.result.Added++
	return t, nil
}

func (u *unpacking) addStream(tx *sql.Tx, id int64, s packedStream) error {
	_, err := tx.Exec(`INSERT INTO streams (trial_id, stream, setup, checksum, facts, samples, lost, blocks)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
		id, s.Position, string(s.Setup), block.Checksum(s.Setup), database.AsJSON(&s.Facts), s.Samples, s.Lost,
		s.Blocks)
	if err != nil {
		return err
	}
	for position := range s.Blocks {
		data, err := pack.Next[[]byte](u.values)
		if err := cmp.Or(err, u.ctx.Err()); err != nil {
			return err
		}
		if _, err := tx.Exec(`INSERT INTO blocks VALUES (?, ?, ?, ?)`, id, s.Position, position, data); err != nil {
			return err
		}
	}
	return nil
}
