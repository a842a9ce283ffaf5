package cli

import (
	"errors"
	"slices"
	"strconv"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
)

type cohortCommand struct {
	Test string `placeholder:"ID" help:"Only this test, such as 10mwt (default: each test in turn)."`
	Pace string `enum:"comfortable,fast," default:"" placeholder:"PACE" help:"Only this pace: comfortable or fast."`
}

type cohortJSON struct {
	Test       string         `json:"test"`
	Name       string         `json:"name"`
	Pace       crutchlab.Pace `json:"pace"`
	Patients   int            `json:"patients"`
	Indicators []rankJSON     `json:"indicators"`
	Caution    string         `json:"caution"`
}

type rankJSON struct {
	Key       string          `json:"key"`
	N         int             `json:"n"`
	R2        crutchlab.Value `json:"r2"`
	P         crutchlab.Value `json:"p"`
	Slope     crutchlab.Value `json:"slope"`
	Intercept crutchlab.Value `json:"intercept"`

	cohort clinical.Cohort
}

func (c *cohortCommand) Run(e *env) error {
	lab, err := e.app()
	if err != nil {
		return err
	}
	groups, err := lab.Groups()
	if err != nil {
		return err
	}
	groups = slices.DeleteFunc(groups, func(g app.Group) bool {
		test, _ := g.Test.Completed()
		return c.Test != "" && c.Test != test.Protocol || c.Pace != "" && c.Pace != string(test.Pace)
	})
	if len(groups) == 0 {
		return errors.New("no real patient has such a test with an EDSS score; give the scores in the window")
	}
	var cohorts []cohortJSON
	for _, g := range groups {
		visits, err := lab.Cohort(e.ctx, g, nil)
		if err != nil {
			return err
		}
		cohorts = append(cohorts, rankCohort(g, visits))
	}
	return show(e, cohorts, func(t *table) { t.cohorts(cohorts) })
}

func rankCohort(g app.Group, visits []clinical.VisitResult) cohortJSON {
	test, _ := g.Test.Completed()
	result := cohortJSON{
		Test: test.Protocol, Name: clinical.Title(test), Pace: test.Pace, Patients: len(visits),
		Indicators: []rankJSON{}, Caution: wording.RankingCaution,
	}
	for i, c := range clinical.RankIndicators(visits) {
		if i == 0 {
			result.Caution = c.Caution + " " + result.Caution
		}
		rank := rankJSON{c.Indicator.Key, len(c.Points), c.R2, c.P, c.Slope, c.Intercept, c}
		result.Indicators = append(result.Indicators, rank)
	}
	return result
}

func (t *table) cohorts(cohorts []cohortJSON) {
	for i, c := range cohorts {
		if i > 0 {
			t.row()
		}
		t.row(c.Name)
		t.row("Indicator", "n", "R²", "p", "For each point of EDSS")
		for _, rank := range c.Indicators {
			t.row(rank.cohort.Indicator.Label, strconv.Itoa(rank.N), rank.R2.Text(2), wording.P(rank.cohort),
				wording.Slope(rank.cohort))
		}
		t.row(c.Caution)
	}
}
