package gait

import (
	"math"
	"slices"
	"sort"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// defaultLongestCycleS is the longest cycle that a bout holds, unless [Options] say otherwise.
// Mobilise-D's 3 s would discard the 5 s cycles of a slow walk on two crutches.
const defaultLongestCycleS = 8

// The other limits of a bout are Mobilise-D's, with two cycles of a crutch for its four strides.
const (
	boutBreakS      = 3
	leastStrideM    = 0.15 // a shorter step is fidgeting
	leastBoutCycles = 2
)

// BoutRule is what makes a walking bout.
type BoutRule struct {
	LongestCycleS float64 `json:"longest_cycle_s"`
	BreakS        float64 `json:"break_s"` // a longer pause, beyond the usual stance, ends a bout
	LeastCycles   int     `json:"least_cycles"`
}

// Bout is a stretch of walking with the crutch, from its first lift-off to its last landing.
type Bout struct {
	Span
	Cycles    int     `json:"cycles"`
	DistanceM Value   `json:"distance_m"` // the first step's length included
	ClimbM    Value   `json:"climb_m"`
	SpeedMS   Value   `json:"speed_m_s"` // the strides over their cycle times
	Terrain   Terrain `json:"terrain"`   // the commonest among its cycles

	// These need two crutches, as those of [Symmetry] do. The numbers are nil with one.
	Pattern         Pattern `json:"pattern,omitempty"`
	PhasePercent    *Value  `json:"phase_percent,omitempty"`
	CombinedPeakPBW *Value  `json:"combined_peak_load_pbw,omitempty"`
}

// findBouts lists the bouts that touch the section, cut to it.
func findBouts(t *track, p *plan) []Bout {
	bouts := []Bout{}
	var steps []int // the contacts on which the open bout's steps land
	end := func() {
		if len(steps) > p.boutRule.LeastCycles {
			bouts = append(bouts, newBout(t.contacts[steps[0]-1:steps[len(steps)-1]+1]))
		}
		steps = nil
	}
	for k := 1; k < len(t.contacts); k++ {
		before, c := t.contacts[k-1], t.contacts[k]
		switch {
		case before.EndS < p.section.StartS || c.StartS > p.section.EndS:
		case !c.Follows || c.StartS-before.EndS > contact.LongestSwingS:
			end()
		case math.Hypot(c.TravelM, zeroIfUnknown(c.Step.Z)) < leastStrideM:
		default:
			if len(steps) > 0 && pauses(t.contacts, steps[len(steps)-1], k, p.boutRule) {
				end()
			}
			steps = append(steps, k)
		}
	}
	end()
	return bouts
}

func zeroIfUnknown(value float64) float64 {
	if math.IsNaN(value) {
		return 0
	}
	return value
}

// pauses reports whether the walking broke off between the steps that land on two contacts.
func pauses(contacts []tip.Contact, last, next int, rule BoutRule) bool {
	const neighbours = 3
	var stances []float64
	for _, c := range contacts[max(last-neighbours, 0):min(next+neighbours, len(contacts))] {
		stances = append(stances, c.EndS-c.StartS)
	}
	stoodS := contacts[next-1].EndS - contacts[last].StartS
	tooLong := contacts[next].StartS-contacts[next-1].StartS > rule.LongestCycleS
	return tooLong || stoodS > signal.Median(stances)+rule.BreakS
}

// newBout takes the contact from which the bout sets off, and those on which it lands.
func newBout(contacts []tip.Contact) Bout {
	last := contacts[len(contacts)-1]
	b := Bout{Span: Span{contacts[0].EndS, last.StartS}, Cycles: len(contacts) - 2}
	for _, c := range contacts[1:] {
		b.DistanceM += Value(c.TravelM)
		b.ClimbM += Value(c.Step.Z)
	}
	b.SpeedMS = (b.DistanceM - Value(contacts[1].TravelM)) / Value(last.StartS-contacts[1].StartS)
	return b
}

// boutAt returns the bout that holds a time, or nil.
func boutAt(bouts []Bout, timeS float64) *Bout {
	i := sort.Search(len(bouts), func(i int) bool { return bouts[i].EndS >= timeS })
	if i < len(bouts) && bouts[i].Contains(timeS) {
		return &bouts[i]
	}
	return nil
}

// cyclesIn returns those of some cycles, which are in order, that lie in a span.
func cyclesIn(cycles []Cycle, span Span) []Cycle {
	from := sort.Search(len(cycles), func(i int) bool { return cycles[i].ICS >= span.StartS })
	to := sort.Search(len(cycles), func(i int) bool { return cycles[i].EndS > span.EndS })
	return slices.Clip(cycles[from:max(from, to)])
}

// placeCycles gives each cycle its terrain, and in daily life flags those outside the bouts.
func placeCycles(cycles []Cycle, bouts []Bout, daily bool) []Cycle {
	for k, c := range cycles {
		bout := boutAt(bouts, c.EndS)
		if bout != nil && !bout.ClimbM.Known() {
			cycles[k].ClimbM = crutchlab.Unknown()
		}
		if daily && (bout == nil || !bout.Contains(c.ICS)) {
			cycles[k].Flags = append(c.Flags, FlagStray)
		}
	}
	for k, c := range cycles {
		cycles[k].Terrain = terrainOf(cycles[max(k-1, 0)], c, cycles[min(k+1, len(cycles)-1)])
		if cycles[k].Terrain.stairs() {
			cycles[k].Flags = append(c.Flags, FlagStairs)
		}
	}
	return cycles
}
