package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

type visitsCommand struct {
	Patient string `required:"" placeholder:"CODE" help:"The patient's code."`
	Date    string `placeholder:"DAY" help:"Only the visit of this day, such as 2026-12-21."`
	Summary bool   `help:"Print each visit as plain text for a health record."`
}

type visitJSON struct {
	Date      string     `json:"date"`
	Simulated bool       `json:"simulated"`
	Tests     []testJSON `json:"tests"`
	Summary   string     `json:"summary,omitempty"`
}

type testJSON struct {
	Test       string                     `json:"test"`
	Name       string                     `json:"name"`
	Pace       crutchlab.Pace             `json:"pace"`
	Visit      crutchlab.Visit            `json:"visit"`
	Trials     []int64                    `json:"trials"`
	LeftOut    []leftOutJSON              `json:"left_out"`
	ByHand     bool                       `json:"by_hand"`
	TimedS     crutchlab.Value            `json:"timed_s"`
	Indicators gait.Indicators            `json:"indicators"`
	Sides      map[string]gait.Indicators `json:"sides,omitempty"`
	Sentence   string                     `json:"sentence"`
	Warnings   []crutchlab.Warning        `json:"warnings"`
}

type leftOutJSON struct {
	ID     int64  `json:"id"`
	Reason string `json:"reason"`
}

func (c *visitsCommand) Run(e *env) error {
	if err := checkDay(c.Date); err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	h, err := lab.History(e.ctx, c.Patient, nil)
	if err != nil {
		return err
	}
	visits := []visitJSON{}
	for _, v := range h.Visits {
		if c.Date == "" || c.Date == v.Date.Format(time.DateOnly) {
			visits = append(visits, c.describe(h, v))
		}
	}
	if len(visits) == 0 && !e.json {
		e.say("No visits. Add a trial with crutch record, crutch import or crutch enter.")
	}
	return show(e, visits, func(t *table) {
		if c.Summary {
			t.summaries(visits)
		} else {
			t.visits(visits)
		}
	})
}

func checkDay(day string) error {
	if _, err := time.Parse(time.DateOnly, day); day != "" && err != nil {
		return usageError{fmt.Errorf("%q is not a date; write it as 2026-12-21", day)}
	}
	return nil
}

func (c *visitsCommand) describe(h clinical.History, v clinical.Visit) visitJSON {
	visit := visitJSON{Date: v.Date.Format(time.DateOnly), Simulated: v.Simulated}
	if c.Summary {
		visit.Summary = wording.Summary(h, v)
	}
	for _, result := range v.Tests {
		completed, _ := result.Test.Completed()
		test := testJSON{
			Test: completed.Protocol, Name: clinical.Title(completed), Pace: completed.Pace, Visit: result.Visit,
			Trials: []int64{}, LeftOut: []leftOutJSON{}, ByHand: result.ByHand(),
			TimedS: result.TimeS, Indicators: result.Indicators, Sides: result.Sides,
			Sentence: h.Sentence(result), Warnings: result.Warnings(),
		}
		for _, t := range result.Trials {
			test.Trials = append(test.Trials, t.ID)
		}
		for _, t := range result.LeftOut {
			test.LeftOut = append(test.LeftOut, leftOutJSON{t.ID, t.Excluded})
		}
		visit.Tests = append(visit.Tests, test)
	}
	return visit
}

func (t *table) visits(visits []visitJSON) {
	if len(visits) > 0 {
		t.row("Date", "Test", "Aid", "Trial ids", "Result")
	}
	for _, v := range visits {
		for _, test := range v.Tests {
			var remarks []string
			if v.Simulated {
				remarks = append(remarks, "Simulated.")
			}
			if test.ByHand {
				remarks = append(remarks, "Without a tip.")
			}
			if len(test.LeftOut) > 0 {
				remarks = append(remarks, fmt.Sprint(len(test.LeftOut), " left out."))
			}
			result := strings.Join(slices.Insert(remarks, 0, test.Sentence), " ")
			t.row(v.Date, test.Name, clinical.AidName(test.Visit), strings.Trim(fmt.Sprint(test.Trials), "[]"), result)
		}
	}
}

func (t *table) summaries(visits []visitJSON) {
	for i, v := range visits {
		if i > 0 {
			t.row()
		}
		for line := range strings.Lines(v.Summary) {
			t.row(strings.TrimSuffix(line, "\n"))
		}
	}
}
