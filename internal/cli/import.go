package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
)

type importCommand struct {
	Files   []string `arg:"" name:"file" help:"Files, of which all or none are imported; or one folder."`
	Patient string   `placeholder:"CODE" help:"The patient's code; an unknown one creates the patient."`
	Pattern string   `placeholder:"TEXT" help:"For a folder: how its files are named, such as {patient}_{trial}*."`
	Join    bool     `help:"The files are one trial, with a sensor or a crutch to each."`
	Daily   bool     `help:"The files are a logger's: make a trial of each day, across gaps and restarts."`

	Weights map[string]string `placeholder:"CODE=KG" help:"For a folder: a patient's weight. Repeat it for each."`
	testFlags
	weightFlag
	profileFlag
}

func (c *importCommand) Run(e *env) error {
	options, err := c.options(e)
	if err != nil {
		return err
	}
	results, err := c.importAll(e, options)
	if err != nil && len(results) == 0 {
		return err
	}
	c.tell(e, results)
	trials := results.Trials()
	if failures := len(results) - len(trials); failures > 0 && err == nil {
		err = fmt.Errorf("%d of %d files were not imported; mend them and import the folder again", failures,
			len(results))
	}
	return errors.Join(e.showTrials(trials), err)
}

func (c *importCommand) options(e *env) (options storage.ImportOptions, err error) {
	if c.Patient == "" && c.Pattern == "" {
		return options, usageError{errors.New("say whose walks these are with --patient CODE, " +
			"or for a folder with --pattern")}
	}
	options = storage.ImportOptions{Patient: c.Patient, Join: c.Join, WeightsKg: map[string]float64{}}
	if options.WeightKg, err = e.weightKg(c.weightFlag); err != nil {
		return options, err
	}
	for code, text := range c.Weights {
		if options.WeightsKg[code], err = e.weightKg(weightFlag{Weight: text}); err != nil {
			return options, err
		}
	}
	if options.Test, err = e.test(c.testFlags); err != nil {
		return options, err
	}
	if c.Daily && (c.Test != "" || c.Join) {
		return options, usageError{errors.New("--daily goes with neither --test nor --join")}
	} else if c.Daily {
		options.Test = crutchlab.Test{Protocol: crutchlab.DayProtocol}
	}
	options.Profile, err = e.profile(c.Profile)
	return options, err
}

func (c *importCommand) importAll(e *env, options storage.ImportOptions) (app.Imports, error) {
	lab, err := e.app()
	if err != nil {
		return nil, err
	}
	options.Progress = e.progress("read")
	if len(c.Files) > 1 || c.Join || !app.IsStudy(c.Files[0]) {
		if c.Pattern != "" {
			return nil, usageError{errors.New("--pattern goes with one folder of trials; " +
				"for files, give --patient CODE")}
		}
		return lab.Import(e.ctx, c.Files, options)
	}
	found, err := app.ListStudy(e.ctx, c.Files[0], c.Pattern)
	if err != nil {
		return nil, err
	}
	return lab.ImportStudy(e.ctx, found, options)
}

func (c *importCommand) tell(e *env, results app.Imports) {
	const mostNamed = 3 // of more files, the tally alone tells those that were skipped
	for _, r := range results {
		if r.Err != nil {
			e.say("Not imported: " + r.Err.Error())
		} else if r.Skipped && !r.OtherProfile && !c.Daily && len(results) <= mostNamed {
			e.say(fmt.Sprintf("Skipped %s: it is already trial %d of %s.", r.Path, r.Trial.Number, r.Trial.Patient))
		}
	}
	for _, w := range results.Warnings() {
		e.warn(w.Where(), []crutchlab.Warning{w.Warning})
	}
	if c.Daily || len(results) > mostNamed {
		e.say(results.Tally())
	}
	for _, m := range results.Misread() {
		e.say(c.offerRepair(m))
	}
}

// offerRepair words the command that makes stored trials read as their files now do.
func (c *importCommand) offerRepair(m app.Misread) string {
	ids, flags := strings.Trim(fmt.Sprint(m.IDs), "[]"), ""
	if c.Profile != "" {
		flags = fmt.Sprintf(" --profile %q", c.Profile)
	}
	for _, key := range slices.Sorted(maps.Keys(m.Units)) {
		flags += fmt.Sprintf(" --unit %s=%s", key, m.Units[key])
	}
	held := "The library holds " + words.Count(len(m.IDs), "trial") + " with the same samples, read in another way"
	if flags == "" {
		return held + ": " + ids + ". crutch repair changes how trials are read."
	}
	return held + ". To read them as now:\n  crutch repair " + ids + flags
}
