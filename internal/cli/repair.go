package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
)

type repairCommand struct {
	Trials  []int64 `arg:"" optional:"" name:"id" help:"The trials."`
	Patient string  `placeholder:"CODE" help:"All this patient's trials."`
	All     bool    `help:"Every trial in the library."`

	profileFlag
	Unit        map[string]string `placeholder:"SENSOR=UNIT" help:"The numbers' unit, such as acc=g or time=ms."`
	Mounting    string            `placeholder:"AXES" help:"Where the IMU's axes point, such as --mounting=-y,-z,+x."`
	IMUHeight   float64           `name:"imu-height" placeholder:"M" help:"The IMU's height above the tip, in metres."`
	Calibration string            `placeholder:"TIP" help:"That of a tip, latest for the trial's own, or none."`

	DryRun bool `help:"Show what would change, and change nothing."`
	Undo   bool `help:"Take back the whole of the last repair."`
}

// repaired is one trial of the command's result.
type repaired struct {
	crutchlab.Trial
	Changes []string `json:"changes"`
}

func (c *repairCommand) Run(e *env) error {
	repair, err := c.read(e)
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if c.Undo {
		trials, err := lab.UndoLastRepair()
		if err != nil {
			return err
		}
		e.say("Took back the repair of " + words.Count(len(trials), "trial") + ".")
		return e.showTrials(trials)
	}
	ids, err := c.ids(lab)
	if err != nil {
		return err
	}
	plan, err := lab.PlanRepair(e.ctx, ids, repair, e.progress("read"))
	if err != nil {
		return fmt.Errorf("%w; nothing was repaired", err)
	}
	if c.DryRun {
		e.say("Nothing was changed. This is what the repair would do without --dry-run.")
		return showRepairs(e, lab, plan)
	}
	n, _, err := lab.Repair(plan)
	switch {
	case err != nil:
		return err
	case n == 0:
		e.say("Nothing was changed: the trials are already read that way.")
	default:
		e.say(fmt.Sprintf("Repaired %s. crutch repair --undo takes that back.", words.Count(n, "trial")))
	}
	return showRepairs(e, lab, plan)
}

func (c *repairCommand) read(e *env) (app.Repair, error) {
	repair := app.Repair{
		Units: c.Unit, Mounting: crutchlab.Mounting(c.Mounting), IMUHeightM: c.IMUHeight, Calibration: c.Calibration,
	}
	if c.Profile != "" {
		profile, err := e.profile(c.Profile)
		if err != nil {
			return repair, err
		}
		repair.Profile = &profile
	}
	choices := 0
	for _, given := range []bool{len(c.Trials) > 0, c.Patient != "", c.All} {
		if given {
			choices++
		}
	}
	switch err := repair.Validate(); {
	case c.Undo && (choices > 0 || err == nil || c.DryRun):
		return repair, usageError{errors.New("--undo takes back the whole of the last repair, and goes alone")}
	case c.Undo:
	case choices != 1:
		return repair, usageError{errors.New("say which trials: their ids, or --patient CODE, or --all")}
	case err != nil:
		return repair, usageError{err}
	}
	return repair, nil
}

func (c *repairCommand) ids(lab *app.App) ([]int64, error) {
	if len(c.Trials) > 0 {
		return c.Trials, nil
	}
	return lab.Repairable(storage.Filter{Patient: c.Patient})
}

func showRepairs(e *env, lab *app.App, plan []app.TrialRepair) error {
	results := make([]repaired, len(plan))
	for i, p := range plan {
		now, err := lab.Library.Trial(p.Trial.ID)
		if err != nil {
			return err
		}
		results[i] = repaired{now, append([]string{}, p.Changes...)}
	}
	return show(e, results, func(t *table) {
		t.row("Id", "Patient", "Trial", "Change")
		for _, r := range results {
			change := cmp.Or(strings.Join(r.Changes, "; "), "none")
			t.row(strconv.FormatInt(r.ID, 10), r.Patient, strconv.Itoa(r.Number), change)
		}
	})
}
