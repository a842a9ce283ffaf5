package app

import (
	"testing"

	"crutchlab/internal/base/sim"
	"crutchlab/storage"
)

// BenchmarkFirstHistory is a patient with 50 visits of four 10 m walks, none of them analysed before, as
// after an import or an upgrade. The Patients screen's own benchmarks measure every later opening.
func BenchmarkFirstHistory(b *testing.B) {
	w, rec := newWard(b), realWalk(sim.Options{})
	for i := range 200 {
		_, err := w.Library.AddTrial(marchTrial("P1", 1+7*(i/4)), rec)
		w.check(err)
	}
	trials, err := w.Library.Trials(storage.Filter{})
	w.check(err)
	outdated := make([]storage.KeptSummary, len(trials))
	for i, t := range trials {
		outdated[i] = storage.KeptSummary{Trial: t, Data: []byte{0}}
	}
	for b.Loop() {
		b.StopTimer()
		w.check(w.Library.KeepSummaries("another version", outdated...))
		b.StartTimer()
		if visits := len(w.history().Visits); visits != 50 {
			b.Fatal(visits, "visits")
		}
	}
}
