package gait

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/signal"
)

// lostShare of the walking may pass without a crutch's samples before that crutch counts as lost.
const lostShare = 0.1

// pair is the crutches of one walk, which are two unless a recording names more.
type pair struct {
	sides    []*walk // the one that leads first
	walking  []*walk // those that stepped or may have; one that only lay idle is not among them
	measured []*walk // those of them that were watched through the walk
	lost     []*walk // and the others
	symmetry *Symmetry
	sum      []float64 // of the left and the right load, at the leader's times
	sumSD    Value     // of its peaks, in % of body weight
}

// joinSides makes one walk of two or more crutches. The one that leads gives the cycles and the
// series: the left, unless it saw much less of the walk than the other.
func joinSides(sides []*walk, whole timed) *walk {
	most := 0
	for _, side := range sides {
		most = max(most, side.merit())
	}
	poor := func(side *walk) int {
		if 4*side.merit() < 3*most {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(sides, func(a, b *walk) int {
		return cmp.Or(poor(a)-poor(b), strings.Compare(a.name(), b.name()))
	})
	joined := *sides[0]
	joined.timed, joined.pair = whole, newPair(sides)
	joined.distance = joined.pair.distance()
	if left, right := joined.pair.side("left"), joined.pair.side("right"); left != nil && right != nil {
		joined.pair.compare(left, right)
		joined.bouts = joined.pair.withPatterns(joined.bouts, left, right)
	}
	return &joined
}

// merit counts a crutch's cycles, and those with a stride twice.
func (w *walk) merit() int {
	return len(w.cycles) + count(w.cycles, func(c Cycle) bool { return c.StrideM.Known() })
}

// tracks lists the walk's crutches.
func (w *walk) tracks() []*track {
	if w.pair == nil {
		return []*track{w.track}
	}
	tracks := make([]*track, len(w.pair.sides))
	for i, side := range w.pair.sides {
		tracks[i] = side.track
	}
	return tracks
}

func newPair(sides []*walk) *pair {
	p := &pair{sides: sides, sumSD: crutchlab.Unknown()}
	lead := sides[0]
	var walked Span
	if n := len(lead.cycles); n > 0 {
		walked = Span{lead.cycles[0].ICS, lead.cycles[n-1].EndS}
	}
	for _, side := range sides {
		unseenS := overlapS(side.unseen(side.durationS), walked) - overlapS(lead.unseen(lead.durationS), walked)
		switch {
		case unseenS > lostShare*walked.lengthS():
			p.walking, p.lost = append(p.walking, side), append(p.lost, side)
		case len(side.cycles) > 0 || side == lead || side.MotionWhy != "" && side.LoadWhy != "":
			p.walking, p.measured = append(p.walking, side), append(p.measured, side)
		}
	}
	return p
}

func (p *pair) side(name string) *walk {
	if i := slices.IndexFunc(p.sides, func(side *walk) bool { return side.name() == name }); i >= 0 {
		return p.sides[i]
	}
	return nil
}

// distance is the mean of the crutches that measured every step, or failing those, most of them. That of daily
// life is the leader's, whose bouts are listed.
func (p *pair) distance() distance {
	if p.sides[0].daily {
		return p.sides[0].distance
	}
	used := slices.DeleteFunc(slices.Clone(p.measured), func(side *walk) bool { return side.unused })
	sides := slices.DeleteFunc(slices.Clone(used), func(side *walk) bool {
		return side.distance.partial || !side.distance.metres.Known()
	})
	if len(sides) == 0 {
		sides = used
	}
	d := distance{
		metres: knownMean(sides, func(side *walk) Value { return side.distance.metres }),
		climbM: knownMean(sides, func(side *walk) Value { return side.distance.climbM }),
	}
	if len(sides) == 0 {
		d.why = partlyMeasured
	} else if !d.metres.Known() {
		d.why = sides[0].distance.why
	}
	return d
}

// bothDown reports whether every other crutch stood through most of a stance of the leader.
func (p *pair) bothDown(stance Span) bool {
	return !slices.ContainsFunc(p.sides[1:], func(side *walk) bool {
		shared := 0.0
		first := sort.Search(len(side.contacts), func(k int) bool { return side.contacts[k].EndS > stance.StartS })
		for k := first; k < len(side.contacts) && side.contacts[k].StartS < stance.EndS; k++ {
			shared += stance.overlapS(Span{side.contacts[k].StartS, side.contacts[k].EndS})
		}
		return shared < leastSharedStance*stance.lengthS()
	})
}

func (p *pair) whyNoSum() string {
	for _, side := range p.sides {
		if why := needNewtons(side); why != "" {
			return why
		}
	}
	return crutchUnmeasured
}

// atLeadersTimes resamples a signal of a side. A step over jump is an angle that wraps.
func (p *pair) atLeadersTimes(side *walk, values []float64, jump float64) []float64 {
	return signal.Resample(p.sides[0].timeS, side.timeS, side.periodS, values, jump)
}

// series is the leader's, followed by each side's columns under its prefix.
func (p *pair) series() crutchlab.Table {
	const halfTurnDeg = 180
	lead := p.sides[0].series
	table := crutchlab.Table{Channels: slices.Clone(lead.Channels), Columns: slices.Clone(lead.Columns)}
	for _, side := range p.sides {
		for i, channel := range side.series.Channels[1:] {
			jump := math.Inf(1)
			if channel.Name == "yaw" || channel.Name == "roll" {
				jump = halfTurnDeg
			}
			channel.Name = side.name() + "." + channel.Name
			table.Channels = append(table.Channels, channel)
			table.Columns = append(table.Columns, p.atLeadersTimes(side, side.series.Columns[i+1], jump))
		}
	}
	return table
}

// missingSamples counts the losses of one link once.
func (p *pair) missingSamples() int {
	missing := p.sides[0].missing
	for _, side := range p.sides[1:] {
		if !slices.Equal(side.gaps, p.sides[0].gaps) {
			missing += side.missing
		}
	}
	return missing
}

// warnings passes the sides' warnings up, naming the side unless all have the same.
func (p *pair) warnings() []crutchlab.Warning {
	var all []crutchlab.Warning
	for _, side := range p.lost {
		all = append(all, warning.CrutchLost.New(side.name()))
	}
	for _, side := range p.measured {
		if side.unused && !side.daily {
			all = append(all, warning.CrutchUnused.New(side.name()))
		}
	}
	for _, side := range p.sides {
		for _, w := range slices.Concat(side.warnings, side.remarks) {
			lacks := func(other *walk) bool {
				return !slices.Contains(other.warnings, w) && !slices.Contains(other.remarks, w)
			}
			if slices.ContainsFunc(p.sides, lacks) {
				w.Message = strings.ToUpper(side.name()[:1]) + side.name()[1:] + ": " + w.Message
			}
			all = append(all, w)
		}
	}
	return all
}
