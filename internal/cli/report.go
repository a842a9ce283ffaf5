package cli

import (
	"errors"
	"strconv"

	"crutchlab/internal/app"
	"crutchlab/ui/report"
)

type reportCommand struct {
	Sources []string `arg:"" optional:"" name:"source" help:"Files or trials' ids. Those of one day make one report."`
	Output  string   `short:"o" required:"" placeholder:"OUT.pdf" help:"The file to write."`
	Patient string   `placeholder:"CODE" help:"In place of sources: this patient's latest visit, whole."`
	Date    string   `placeholder:"DAY" help:"With --patient: the visit of this day, such as 2026-12-21."`
	Week    bool     `help:"With --patient: the week of daily life that ends on --date, or on the latest day."`
	Paper   string   `enum:"a4,letter" default:"a4" help:"One of ${enum}."`
	Signals bool     `help:"Add an appendix with each trial's signals."`
	analysisFlags
}

func (c *reportCommand) Run(e *env) error {
	options, err := e.options(c.analysisFlags)
	if err != nil {
		return err
	}
	if err := c.checkChoice(); err != nil {
		return err
	}
	if c.Week {
		return c.writeWeek(e)
	}
	if err := c.findSources(e); err != nil {
		return err
	}
	if err := app.RefuseOverwrite(c.Output, c.Sources...); err != nil {
		return err
	}
	var walks []report.Walk
	for _, name := range c.Sources {
		s, err := e.open(name, c.Profile)
		if err != nil {
			return err
		}
		a, err := e.analyze(s, options)
		if err != nil && c.Patient == "" { // of a whole visit, the report says that it is left out
			return err
		}
		walks = append(walks, report.Walk{Trial: s.trial, Recording: s.recording, Analysis: a})
	}
	layout := report.Options{Paper: report.Paper(c.Paper), Signals: c.Signals}
	if err := report.WriteWith(e.ctx, c.Output, layout, e.opened, walks...); err != nil {
		return err
	}
	return e.wrote(c.Output)
}

func (c *reportCommand) checkChoice() error {
	if (len(c.Sources) > 0) == (c.Patient != "") || c.Patient == "" && (c.Date != "" || c.Week) {
		return usageError{errors.New("name files or trials' ids, or else a visit or a week with --patient")}
	}
	return checkDay(c.Date)
}

func (c *reportCommand) writeWeek(e *env) error {
	library, err := e.library()
	if err != nil {
		return err
	}
	err = report.WriteWeek(e.ctx, c.Output, report.Paper(c.Paper), library, c.Patient, c.Date, e.progress("analysed"))
	if err != nil {
		return err
	}
	return e.wrote(c.Output)
}

// findSources turns --patient and --date into the ids of that visit's trials.
func (c *reportCommand) findSources(e *env) error {
	if c.Patient == "" {
		return nil
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	trials, err := lab.TrialsOn(c.Patient, c.Date)
	for _, t := range trials {
		c.Sources = append(c.Sources, strconv.FormatInt(t.ID, 10))
	}
	return err
}
