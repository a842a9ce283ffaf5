package gait

import (
	"cmp"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/contact"
)

// Marks and distance disagree when they differ by more than this share and this length. The
// trunk breaks the photocells, and the crutch is up to half a stride ahead of it or behind.
const (
	disagreeShare = 0.1
	disagreeM     = 0.5
	clearlyM      = 0.3 // a pair that fits better by less than this is not clearly the one
)

// What a walk with a crutch can be.
const (
	slowestMS     = 0.01
	fastestMS     = 4.0
	longestStepM  = 2.5 // from one landing of a crutch to its next
	mostMarks     = 12  // more are laps or noise, and only neighbours are paired
	leastOutShare = 0.6 // of the way out and back in a Timed Up and Go, which the tip must have gone
)

// MarkPair is two marks that could time a walk.
type MarkPair struct {
	First, Second crutchlab.Marker
	EstimatedM    Value // what the crutch measured between them
	SpeedMS       Value // what they would give
	Chosen        bool
}

func (m MarkPair) span() Span { return Span{m.First.TimeS, m.Second.TimeS} }

func (m MarkPair) source() TimingSource {
	sources := []crutchlab.MarkSource{m.First.Source, m.Second.Source}
	switch {
	case slices.Contains(sources, crutchlab.MarkEdited):
		return TimingEdited
	case slices.Contains(sources, crutchlab.MarkKey):
		return TimingKey
	}
	return TimingPhotocells
}

// ChooseMarks returns a trial's marks so that one pair times it: those two become its only edited
// marks. None is lost. The speed is still withheld if the crutch contradicts them.
func ChooseMarks(marks []crutchlab.Marker, pair MarkPair) []crutchlab.Marker {
	chosen := slices.Clone(marks)
	for i, m := range chosen {
		if m.TimeS == pair.First.TimeS || m.TimeS == pair.Second.TimeS {
			chosen[i].Source = crutchlab.MarkEdited
		} else if m.Source == crutchlab.MarkEdited {
			chosen[i].Source = crutchlab.MarkKey
		}
	}
	return chosen
}

// marksIn returns the distinct marks of the section.
func marksIn(p *plan) []crutchlab.Marker {
	return slices.DeleteFunc(crutchlab.DistinctMarks(p.marks), func(m crutchlab.Marker) bool {
		return !p.section.Contains(m.TimeS)
	})
}

// timeByMarks times the walk by the one pair of marks that fits it.
func timeByMarks(p *plan, marks []crutchlab.Marker, tracks []*track) timed {
	pairs := markPairs(p, marks, tracks)
	best, sure := choosePair(p, pairs, tracks)
	pair := pairs[best]
	t := timed{Timing: untimed(pair.source()), why: marksInDoubt}
	if p.byHand {
		t.Source = TimingStopwatch
	}
	if len(marks) > 2 {
		t.pairs = pairs
	}
	fault, faulty := pairFault(p, pair, tracks)
	switch {
	case faulty && len(marks) < len(crutchlab.DistinctMarks(p.marks)):
		return timed{Timing: untimed(TimingCycles)} // the section leaves out a mark that timed the walk
	case faulty:
		t.EstimatedM, t.warnings = pair.EstimatedM, []crutchlab.Warning{fault}
		return t
	case !sure:
		t.warnings = []crutchlab.Warning{warning.MarksUnclear.New(len(marks))}
		return t
	case len(marks) > 2:
		t.warnings = []crutchlab.Warning{warning.ExtraMarks.New(len(marks), pair.First.TimeS, pair.Second.TimeS)}
	case len(crutchlab.DistinctMarks(p.marks)) < len(p.marks):
		t.warnings = []crutchlab.Warning{warning.BouncedMarks.New()}
	}
	pairs[best].Chosen = true
	t.StartS, t.EndS, t.EstimatedM, t.why = Value(pair.First.TimeS), Value(pair.Second.TimeS), pair.EstimatedM, ""
	if p.protocol.TurnAtM == 0 {
		t.DistanceM = Value(p.test.TimedDistanceM)
	}
	return t
}

