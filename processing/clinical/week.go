package clinical

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
)

const (
	daysInAWeek    = 7
	leastWholeDays = 3 // for a week's means; our own choice
)

// Week is the recorded ones of seven days.
type Week struct {
	First, Last time.Time
	Days        []Day
}

// WeekTo takes, of a patient's days, one and those of the six before it. Real and simulated days never mix.
func WeekTo(days []Day, last Day) Week {
	w := Week{First: last.Date.AddDate(0, 0, 1-daysInAWeek), Last: last.Date}
	for _, d := range days {
		before := DaysBetween(d.Date, last.Date)
		if before >= 0 && before < daysInAWeek && d.Simulated == last.Simulated {
			w.Days = append(w.Days, d)
		}
	}
	return w
}

func (w Week) wholeDays() []Day {
	return slices.DeleteFunc(slices.Clone(w.Days), func(d Day) bool { return !d.Whole() })
}

// Figures returns the means over the whole days. A figure is unknown unless three of them have it.
func (w Week) Figures() gait.Indicators {
	means := Day{}.Figures()
	values := make([][]float64, len(means))
	for _, d := range w.wholeDays() {
		for i, figure := range d.Figures() {
			if figure.Value.Known() {
				values[i] = append(values[i], float64(figure.Value))
			}
		}
	}
	for i := range means {
		if len(values[i]) >= leastWholeDays {
			means[i].Value = crutchlab.Value(stat.Mean(values[i], nil))
		}
	}
	return means
}

// Sentence says how much and how fast the patient walks on a day: "42 min and 1210 m a day with the
// crutch, usually at 0.55 m/s and at best 0.68 m/s." Without enough whole days it speaks of the last day alone.
func (w Week) Sentence() string {
	if means := w.Figures(); means.Get(walkingKey).Value.Known() {
		whole := words.Count(len(w.wholeDays()), "whole day")
		return describeDay(means, " a day") + ". Mean of " + whole + "."
	}
	const tooFew = "A week's means need three days with over 12 h recorded between 07:00 and 22:00."
	last := w.Days[len(w.Days)-1]
	figures := last.Figures()
	if !figures.Get(walkingKey).Value.Known() {
		return tooFew
	}
	return fmt.Sprintf("On %s, in %s recorded: %s. %s",
		last.Date.Format("2 Jan"), figureText(figures, "recorded_h"), describeDay(figures, ""), tooFew)
}

// figureText is empty for a figure that is unknown.
func figureText(list gait.Indicators, key string) string {
	if i := list.Get(key); i.Value.Known() {
		return words.WithUnit(i.Text(), i.Unit)
	}
	return ""
}

func describeDay(figures gait.Indicators, each string) string {
	amount := words.Join(" and ", figureText(figures, walkingKey), figureText(figures, dayMetresKey))
	pace := words.Join(" and ",
		words.Labelled("usually at ", figureText(figures, usualSpeedKey)),
		words.Labelled("at best ", figureText(figures, bestSpeedKey)))
	return words.Join(", ", amount+each+" with the crutch", pace)
}

// Warnings lists the days' cautions, gravest first and one of each code: the first day's, with the dates of
// the others that had it.
func (w Week) Warnings() []crutchlab.Warning {
	var first []crutchlab.Warning
	dates := map[string][]string{}
	for _, d := range w.Days {
		for _, one := range d.Warnings {
			if one.Severity == crutchlab.Note {
				continue
			}
			if dates[one.Code] == nil {
				first = append(first, one)
			}
			dates[one.Code] = slices.Compact(append(dates[one.Code], d.Date.Format("2 Jan")))
		}
	}
	first = warning.Ranked(first)
	for i, one := range first {
		on := dates[one.Code]
		first[i].Message = on[0] + ": " + one.Message
		if len(on) > 1 {
			first[i].Message += " Likewise on " + words.List(on[1:]) + "."
		}
	}
	return first
}

// nearDays is how far a visit may lie from a week for the two to be set side by side.
const nearDays = 90

// WeekNear returns the recorded week that lies nearest to a visit.
func WeekNear(days []Day, visit VisitResult) (Week, bool) {
	var nearest Day
	leastDays := nearDays + 1
	for _, d := range days { // a week that is recorded after the visit is taken whole
		after := DaysBetween(visit.Date, d.Date)
		away := max(-after, after-daysInAWeek, 0)
		if d.Simulated == visit.Simulated && away <= min(leastDays, nearDays) {
			nearest, leastDays = d, away
		}
	}
	return WeekTo(days, nearest), leastDays <= nearDays
}

// Capacity returns the timed walk at a comfortable pace that lies nearest to a week: what the patient
// can do in the clinic, to set beside what they do at home.
func (h History) Capacity(w Week) (VisitResult, bool) {
	var nearest VisitResult
	leastDays := nearDays + 1
	for _, v := range h.Visits {
		away := max(DaysBetween(w.Last, v.Date), DaysBetween(v.Date, w.First), 0)
		for _, test := range v.Tests {
			completed, _ := test.Test.Completed()
			suits := completed.TimedDistanceM > 0 && completed.Pace != crutchlab.Fast && test.Outcome().Value.Known()
			if suits && v.Simulated == w.Days[0].Simulated && away <= min(leastDays, nearDays) {
				nearest, leastDays = test, away
			}
		}
	}
	return nearest, leastDays <= nearDays
}

// Findings sets a week beside the clinic's walk and the prescription.
func (h History) Findings(w Week) (findings []Finding) {
	means := w.Figures()
	if test, found := h.Capacity(w); found {
		text := fmt.Sprintf("%s on %s", test.Text(speedKey), test.Date.Format(dayLayout))
		if usual, clinic := means.Get(usualSpeedKey).Value, test.Outcome().Value; usual.Known() && clinic > 0 {
			percent := 100 * usual.Rounded(2) / clinic.Rounded(2)
			text += fmt.Sprintf("; the usual speed in daily life is %.0f%% of that", percent)
		}
		findings = append(findings, Finding{Label: "In the clinic", Text: text})
	}
	last := w.Days[len(w.Days)-1]
	if last.Prescribed == "" {
		return findings
	}
	text := "Not known for the week"
	if outside := figureText(means, outsideKey); outside != "" {
		text = "About " + outside + " of walking a day"
	} else if outside := figureText(last.Figures(), outsideKey); outside != "" {
		text = "About " + outside + " of walking on " + last.Date.Format("2 Jan")
	}
	text += "; the limit on " + last.Date.Format("2 Jan") + " was " + last.Prescribed
	return append(findings, Finding{"Outside the prescription", text, gait.LegLoadCaveat})
}
