package step

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"crutchlab/processing/internal/signal"
)

// Crutch is one crutch's part in a walk.
type Crutch struct {
	Contacts []TipContact // in order of time
	// Start is the first contact's place from the point between the feet, in the standing before the
	// walk: ahead + i·left. It is NaN if that is not known, and then no contact is placed.
	Start complex128
	// Share returns the mean share of the body's weight that the crutch bore between two times, or NaN.
	Share func(fromS, toS float64) float64
}

// TipContact is one stay of a tip on the floor.
type TipContact struct {
	StartS, EndS float64
	Advance      complex128 // from the contact before, in the tip's own frame; NaN if it was not measured
	At           complex128 // in the feet's frame, set by [PlaceTips]; NaN if it could not be placed
}

// Placed reports whether the crutch's contacts could be put among the footprints.
func (c Crutch) Placed() bool { return len(c.Contacts) > 0 && !cmplx.IsNaN(c.Contacts[0].At) }

// Longest returns the place of the contact that lasts longest between two times, if there is one.
func (c Crutch) Longest(fromS, toS float64) (at complex128, planted bool) {
	at, longestS := nowhere, math.Inf(-1)
	first := sort.Search(len(c.Contacts), func(i int) bool { return c.Contacts[i].EndS >= fromS })
	for _, contact := range c.Contacts[first:] {
		if contact.StartS > toS {
			break
		}
		if seconds := min(contact.EndS, toS) - max(contact.StartS, fromS); seconds > longestS {
			at, longestS, planted = contact.At, seconds, true
		}
	}
	return at, planted
}

const (
	commonStrides = 2 // to each side of a stride, over which the tip's and the feet's paths are matched
	firstStrides  = 3 // show where this walker usually plants the tip
	startLeadS    = 1 // the walk begins about so long before its first landing
)

// PlaceTips puts each crutch's contacts in the feet's frame. The tip and the feet share a path, which
// turns each of the tip's strides into that frame. The strides lead from the stated start to the first
// contacts. After those the tip is taken to keep, on the whole, its place beside the feet, so that
// its own errors do not add up.
func PlaceTips(steps []Step, crutches []Crutch) {
	line, started := newMidline(steps)
	for _, crutch := range crutches {
		contacts := crutch.Contacts
		for k := range contacts {
			contacts[k].At = nowhere
		}
		if !started || cmplx.IsNaN(crutch.Start) {
			continue
		}
		// The tip must stand where it was measured until the walk begins.
		if len(contacts) <= firstStrides || contacts[0].EndS < line.timeS[0]-readyS ||
			contacts[0].StartS > line.timeS[0] {
			continue
		}
		chain := line.chain(contacts, crutch.Start)
		settleAll(chain)
		for k := range contacts {
			contacts[k].At = chain[k].Centre
		}
	}
}

// midline is the path of the point between the feet.
type midline struct {
	timeS       []float64
	place, ways []complex128
}

// newMidline reports whether the first step starts from standing, without which it has no start.
func newMidline(steps []Step) (line midline, started bool) {
	var widths []float64
	for _, s := range steps {
		if s.Known() {
			_, widthM := s.from(s.Other.Centre)
			widths = append(widths, widthM)
			line.timeS = append(line.timeS, s.ContactS)
			line.place = append(line.place, (s.Other.Centre+s.Landed.Centre)/2)
			line.ways = append(line.ways, s.Direction())
		}
	}
	if len(widths) == 0 || steps[0].ContactS != line.timeS[0] || !steps[0].BesideRest {
		return line, false
	}
	first := steps[0]
	inward := first.Direction() * complex(0, -first.Side.outward()*signal.Median(widths)/2)
	line.timeS = slices.Insert(line.timeS, 0, first.ContactS-startLeadS)
	line.place = slices.Insert(line.place, 0, first.Last.Centre+inward)
	line.ways = slices.Insert(line.ways, 0, first.Direction())
	return line, true
}

func (m midline) at(timeS float64) (place, way complex128) {
	i, fraction := signal.Locate(m.timeS, timeS)
	next := min(i+1, len(m.timeS)-1)
	between := func(z []complex128) complex128 { return z[i] + scaled(z[next]-z[i], fraction) }
	return between(m.place), directionOr1(between(m.ways))
}

// chain ties each contact to the one before by its stride, and to the midline by the usual offset.
func (m midline) chain(contacts []TipContact, start complex128) []stance {
	chain := make([]stance, len(contacts))
	for k, contact := range contacts {
		chain[k] = stance{Footprint: unknownPrint, advance: contact.Advance * m.turn(contacts, k), pivot: nowhere}
		chain[k].follows = k > 0 && !cmplx.IsNaN(chain[k].advance)
	}
	chain[0].pivot = m.place[0] + m.ways[0]*start
	at, usual := chain[0].pivot, complex128(0)
	for k := 1; k <= firstStrides; k++ {
		at += chain[k].advance
		place, way := m.at(contacts[k].StartS)
		usual += (at - place) * cmplx.Conj(way) / firstStrides
	}
	for k := 1; k < len(chain) && contacts[k].StartS <= m.timeS[len(m.timeS)-1]; k++ {
		place, way := m.at(contacts[k].StartS)
		chain[k].pivot = place + way*usual
	}
	return chain
}

// turn returns what takes the tip's frame to the feet's at a contact: the turn that best lays the
// strides round it onto the midline's advance in the same times.
func (m midline) turn(contacts []TipContact, k int) complex128 {
	var sum complex128
	for j := max(k-commonStrides, 1); j <= min(k+commonStrides, len(contacts)-1); j++ {
		from, _ := m.at(contacts[j-1].StartS)
		to, _ := m.at(contacts[j].StartS)
		if !cmplx.IsNaN(contacts[j].Advance) {
			sum += (to - from) * cmplx.Conj(contacts[j].Advance)
		}
	}
	return direction(sum)
}
