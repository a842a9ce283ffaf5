package app

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

// Results returns what comparisons need of stored trials, each analysed whole by the default method.
// The library keeps them until a trial or the program changes. One that cannot be read or analysed
// has an invalid result that says why.
func (a *App) Results(
	ctx context.Context, trials []crutchlab.Trial, progress Progress,
) ([]clinical.TrialResult, error) {
	kept, _ := a.Library.Summaries(resultsVersion(), trials) // without them it only takes longer
	results, fresh := make([]clinical.TrialResult, len(trials)), make([]storage.KeptSummary, len(trials))
	err := forTrials(ctx, trials, progress, func(i int) {
		var known bool
		results[i], known = decodeResult(trials[i], kept[trials[i].ID])
		if known {
			return
		}
		results[i] = a.analyzeResult(ctx, trials[i])
		if w := results[i].Warnings; !warning.Damaged.In(w) && !warning.NotAnalysed.In(w) { // either may pass
			fresh[i] = storage.KeptSummary{Trial: trials[i], Data: encodeResult(results[i])}
		}
	})
	fresh = slices.DeleteFunc(fresh, func(s storage.KeptSummary) bool { return s.Data == nil })
	_ = a.Library.KeepSummaries(resultsVersion(), fresh...) // a full or read-only disk must not hide results
	if err != nil {
		return nil, err
	}
	return results, nil
}

var errCapturing = errors.New("it is still being recorded")

func (a *App) analyzeResult(ctx context.Context, t crutchlab.Trial) clinical.TrialResult {
	if t.Status == crutchlab.Capturing {
		return clinical.Unanalysed(t, errCapturing)
	}
	if known, ok := a.analyses.whole(stateOf(t)); ok {
		return clinical.ResultOf(t, known.Analysis)
	}
	rec, err := a.Library.Recording(t.ID)
	if err != nil {
		return clinical.Unanalysed(t, err)
	}
	analysis, err := analyze(ctx, rec, gait.Options{})
	if err != nil {
		return clinical.Unanalysed(t, err)
	}
	return clinical.ResultOf(t, analysis)
}

// resultsVersion differs between any two builds that could give other results, or lay them out otherwise.
var resultsVersion = sync.OnceValue(func() string {
	version := crutchlab.Version + " " + gait.MethodVersion
	if build, ok := debug.ReadBuildInfo(); ok {
		version += " " + build.Main.Version
	}
	return version
})

// encodeResult leaves out the trial and the indicators' descriptions, which would be most of the bytes.
func encodeResult(r clinical.TrialResult) []byte {
	r.Trial = crutchlab.Trial{}
	r = withIndicators(r, func(i gait.Indicator) gait.Indicator {
		i.Label, i.Unit, i.Explanation, i.Group = "", "", "", ""
		return i
	})
	var data bytes.Buffer
	if gob.NewEncoder(&data).Encode(r) != nil { // JSON would round the figures
		return nil
	}
	return data.Bytes()
}

func decodeResult(t crutchlab.Trial, data []byte) (r clinical.TrialResult, ok bool) {
	if data == nil || gob.NewDecoder(bytes.NewReader(data)).Decode(&r) != nil {
		return r, false
	}
	r.Trial = t
	catalogue := gait.Catalogue()
	return withIndicators(r, func(i gait.Indicator) gait.Indicator {
		about := catalogue.Get(i.Key)
		i.Label, i.Unit, i.Explanation, i.Group = about.Label, about.Unit, about.Explanation, about.Group
		return i
	}), true
}

// withIndicators copies a result with each indicator changed, the sides' too.
func withIndicators(r clinical.TrialResult, change func(gait.Indicator) gait.Indicator) clinical.TrialResult {
	changed := func(list gait.Indicators) gait.Indicators {
		list = slices.Clone(list)
		for i := range list {
			list[i] = change(list[i])
		}
		return list
	}
	sides := r.Sides
	r.Indicators, r.Sides = changed(r.Indicators), maps.Clone(sides)
	for site, side := range sides {
		r.Sides[site] = changed(side)
	}
	return r
}

// longTrialSamples is the length from which trials are analysed one at a time, to bound the memory.
const longTrialSamples = 200_000

// forTrials does some work for the index of each trial, on all cores, until the context ends.
func forTrials(ctx context.Context, trials []crutchlab.Trial, progress Progress, work func(i int)) error {
	var (
		workers       sync.WaitGroup
		next          atomic.Int64
		long, telling sync.Mutex
		done          int
	)
	one := func(i int) {
		if trials[i].Samples >= longTrialSamples {
			long.Lock()
			defer long.Unlock()
		}
		work(i)
		telling.Lock()
		defer telling.Unlock()
		done++
		tell(progress, done, len(trials))
	}
	for range min(runtime.GOMAXPROCS(0), len(trials)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(trials) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				one(i)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}
