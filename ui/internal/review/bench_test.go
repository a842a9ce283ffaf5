package review

import (
	"fmt"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
)

// BenchmarkTenThousandTrials times what a user waits for, up to the widgets being ready to paint.
func BenchmarkTenThousandTrials(b *testing.B) {
	h := newBench(b)
	short, _ := sim.Generate(sim.Options{Seconds: 0.1})
	for i := range 9999 {
		must(
			h.Library.AddTrial(
				crutchlab.Trial{Patient: fmt.Sprintf("P%03d", i%500), Started: visitDay.AddDate(0, 0, -i/20)},
				short,
			),
		)
	}
	walk, _ := sim.Generate(sim.Options{Seconds: 30})
	trial := must(h.Library.AddTrial(crutchlab.Trial{Patient: "P250"}, walk))
	b.Run("show", func(b *testing.B) {
		for b.Loop() {
			h.change(h.mount)
		}
	})
	b.Run("search", func(b *testing.B) {
		for done := false; b.Loop(); done = false {
			h.screen.browser.search.Text = "p12 december"
			h.screen.browser.reload(func() { done = true })
			h.Wait("the list", func() bool { return done })
		}
	})
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			h.change(func() { h.screen.openTrial(trial.ID) })
		}
	})
}
