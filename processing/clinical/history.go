package clinical

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/words"
)

// Visit is all that a patient did on one day. Simulated trials make a visit of their own.
type Visit struct {
	Date      time.Time // the start of the first trial
	Simulated bool
	Details   crutchlab.Visit // as last given that day
	Tests     []VisitResult   // in the order in which they were begun
}

// TestOf returns the test that a stored trial belongs to.
func (v Visit) TestOf(trialID int64) (VisitResult, bool) {
	for _, test := range v.Tests {
		if test.Has(trialID) {
			return test, true
		}
	}
	return VisitResult{}, false
}

// Main returns the test that heads the visit: of those with a result, the first of the standard
// tests, at a comfortable pace if there is a choice.
func (v Visit) Main() VisitResult {
	return slices.MinFunc(v.Tests, func(a, b VisitResult) int {
		return cmp.Or(cmp.Compare(lack(a), lack(b)), CompareTests(a.Test, b.Test))
	})
}

// lack is 0 for a test with its outcome, 1 for one with other figures alone, and 2 for one with no trial that counts.
func lack(v VisitResult) int {
	switch {
	case len(v.Trials) == 0:
		return 2
	case !v.Outcome().Value.Known():
		return 1
	}
	return 0
}

// CompareTests orders tests as tables list them: the standard ones, the clinic's own, training and the rest.
func CompareTests(a, b crutchlab.Test) int {
	protocols := crutchlab.Protocols()
	rank := func(t crutchlab.Test) int {
		i := slices.IndexFunc(protocols, func(p crutchlab.Protocol) bool { return p.ID == t.Protocol })
		switch {
		case Training(t):
			return len(protocols) + 1
		case t.Protocol == "":
			return len(protocols) + 2
		case i < 0:
			return len(protocols)
		}
		return i
	}
	return cmp.Or(rank(a)-rank(b), cmp.Compare(Title(a), Title(b)))
}

// History is a patient with their visits, oldest first.
type History struct {
	Patient crutchlab.Patient
	Visits  []Visit
}

// NewHistory sorts one patient's trials into visits, and averages each test.
func NewHistory(patient crutchlab.Patient, results []TrialResult) History {
	h := History{Patient: patient}
	for _, test := range AverageVisits(results) {
		i := slices.IndexFunc(h.Visits, func(v Visit) bool { return v.holds(test) })
		if i < 0 {
			i = len(h.Visits)
			h.Visits = append(h.Visits, Visit{Date: test.Date, Simulated: test.Simulated})
		}
		v := &h.Visits[i]
		v.Tests = append(v.Tests, test)
		v.Details = laterDetails(v.Details, test.Visit)
	}
	return h
}

func (v Visit) holds(test VisitResult) bool {
	return v.Simulated == test.Simulated && crutchlab.SameDay(v.Date, test.Date)
}

// VisitOf returns the visit that a stored trial belongs to.
func (h History) VisitOf(trialID int64) (Visit, bool) {
	for _, v := range h.Visits {
		if _, found := v.TestOf(trialID); found {
			return v, true
		}
	}
	return Visit{}, false
}

// Before returns the latest result of a test on an earlier day, whatever the aid.
func (h History) Before(test crutchlab.Test, day time.Time, simulated bool) (VisitResult, bool) {
	earlier := h.Progress(VisitResult{Test: test, Date: day, Simulated: simulated}, outcomeKey(test)).Visits
	if len(earlier) == 0 {
		return VisitResult{}, false
	}
	return earlier[len(earlier)-1], true
}

// Progress follows an indicator of a test across every visit and aid, and judges the change up to one
// result of it. Of several aids tried on one day, the line goes through the one that its neighbour had.
func (h History) Progress(of VisitResult, key string) Progress {
	title := Title(of.Test)
	var before, after [][]VisitResult // by day
	var others []VisitResult
	for _, v := range h.Visits {
		day := slices.DeleteFunc(slices.Clone(v.Tests), func(test VisitResult) bool {
			known := test.Indicators.Get(key).Value.Known()
			return !known || test.Simulated != of.Simulated || Title(test.Test) != title
		})
		switch days := DaysBetween(of.Date, v.Date); {
		case len(day) == 0:
		case days < 0:
			before = append(before, day)
		case days > 0:
			after = append(after, day)
		default:
			others = slices.DeleteFunc(day, func(test VisitResult) bool { return sameAid(test.Visit, of.Visit) })
		}
	}
	slices.Reverse(before)
	earlier, passedBefore := followAid(of.Visit, before)
	slices.Reverse(earlier)
	later, passedAfter := followAid(of.Visit, after)

	p := Progress{Indicator: described(of.Indicators, key), Visits: earlier}
	if p.Indicator.Value.Known() {
		p = TrackProgress(append(earlier, of), key, h.Patient.Condition)
	}
	p.Later, p.OtherAids = later, slices.Concat(passedBefore, others, passedAfter)
	return p
}

// followAid takes one result from each day in turn: that with the aid of the one before, or else the last.
func followAid(aid crutchlab.Visit, days [][]VisitResult) (taken, passed []VisitResult) {
	for _, day := range days {
		i := slices.IndexFunc(day, func(test VisitResult) bool { return sameAid(test.Visit, aid) })
		if i < 0 {
			i = len(day) - 1
		}
		aid = day[i].Visit
		taken = append(taken, day[i])
		passed = slices.Concat(passed, day[:i], day[i+1:])
	}
	return taken, passed
}

func sameAid(a, b crutchlab.Visit) bool {
	return plainAid(a) == plainAid(b) && a.Crutches == b.Crutches
}

// AidChanged reports whether two visits are known to differ in their aid or its number. What one of
// them does not state is no difference.
func AidChanged(a, b crutchlab.Visit) bool {
	kinds := plainAid(a) != "" && plainAid(b) != "" && plainAid(a) != plainAid(b)
	return kinds || a.Crutches != 0 && b.Crutches != 0 && a.Crutches != b.Crutches
}

// AidName writes a visit's aid as a clinician says it: "2 forearm crutches". It is empty when none is stated.
func AidName(v crutchlab.Visit) string {
	aid := strings.TrimSpace(v.Aid)
	switch {
	case strings.EqualFold(aid, "none"):
		return "no aid"
	case v.Crutches == 0 || strings.HasSuffix(aid, "s"):
		return aid
	}
	return words.Count(v.Crutches, cmp.Or(aid, "crutch"))
}

// DaysBetween counts calendar days, each date as it was at the clinic.
func DaysBetween(from, to time.Time) int {
	midnight := func(t time.Time) int64 { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix() }
	const secondsInADay = 24 * 60 * 60
	return int((midnight(to) - midnight(from)) / secondsInADay)
}
