package cli

import (
	"errors"
	"slices"

	"crutchlab/processing/calibration"
)

type rangersCommand struct {
	Source string  `arg:"" help:"A file or a trial's id: the shoe stepped past a box and back."`
	Box    float64 `required:"" placeholder:"M" help:"The box's length, in metres."`
	profileFlag
}

func (c *rangersCommand) Run(e *env) error {
	walk, err := e.open(c.Source, c.Profile)
	if err != nil {
		return err
	}
	checks, err := calibration.CheckRangers(e.ctx, walk.recording, c.Box)
	if err != nil {
		return err
	}
	err = show(e, checks, func(t *table) {
		for _, check := range checks {
			t.row(check.String())
		}
	})
	if err == nil && slices.ContainsFunc(checks, func(c calibration.RangerCheck) bool { return c.Problem != "" }) {
		return errors.New("a ranger failed the check")
	}
	return err
}
