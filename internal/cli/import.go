package cli

import (
	"cmp"
	"errors"
	"fmt"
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
	if c.Daily {
		options.Progress = e.tenths("the logger's files")
	}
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
	const manyFiles = 20
	if len(found) >= manyFiles {
		options.Progress = e.tenths(words.Count(len(found), "file"))
	}
	return lab.ImportStudy(e.ctx, found, options)
}

// tenths returns a progress that speaks at each tenth of some work.
func (e *env) tenths(what string) app.Progress {
	said := 0
	return func(fraction float64) {
		if now := int(fraction * 10); now > said {
			said = now
			e.say(fmt.Sprintf("%d%% of %s", 10*said, what))
		}
	}
}

func (c *importCommand) tell(e *env, results app.Imports) {
	for _, r := range results {
		if r.Err != nil {
			e.say("Not imported: " + r.Err.Error())
		} else if r.Skipped && !r.OtherProfile {
			e.say(fmt.Sprintf("Skipped %s: it is already trial %d of %s.", r.Path, r.Trial.Number, r.Trial.Patient))
		}
	}
	for _, w := range results.Warnings() {
		e.warn(w.Where(), []crutchlab.Warning{w.Warning})
	}
	if ids := results.Repairable(); ids != nil {
		e.say(fmt.Sprintf("Skipped %s that the library holds under another profile. "+
			"To give the stored trials this one:",
			words.Count(len(ids), "file")))
		e.say(fmt.Sprintf("  crutch repair %s --profile %q", strings.Trim(fmt.Sprint(ids), "[]"),
			cmp.Or(c.Profile, "PROFILE")))
	}
}
