package app

import (
	"slices"
	"sync"

	"crutchlab"
)

const (
	wholeWalksKept = 4
	samplesKept    = 200_000 // in the whole walks together: half an hour at 100 Hz
)

// state tells one state of a trial from every other.
type state struct {
	uid      string // a restore can bring another library's trial with the same id
	revision int64
	samples  int
	status   crutchlab.Status
}

func stateOf(t crutchlab.Trial) state { return state{t.UID, t.Revision, t.Samples, t.Status} }

// cache remembers the last few whole analyses by the default method. The library keeps every trial's figures.
type cache struct {
	mu     sync.Mutex
	recent []keptWalk // oldest first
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

func (c *cache) keep(s state, w Walk) {
	if w.Recording.Samples() < w.Trial.Samples || w.Trial.Status == crutchlab.Capturing {
		return // a restore may mend damaged samples, and a capture goes on
	}
	c.mu.Lock()
	defer c.mu.Unlock()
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
	c.recent = nil
}
