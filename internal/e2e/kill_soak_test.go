//go:build soak

package e2e

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// TestSoakKills kills crutch record 200 times at random moments. Every fifth kill comes in the
// first 150 ms of a new library's life, when it is being made.
func TestSoakKills(t *testing.T) {
	const kills, mostLostS = 200, 0.5
	random := rand.New(rand.NewPCG(1, 2))
	longLived := filepath.Join(t.TempDir(), "library")
	var losses []float64
	for i := range kills {
		dir, within := longLived, 2*time.Second
		if i%5 == 0 {
			dir, within = filepath.Join(t.TempDir(), "library"), 150*time.Millisecond
		}
		patient, delay := fmt.Sprint("P", i), time.Duration(random.Int64N(int64(within)))
		sent := killRecording(t, dir, patient, func() { time.Sleep(delay) })
		lostS := max(0, float64(sent-survivingSamples(t, dir, patient))/countingRateHz)
		losses = append(losses, lostS)
		if lostS > mostLostS {
			t.Errorf("kill %d, after %v, lost %.2f s", i, delay, lostS)
		}
		requireSoundLibrary(t, dir)
	}
	slices.Sort(losses)
	t.Logf("%d kills lost a median of %.2f s and at most %.2f s", kills, losses[kills/2], losses[kills-1])
}
