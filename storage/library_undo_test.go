package storage

import (
	"errors"
	"testing"

	"crutchlab"
)

// wholeTrial is all that can be read of a trial.
type wholeTrial struct {
	Trial     crutchlab.Trial
	Recording crutchlab.Recording
}

func readWhole(l *Library) (all []wholeTrial) {
	for _, trial := range need(l.Trials(Filter{})) {
		all = append(all, wholeTrial{trial, need(l.Recording(trial.ID))})
	}
	return all
}

// changeEverything makes each kind of change, to trials 1 and 2.
func changeEverything(e *Edit) error {
	_, _, addErr := e.Add(crutchlab.Trial{Patient: "P1"}, rampRows(0, 77))
	reading := Reading{Channels: []crutchlab.Channel{{Name: "force", Unit: "N"}, {Name: "acc_z", Unit: "g"}}}
	return errors.Join(addErr,
		e.Repair(need(e.Trial(1)), []Reading{reading}, 0.5),
		e.Correct(1, func(t *crutchlab.Trial) { t.Visit, t.Notes, t.Excluded = crutchlab.Visit{}, "slow", "fell" }),
		e.SetMarks(1, []crutchlab.Marker{{Number: 1, TimeS: 0.25}}),
		e.Reprocess(1, map[string]crutchlab.Calibration{"tip-7": {ForceZeroN: 3}}),
		e.Move(1, "P2"),
		e.SetDeleted(2, true))
}

func libraryOfTwo(t *testing.T) *Library {
	l := emptyLibrary(t)
	rec := rampRows(0, 600)
	rec.Facts = crutchlab.Facts{crutchlab.FactWeight: "70"}
	rec.Marks = []crutchlab.Marker{{Number: 1, TimeS: 1, Source: crutchlab.MarkDevice}}
	need(l.AddTrial(crutchlab.Trial{Patient: "P1", Visit: crutchlab.Visit{Pain: new(0.0), Notes: "tired"}}, rec))
	addRamp(l, "P1", 50)
	return l
}

func TestEditIsAllOrNothingAndOneUndoTakesAllBack(t *testing.T) {
	l := libraryOfTwo(t)
	before := readWhole(l)
	_, err := l.Edit(func(e *Edit) error { return errors.Join(changeEverything(e), e.SetDeleted(99, true)) })
	expectError(t, err, "trial 99")
	expectSame(t, "after a failure", readWhole(l), before)

	undo := need(l.Edit(changeEverything))
	moved := need(l.Trial(1))
	expectSame(t, "changed", []any{moved.Patient, moved.Excluded, moved.DurationS}, []any{"P2", "fell", 2.995})
	succeed(t, undo())
	expectSame(t, "after the undo", readWhole(l), before)
	expectError(t, undo(), "changed since")
}

func TestUndoKeepsLaterWorkAndGoesBackInOrder(t *testing.T) {
	l := libraryOfTwo(t)
	note := func(text string, ids ...int64) func() error {
		return need(l.Edit(func(e *Edit) (err error) {
			for _, id := range ids {
				err = errors.Join(err, e.Correct(id, func(t *crutchlab.Trial) { t.Notes = text }))
			}
			return err
		}))
	}
	notes := func() string { return need(l.Trial(1)).Notes + "/" + need(l.Trial(2)).Notes }
	first, second := note("a", 1, 2), note("b", 2)
	expectError(t, first(), "changed since")
	expectSame(t, "refused", notes(), "a/b")
	succeed(t, errors.Join(second(), first()))
	expectSame(t, "undone", notes(), "/")
}

func TestSummaryIsGoodOnlyForItsRevisionAndVersion(t *testing.T) {
	l := libraryOfTwo(t)
	kept := func(version string) int { return len(need(l.Summaries(version, need(l.Trials(Filter{}))))) }
	stale := need(l.Trial(1))
	succeed(t, l.KeepSummaries("1", KeptSummary{stale, []byte("a")}, KeptSummary{need(l.Trial(2)), []byte("b")}))
	expectSame(t, "kept", []int{kept("1"), kept("2")}, []int{2, 0})
	succeed(t, l.SetMarks(1, nil))
	succeed(t, l.KeepSummaries("1", KeptSummary{stale, []byte("late")}))
	expectSame(t, "after an edit", kept("1"), 1)
	succeed(t, l.SavePatient(crutchlab.Patient{Code: "P1", Measures: crutchlab.BodyMeasures{FootLengthM: 0.27}}))
	expectSame(t, "after new measures", kept("1"), 0)
}

func TestMovedTrialLeavesTheFirstPatientsVisitBehind(t *testing.T) {
	l := libraryOfTwo(t)
	expectSame(t, "visit", need(l.MoveTrial(1, "P2")).Visit, crutchlab.Visit{})
	expectSame(t, "weight", need(l.Recording(1)).Facts[crutchlab.FactWeight], "")
	succeed(t, l.SetTrialVisit(1, crutchlab.Visit{WeightKg: 55}))
	need(l.ErasePatient(t.Context(), "P1"))
	expectSame(t, "log", changeLog(l, 1), []string{
		"patient: (erased) > P2", "weight: (erased) > ", "pain: (erased) > ", "visit notes: (erased) > ",
		"weight:  > 55 kg",
	})
}

func TestMarkAtItsOwnTimeCanBeChosenButNeverPassesForAPhotocells(t *testing.T) {
	l := libraryOfTwo(t)
	for _, step := range []struct{ given, want crutchlab.MarkSource }{
		{"", crutchlab.MarkDevice},
		{crutchlab.MarkEdited, crutchlab.MarkEdited},
		{crutchlab.MarkKey, crutchlab.MarkKey},
		{crutchlab.MarkDevice, crutchlab.MarkKey},
	} {
		succeed(t, l.SetMarks(1, []crutchlab.Marker{{Number: 2 + len(changeLog(l, 1)), TimeS: 1, Source: step.given}}))
		expectSame(t, "given "+string(step.given), need(l.Recording(1)).Marks[0].Source, step.want)
	}
}

func TestRepairScalesTimesAndMarksUntilItIsUndone(t *testing.T) {
	l := libraryOfTwo(t)
	times := func() []float64 {
		rec := need(l.Recording(1))
		return []float64{rec.Marks[0].TimeS, rec.Streams[0].TimeS[100], need(l.Trial(1)).DurationS}
	}
	stale, reading := need(l.Trial(1)), []Reading{{Channels: rampRows(0, 0).Streams[0].Channels}}
	need(l.Edit(func(e *Edit) error { return e.Repair(stale, reading, 4) }))
	expectSame(t, "repaired", times(), []float64{4, 4, 23.96})
	_, err := l.Edit(func(e *Edit) error { return e.Repair(stale, reading, 4) })
	expectError(t, err, "has just been changed")
	succeed(t, l.UndoReprocess(1))
	expectSame(t, "undone", times(), []float64{1, 1, 5.99})
}
