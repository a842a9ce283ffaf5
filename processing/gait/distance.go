package gait

import (
	"math"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/internal/judge"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

// distance is how far a crutch went in the section.
type distance struct {
	metres, climbM Value
	errors         stepErrors
	why            string // if the metres are unknown
	partial        bool   // some steps have no length
	warnings       []crutchlab.Warning
}

// measureDistance sums the steps between the contacts that touch the section, or in daily life
// the bouts. A standing crutch has no distance rather than one of zero.
func measureDistance(t *track, p *plan, bouts []Bout, cycles int) distance {
	var d distance
	measured, missed := 0, 0
	for k := 1; k < len(t.contacts); k++ {
		switch c := t.contacts[k]; {
		case t.contacts[k-1].EndS < p.section.StartS || c.StartS > p.section.EndS:
		case p.daily && boutAt(bouts, c.StartS) == nil:
		case math.IsNaN(c.TravelM):
			missed++
		default:
			d.metres += Value(c.TravelM)
			d.climbM += Value(c.Step.Z)
			d.errors.add(c)
			measured++
		}
	}
	if !p.daily {
		missed += swingsWithoutContacts(t, p.section)
	}
	unwatched := overlapS(t.unwatched(p.durationS), p.section) > 0
	failed := (unwatched || missed > 0 && t.MotionWhy != "") && !p.daily
	if measured == 0 || cycles == 0 || failed || t.ClockWrong {
		return distance{metres: crutchlab.Unknown(), climbM: crutchlab.Unknown(), why: whyNoDistance(t, p, cycles)}
	}
	d.partial = missed > 0
	if d.partial {
		d.warnings = []crutchlab.Warning{warning.PartialDistance.New(words.Count(missed, "stretch"))}
	}
	return d
}

// swingsWithoutContacts counts the ends of a walk, first and last, at which the crutch swung on
// although no contact was found. With no force to ask, it was carried or its IMU has failed.
func swingsWithoutContacts(t *track, section Span) int {
	n := len(t.contacts)
	if n == 0 || t.load != nil || t.rate == nil {
		return 0
	}
	ends := 0
	for _, end := range []Span{{section.StartS, t.contacts[0].StartS}, {t.contacts[n-1].EndS, section.EndS}} {
		r := signal.Within(t.timeS, end.StartS, end.EndS)
		if r.Len() > 0 && judge.Swings(series.IMU{PeriodS: t.periodS, Gyr: t.rate}, r) >= leastBoutCycles {
			ends++
		}
	}
	return ends
}

func whyNoDistance(t *track, p *plan, cycles int) string {
	switch {
	case t.absent:
		return noCrutchWhy
	case t.ClockWrong:
		return clockWrong
	case t.MotionWhy != "":
		return t.MotionWhy
	case cycles == 0:
		return notEnoughSteps
	case p.options.method() == Inclinometer:
		return notByMethod
	}
	return partlyMeasured
}
