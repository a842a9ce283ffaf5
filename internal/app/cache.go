package app

import (
	"slices"
	"sync"

	"crutchlab"
	"crutchlab/processing"
)

const (
	wholeWalksKept = 4
	samplesKept    = 200_000 // in the whole walks together: half an hour at 100 Hz
	figuresKept    = 2000
)

// state tells one state of a trial from every other.
type state struct {
	id, started int64 // a restore can bring another library's trial with the same id
	lastChange  int64
	samples     int
	status      crutchlab.Status
}

func (a *App) stateOf(t crutchlab.Trial) (state, error) {
	s := state{id: t.ID, started: t.Started.UnixNano(), samples: t.Samples, status: t.Status}
	changes, err := a.Library.Changes(t.ID)
	if n := len(changes); n > 0 {
		s.lastChange = changes[n-1].Time.UnixNano() + int64(n) // clocks can be coarse
	}
	return s, err
}

// cache remembers analyses by the default method: a few whole, and the figures of many.
type cache struct {
	mu     sync.Mutex
	recent []keptWalk // oldest first
	light  map[state]*processing.Analysis
}

type keptWalk struct {
	state state
	walk  Walk
}

func (c *cache) whole(s state) (Walk, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, kept := range c.recent {
		if kept.state == s {
			return kept.walk, true
		}
	}
	return Walk{}, false
}

func (c *cache) figures(s state) (*processing.Analysis, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	a, ok := c.light[s]
	return a, ok
}

func (c *cache) keep(s state, w Walk) {
	if w.Recording.Samples() < w.Trial.Samples || w.Trial.Status == crutchlab.Capturing {
		return // a restore may mend damaged samples, and a capture goes on
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.light == nil || len(c.light) >= figuresKept {
		c.light = map[state]*processing.Analysis{}
	}
	c.light[s] = figuresOnly(w.Analysis)
	c.recent = append(c.recent, keptWalk{s, w})
	for len(c.recent) > wholeWalksKept || c.samples() > samplesKept {
		c.recent = slices.Delete(c.recent, 0, 1)
	}
}

func (c *cache) samples() (n int) {
	for _, kept := range c.recent {
		n += kept.state.samples
	}
	return n
}

// forget empties the cache, so that nothing of an erased patient or a replaced library stays.
func (c *cache) forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent, c.light = nil, nil
}

// figuresOnly copies an analysis without what grows with the samples, so that thousands fit in memory.
func figuresOnly(whole *processing.Analysis) *processing.Analysis {
	a := *whole
	a.Series.Columns, a.Load, a.CombinedLoad = nil, nil, nil
	if whole.Sides != nil {
		a.Sides = map[string]*processing.Analysis{}
	}
	for site, side := range whole.Sides {
		a.Sides[site] = figuresOnly(side)
	}
	return &a
}
