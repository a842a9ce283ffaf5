package cli

import (
	"errors"
	"fmt"
	"os"

	"crutchlab"
	"crutchlab/storage"
)

type importCommand struct {
	Files   []string `arg:"" name:"file" help:"Files, of which all or none are imported; or one folder."`
	Patient string   `placeholder:"CODE" help:"The patient's code; an unknown one creates the patient."`
	Pattern string   `placeholder:"TEXT" help:"For a folder: how its files are named, such as {patient}_{trial}*."`
	testFlags
	weightFlag
	profileFlag
}

func (c *importCommand) Run(e *env) error {
	if c.Patient == "" && c.Pattern == "" {
		return usageError{errors.New("say whose walks these are with --patient CODE, or for a folder with --pattern")}
	}
	kg, err := e.weightKg(c.weightFlag)
	if err != nil {
		return err
	}
	test, err := c.test()
	if err != nil {
		return err
	}
	profile, err := e.profile(c.Profile)
	if err != nil {
		return err
	}
	results, err := c.importAll(e, storage.ImportOptions{Patient: c.Patient, Profile: profile, WeightKg: kg, Test: test})
	if err != nil && len(results) == 0 {
		return err
	}
	var trials []crutchlab.Trial
	for _, r := range results {
		if r.Err != nil {
			e.say("Not imported: " + r.Err.Error())
			continue
		}
		trials = append(trials, r.Trial)
		e.warn(r.Path, r.Warnings)
		if r.Skipped {
			e.say(fmt.Sprintf("Skipped %s: it is already trial %d of %s.", r.Path, r.Trial.Number, r.Trial.Patient))
		}
	}
	if failures := len(results) - len(trials); failures > 0 && err == nil {
		err = fmt.Errorf("%d of %d files were not imported; mend them and import the folder again", failures, len(results))
	}
	return errors.Join(e.showTrials(trials), err)
}

func (c *importCommand) importAll(e *env, options storage.ImportOptions) ([]storage.Imported, error) {
	library, err := e.library()
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(c.Files[0]); err != nil || !info.IsDir() || len(c.Files) > 1 {
		if c.Pattern != "" {
			return nil, usageError{errors.New("--pattern goes with one folder; for files, give --patient CODE")}
		}
		return library.Import(e.ctx, c.Files, options)
	}
	files, err := storage.ListFolder(e.ctx, c.Files[0], c.Pattern)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no recordings; choose a folder of .lvm, .csv or .xlsx files", c.Files[0])
	}
	tenths := 0
	options.Progress = func(fraction float64) {
		if now := int(fraction * 10); now > tenths && len(files) >= 20 {
			tenths = now
			e.say(fmt.Sprintf("%d%% of %d files", 10*tenths, len(files)))
		}
	}
	return library.ImportFolder(e.ctx, files, options)
}
