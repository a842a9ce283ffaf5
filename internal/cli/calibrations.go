package cli

import (
	"fmt"
	"strconv"
	"time"

	"crutchlab"
	"crutchlab/processing/calibration"
)

type calibrationsCommand struct {
	Tip       string `arg:"" optional:"" help:"One tip (default: all)."`
	Withdraw  int64  `placeholder:"ID" xor:"use" help:"Take a calibration out of use. The one before it applies again."`
	Reinstate int64  `placeholder:"ID" xor:"use" help:"Put a withdrawn calibration back into use."`
}

func (c *calibrationsCommand) Run(e *env) error {
	lab, err := e.app()
	if err != nil {
		return err
	}
	tips := []string{c.Tip}
	if id := c.Withdraw + c.Reinstate; id != 0 {
		if record, err := lab.Library.CalibrationRecord(id); err == nil && c.Tip != "" && record.Tip != c.Tip {
			return fmt.Errorf("calibration %d is of the tip %q, not of %q; check its id", id, record.Tip, c.Tip)
		}
		record, err := lab.WithdrawCalibration(id, c.Withdraw != 0)
		if err != nil {
			return err
		}
		tips[0] = record.Tip
		e.say("Stored trials keep the calibration that they were recorded with, until they are reprocessed.")
	}
	if tips[0] == "" {
		if tips, err = lab.Library.Tips(); err != nil {
			return err
		}
	}
	all := []crutchlab.CalibrationRecord{}
	for _, tip := range tips {
		history, err := lab.Library.Calibrations(tip)
		if err != nil {
			return err
		}
		all = append(all, history...)
	}
	return show(e, all, func(t *table) { t.calibrations(all) })
}

func (t *table) calibrations(records []crutchlab.CalibrationRecord) {
	if len(records) == 0 {
		t.row("There are no calibrations.")
		return
	}
	t.row("ID", "Tip", "Sensor", "Procedure", "Date", "Operator", "Note")
	for _, r := range records {
		note := ""
		if !r.Withdrawn.IsZero() {
			note = "withdrawn " + r.Withdrawn.Local().Format(time.DateOnly)
		}
		procedure, _ := calibration.FindProcedure(r.Procedure)
		t.row(strconv.FormatInt(r.ID, 10), r.Tip, string(r.Sensor), procedure.Name,
			r.Date.Local().Format(time.DateOnly), r.Operator, note)
	}
}
