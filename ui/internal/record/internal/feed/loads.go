package feed

import (
	"math"
	"slices"

	"crutchlab"
)

// Load is the force on one crutch, or the sum over several, at an instant.
type Load struct {
	TimeS   float64
	Force   crutchlab.Value
	Down    int // how many of the crutches are on the floor
	Stances int // rises whenever one of them lifts
}

const (
	loadHeldS = 0.35 // one crutch's sample stands for its load so long
	loadWaitS = 0.5  // a crutch whose samples are later than its partner's is waited for so long
)

// Loads hands over the samples that have come since the last call, summed over some crutches at the
// times of the first. Each crutch's samples can be taken once, and the result holds until the next update.
func Loads(crutches ...*Crutch) []Load {
	lead := crutches[0]
	if len(lead.loads) == 0 {
		return nil
	}
	newestS := lead.loads[len(lead.loads)-1].TimeS
	untilS := newestS
	for _, other := range crutches[1:] {
		untilS = min(untilS, max(other.newestS(), newestS-loadWaitS))
	}
	lead.taken = lead.taken[:0]
	for _, sum := range lead.loads {
		if sum.TimeS > untilS {
			break
		}
		for _, other := range crutches[1:] {
			part := other.loadAt(sum.TimeS)
			sum.Force += part.Force
			sum.Down += part.Down
			sum.Stances += part.Stances
		}
		lead.taken = append(lead.taken, sum)
	}
	lead.loads = slices.Delete(lead.loads, 0, len(lead.taken))
	return lead.taken
}

func (c *Crutch) newestS() float64 {
	if len(c.loads) == 0 {
		return math.Inf(-1)
	}
	return c.loads[len(c.loads)-1].TimeS
}

// loadAt gives the latest sample up to a time, and forgets those before it.
func (c *Crutch) loadAt(timeS float64) Load {
	if len(c.loads) == 0 {
		return Load{Force: crutchlab.Unknown()}
	}
	for len(c.loads) > 1 && c.loads[1].TimeS <= timeS {
		c.loads = c.loads[1:]
	}
	load := c.loads[0]
	if math.Abs(timeS-load.TimeS) > loadHeldS {
		load.Force = crutchlab.Unknown()
	}
	return load
}

func (c *Crutch) queueLoad(timeS float64) {
	load := Load{TimeS: timeS, Force: c.State.Load, Stances: c.State.Stances}
	if c.State.Stance {
		load.Down = 1
	}
	c.loads = append(c.loads, load)
}
