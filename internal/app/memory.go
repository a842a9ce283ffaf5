package app

import (
	"context"
	"runtime/debug"
	"sync"

	"crutchlab"
	"crutchlab/processing/gait"
)

// The collector usually lets garbage grow as large as all that is in use, which would double a day's
// memory. Samples hold no pointers, so collecting often costs little.
const (
	daySamples   = 1_000_000
	dayGCPercent = 10
)

// analysingDay lets one day be analysed at a time, which also bounds the memory.
var analysingDay sync.Mutex

// analyze is [gait.Analyze], sparing of memory when the recording is as long as a day.
func analyze(ctx context.Context, rec crutchlab.Recording, options gait.Options) (*gait.Analysis, error) {
	if rec.Samples() > daySamples {
		analysingDay.Lock()
		defer analysingDay.Unlock()
		defer debug.SetGCPercent(debug.SetGCPercent(dayGCPercent))
	}
	return gait.Analyze(ctx, rec, options)
}
