package acquisition_test

import (
	"errors"
	"testing"

	"crutchlab"
	"crutchlab/acquisition"
)

func capturing(t *testing.T, store *memory) (*acquisition.Recorder, *socket) {
	t.Helper()
	s, r := newSocket(t), acquisition.NewRecorder(store, nil)
	t.Cleanup(func() { _ = r.Close() })
	must(t, r.Connect(s.device()))
	must(t, r.Capture(patient, 0))
	return r, s
}

func saved(store *memory, samples int, status crutchlab.Status) func(acquisition.Status) bool {
	return func(acquisition.Status) bool {
		all := store.stored()
		return len(all) == 1 && all[0].trial.Samples == samples && all[0].trial.Status == status
	}
}

func expectAllRows(t *testing.T, recording crutchlab.Recording, samples int) {
	t.Helper()
	force := recording.Streams[0].Column("force")
	for i, value := range force {
		if value != float64(i) {
			t.Fatalf("row %d holds sample %g", i, value)
		}
	}
	if len(force) != samples {
		t.Errorf("%d rows, want %d", len(force), samples)
	}
}

func TestFailingDiskKeepsTheWholeTrialAndRetries(t *testing.T) {
	t.Parallel()
	var store memory
	r, s := capturing(t, &store)
	conn := s.say(header + rows(0, 100))
	until(t, r, "the first commits", saved(&store, 100, crutchlab.Capturing))

	store.fail(errFull)
	write(conn, rows(100, 200))
	until(t, r, "the notice", func(s acquisition.Status) bool {
		return noticed("disk")(s) && s.Trial.Samples == 200 && s.Unsaved == 1
	})
	if _, err := r.Stop(); !errors.Is(err, errFull) {
		t.Errorf("Stop gives %v", err)
	}
	expectAllRows(t, r.Unsaved()[0].Recording, 200)

	store.fail(nil)
	until(t, r, "the retry", func(s acquisition.Status) bool {
		return s.Unsaved == 0 && s.Err == nil && !noticed("disk")(s)
	})
	until(t, r, "the whole trial", saved(&store, 200, crutchlab.Complete))
	expectAllRows(t, store.stored()[0].recording, 200)
}

func TestDiskThatIsFullFromTheStartDoesNotStopTheWalk(t *testing.T) {
	t.Parallel()
	store := memory{err: errFull}
	r, s := capturing(t, &store)
	s.say(header + rows(0, 100))
	until(t, r, "the notice", func(s acquisition.Status) bool { return noticed("disk")(s) && s.Trial.Samples == 100 })
	if err := r.Close(); !errors.Is(err, errFull) {
		t.Errorf("Close gives %v", err)
	}
	expectAllRows(t, r.Unsaved()[0].Recording, 100)
	r.DiscardUnsaved()
	if len(r.Unsaved()) > 0 {
		t.Error("the trial is still held")
	}
}

func TestHangingDiskCostsNoSample(t *testing.T) {
	t.Parallel()
	var store memory
	store.stall.Lock()
	r, s := capturing(t, &store)
	s.say(header + rows(0, 30000)) // and nobody pulls the live samples either
	until(t, r, "the notice", func(s acquisition.Status) bool { return noticed("disk")(s) && s.Trial.Samples == 30000 })
	store.stall.Unlock()
	trial, err := r.Stop()
	must(t, err)
	expectCounts(t, trial, 30000, 0, crutchlab.Complete)
	expectAllRows(t, store.stored()[0].recording, 30000)
}