func markPairs(p *plan, marks []crutchlab.Marker, tracks []*track) []MarkPair {
	reach := len(marks)
	if len(marks) > mostMarks {
		reach = 1
	}
	var pairs []MarkPair
	for i, first := range marks {
		for _, second := range marks[i+1 : min(i+1+reach, len(marks))] {
			pair := MarkPair{First: first, Second: second, SpeedMS: crutchlab.Unknown()}
			pair.EstimatedM = walkedBetween(tracks, first.TimeS, second.TimeS)
			if p.protocol.TurnAtM == 0 {
				pair.SpeedMS = Value(p.test.TimedDistanceM / pair.span().lengthS())
			}
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// choosePair returns the pair that fits the walk best, and whether no other with a different time
// comes close. The clinician's own choice goes first, and photocells before keys.
func choosePair(p *plan, pairs []MarkPair, tracks []*track) (best int, sure bool) {
	var edited, fitting, photocells []int
	for i, pair := range pairs {
		if pair.First.Source == crutchlab.MarkEdited && pair.Second.Source == crutchlab.MarkEdited {
			edited = append(edited, i)
		}
		if _, faulty := pairFault(p, pair, tracks); faulty {
			continue
		}
		fitting = append(fitting, i)
		if pair.source() == TimingPhotocells {
			photocells = append(photocells, i)
		}
	}
	misfit := func(i int) float64 { return math.Abs(float64(pairs[i].EstimatedM) - p.test.TimedDistanceM) }
	byMisfit := func(a, b int) int { // an unknown distance comes last
		return -cmp.Compare(-misfit(a), -misfit(b))
	}
	switch {
	case len(edited) == 1:
		return edited[0], true
	case len(fitting) == 0:
		for i := range pairs {
			if byMisfit(i, best) < 0 {
				best = i
			}
		}
		return best, true
	case len(photocells) > 0:
		fitting = photocells
	}
	best = slices.MinFunc(fitting, byMisfit)
	return best, !slices.ContainsFunc(fitting, func(i int) bool {
		worse := p.protocol.TurnAtM == 0 && misfit(i)-misfit(best) > clearlyM
		return !worse && differ(pairs[i].span(), pairs[best].span())
	})
}

// pairFault says why a pair of marks cannot have timed the test.
func pairFault(p *plan, pair MarkPair, tracks []*track) (crutchlab.Warning, bool) {
	seconds, walkedM := pair.span().lengthS(), float64(pair.EstimatedM)
	if wayM := 2 * p.protocol.TurnAtM; wayM > 0 {
		return warning.ImpossibleTime.New(seconds), wayM/seconds > fastestMS || walkedM < leastOutShare*wayM
	}
	timedM := p.test.TimedDistanceM
	if math.Abs(walkedM-timedM) > max(disagreeShare*timedM, disagreeM) {
		return warning.MarksDisagree.New(timedM, walkedM), true
	}
	impossible := pair.SpeedMS < slowestMS || pair.SpeedMS > fastestMS
	if !pair.EstimatedM.Known() {
		impossible = impossible || slices.ContainsFunc(tracks, func(t *track) bool {
			return tooFewSteps(t, pair.span(), timedM)
		})
	}
	return warning.ImpossibleSpeed.New(timedM, seconds), impossible
}

// tooFewSteps reports whether a crutch that was in use throughout a span landed too seldom for a distance.
func tooFewSteps(t *track, span Span, metres float64) bool {
	landings, lastS := 0, math.Inf(-1)
	for _, c := range t.contacts {
		if c.StartS > span.StartS && (!c.Follows || c.StartS-lastS > contact.LongestSwingS) {
			return false
		}
		if c.StartS > span.EndS {
			return float64(landings+1)*longestStepM < metres
		}
		if c.StartS > span.StartS {
			landings++
		}
		lastS = c.EndS
	}
	return false
}
