package app

import (
	"context"
	"runtime/debug"
	"sync"

	"crutchlab"
	"crutchlab/processing/gait"
)

// DaySamples is the length from which a recording takes enough memory to need care.
const DaySamples = 1_000_000

// The collector usually lets garbage grow as large as all that is in use, which would double a day's
// memory. Samples hold no pointers, so collecting often costs little.
const dayGCPercent = 10

// analysingDay lets one day be analysed at a time, which also bounds the memory.
var analysingDay sync.Mutex

// analyze is [gait.Analyze], sparing of memory when the recording is as long as a day.
func analyze(ctx context.Context, rec crutchlab.Recording, options gait.Options) (*gait.Analysis, error) {
	if rec.Samples() > DaySamples {
		analysingDay.Lock()
		defer analysingDay.Unlock()
		defer debug.SetGCPercent(debug.SetGCPercent(dayGCPercent))
	}
	return gait.Analyze(ctx, rec, options)
}
