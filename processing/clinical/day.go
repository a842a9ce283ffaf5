package clinical

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"slices"
	"sort"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
)

const (
	hourS   = 3600
	minuteS = 60

	// A day is whole when it has over 12 hours recorded between 07:00 and 22:00, as in Mobilise-D.
	daytimeFromS = 7 * hourS
	daytimeToS   = 22 * hourS
	wholeDayS    = 12 * hourS
)

// Day is what a patient did with the crutch on one calendar day. Its times are seconds from midnight.
type Day struct {
	Date      time.Time // the start of its first recording
	Patient   string
	Simulated bool
	TrialIDs  []int64
	Recorded  []gait.Span // in order
	Bouts     []gait.Span // of walking, in order
	BoutRule  gait.BoutRule
	Warnings  []crutchlab.Warning // gravest first

	// Prescribed is the stage that the day was judged against; empty for none.
	Prescribed string

	bouts []dayBout
}

// dayBout is a walking bout, with what a day's figures need of its cycles. Its fields are
// exported for gob.
type dayBout struct {
	gait.Span
	Cycles, StairsUp, StairsDown int
	Level                        bool // it has no cycle on stairs or a ramp
	TerrainKnown                 bool
	DistanceM, SpeedMS           crutchlab.Value

	// These are its recording's, so that recordings can be joined.
	PeakLoadPBW, InTargetPercent crutchlab.Value
}

// DayOf summarises the analysis of a recording of daily life.
func DayOf(trial crutchlab.Trial, a *gait.Analysis) Day {
	hour, minute, second := trial.Started.Clock()
	fromS := float64(hour*hourS + minute*minuteS + second)
	span := func(startS, endS float64) gait.Span { return gait.Span{StartS: fromS + startS, EndS: fromS + endS} }
	d := Day{BoutRule: a.BoutRule, Warnings: warning.Ranked(a.Warnings)}.Of(trial)
	resumedS := 0.0
	for _, gap := range a.Gaps {
		if !gap.Filled {
			d.Recorded, resumedS = append(d.Recorded, span(resumedS, gap.StartS)), gap.EndS
		}
	}
	d.Recorded = append(d.Recorded, span(resumedS, a.DurationS))
	load, inTarget := a.Indicators.Get(loadKey).Value, a.Indicators.Get(inTargetKey).Value
	for _, b := range a.Bouts {
		bout := dayBout{
			Span: span(b.StartS, b.EndS), Cycles: b.Cycles, DistanceM: b.DistanceM, SpeedMS: b.SpeedMS,
			PeakLoadPBW: load, InTargetPercent: inTarget, Level: true, TerrainKnown: b.ClimbM.Known(),
		}
		first := sort.Search(len(a.Cycles), func(i int) bool { return a.Cycles[i].ICS >= b.StartS })
		for _, c := range a.Cycles[first:] {
			if c.EndS > b.EndS {
				break
			}
			bout.add(c.Terrain)
		}
		d.Bouts, d.bouts = append(d.Bouts, bout.Span), append(d.bouts, bout)
	}
	return d
}

func (b *dayBout) add(terrain gait.Terrain) {
	switch terrain {
	case gait.StairsUp:
		b.StairsUp++
	case gait.StairsDown:
		b.StairsDown++
	}
	b.Level = b.Level && (terrain == gait.Level || terrain == "")
}

// Of returns the day as that of a trial.
func (d Day) Of(trial crutchlab.Trial) Day {
	d.Date, d.Patient, d.Simulated, d.TrialIDs = trial.Started, trial.Patient, trial.Simulated, []int64{trial.ID}
	return d
}

// keptDay is all of a [Day], as gob writes it.
type keptDay struct {
	Day   plainDay
	Bouts []dayBout
}

type plainDay Day

// MarshalBinary writes the day for a cache. Only the same version of CrutchLab is sure to read it.
func (d Day) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(keptDay{plainDay(d), d.bouts})
	return data.Bytes(), err
}

// UnmarshalBinary reads what [Day.MarshalBinary] wrote.
func (d *Day) UnmarshalBinary(data []byte) error {
	var kept keptDay
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&kept)
	*d = Day(kept.Day)
	d.bouts = kept.Bouts
	return err
}

// JoinDays makes one day of a patient's recordings of one date, and orders the days by date. A recording
// that covers the same time as a longer one is passed over, since its steps would count twice. An invalid
// one gives its warnings alone.
func JoinDays(parts []Day) []Day {
	parts = slices.SortedStableFunc(slices.Values(parts), func(a, b Day) int {
		return cmp.Compare(b.recordedS(), a.recordedS())
	})
	var days []Day
	for _, part := range parts {
		if _, invalid := warning.Invalidating(part.Warnings); invalid {
			part.Recorded, part.Bouts, part.bouts = nil, nil, nil
		}
		i := slices.IndexFunc(days, func(d Day) bool {
			return d.Patient == part.Patient && d.Simulated == part.Simulated && crutchlab.SameDay(d.Date, part.Date)
		})
		if i < 0 {
			days = append(days, part)
		} else {
			days[i] = days[i].with(part)
		}
	}
	slices.SortStableFunc(days, func(a, b Day) int { return a.Date.Compare(b.Date) })
	return days
}

func (d Day) with(part Day) Day {
	const mostSharedS = minuteS // two files' clocks may differ a little
	sharedS := 0.0
	for _, span := range part.Recorded {
		sharedS += d.recordedWithin(span)
	}
	if sharedS > mostSharedS {
		d.Warnings = warning.Ranked(append(slices.Clip(d.Warnings), warning.OverlappingDays.New()))
		return d
	}
	d.TrialIDs = slices.Concat(d.TrialIDs, part.TrialIDs)
	d.Warnings = warning.Ranked(slices.Concat(d.Warnings, part.Warnings))
	d.Recorded, d.Bouts = slices.Concat(d.Recorded, part.Recorded), slices.Concat(d.Bouts, part.Bouts)
	d.bouts = slices.Concat(d.bouts, part.bouts)
	byStart := func(a, b gait.Span) int { return cmp.Compare(a.StartS, b.StartS) }
	slices.SortFunc(d.Recorded, byStart)
	slices.SortFunc(d.Bouts, byStart)
	return d
}

func (d Day) recordedWithin(within gait.Span) (seconds float64) {
	for _, span := range d.Recorded {
		seconds += max(min(span.EndS, within.EndS)-max(span.StartS, within.StartS), 0)
	}
	return seconds
}

func (d Day) recordedS() (seconds float64) {
	for _, span := range d.Recorded {
		seconds += span.EndS - span.StartS
	}
	return seconds
}

// Whole reports whether enough of the daytime was recorded for the day to enter a week's means.
func (d Day) Whole() bool {
	return d.recordedWithin(gait.Span{StartS: daytimeFromS, EndS: daytimeToS}) > wholeDayS
}
