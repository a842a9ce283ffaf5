package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
)

type tableCommand struct {
	Trials    []int64 `arg:"" optional:"" name:"id" help:"The trials (default: all)."`
	Output    string  `short:"o" required:"" placeholder:"OUT" help:"The .csv or .xlsx file to write."`
	What      string  `enum:"trials,visits,cycles,days,dictionary" default:"trials" help:"What a row is: ${enum}."`
	Patient   string  `placeholder:"CODE" help:"Only this patient's trials."`
	Anonymous bool    `help:"Leave out ids, codes, names, dates and free text."`

	Method string             `enum:"smoother,cahrs,inclinometer" default:"smoother" help:"The estimator: ${enum}."`
	Set    map[string]float64 `placeholder:"KEY=VALUE" help:"A parameter of the method: see docs/methods.md."`
	profileFlag
}

var tableEndings = []string{"", ".csv", ".txt", ".xlsx"}

func (c *tableCommand) Run(e *env) error {
	if len(c.Trials) > 0 && c.Patient != "" {
		e.say("Warning: the table holds the trials that were named, whatever --patient says.")
	}
	if ending := strings.ToLower(filepath.Ext(c.Output)); !slices.Contains(tableEndings, ending) {
		e.say("Warning: " + c.Output + " will hold CSV; end its name in .csv, or in .xlsx for a workbook.")
	}
	options, err := e.options(analysisFlags{Method: c.Method, Set: c.Set})
	if err != nil {
		return err
	}
	request := app.TableRequest{Kind: app.TableKind(c.What), Anonymous: c.Anonymous, Options: options}
	request.Progress = e.progress("analysed")
	if c.Profile != "" {
		profile, err := e.profile(c.Profile)
		if err != nil {
			return err
		}
		request.Profile = &profile
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if request.Trials, err = c.chosen(lab.Library); err != nil {
		return err
	}
	if err := lab.WriteTable(e.ctx, c.Output, request); err != nil {
		return err
	}
	return e.wrote(c.Output)
}

func (c *tableCommand) chosen(library *storage.Library) ([]crutchlab.Trial, error) {
	if len(c.Trials) == 0 {
		return library.Trials(storage.Filter{Patient: c.Patient})
	}
	var trials []crutchlab.Trial
	named := map[int64]bool{}
	for _, id := range c.Trials {
		trial, err := library.Trial(id)
		if err != nil {
			return nil, err
		}
		if !named[id] { // named twice, it must not weigh twice
			trials = append(trials, trial)
		}
		named[id] = true
	}
	return trials, nil
}
