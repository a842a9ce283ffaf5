package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
)

type enterCommand struct {
	Patient string `required:"" placeholder:"CODE" help:"The patient's code; an unknown one creates the patient."`
	Date    string `placeholder:"DATE" help:"The day of the test, such as 2026-02-02 (default: today)."`
	Seconds string `xor:"result" placeholder:"S" help:"The time, in a test over a distance."`
	Metres  string `xor:"result" aliases:"meters" placeholder:"M" help:"The distance, in a test against the clock."`
	testFlags
	Aid      string `placeholder:"TEXT" help:"What the patient walked with, such as cane."`
	Hand     string `enum:",left,right,both" default:"" placeholder:"SIDE" help:"In which hand: left, right or both."`
	Crutches int    `enum:"0,1,2" default:"0" placeholder:"N" help:"The number of crutches: 1 or 2."`
	EDSS     string `name:"edss" placeholder:"SCORE" help:"The day's EDSS."`
	Notes    string `placeholder:"TEXT" help:"Notes on the trial."`
}

func (c *enterCommand) Run(e *env) error {
	t, result, err := c.read(e)
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if t, err = lab.Enter(t, result); errors.Is(err, app.ErrFuture) {
		return usageError{err}
	} else if err != nil {
		return err
	}
	return show(e, t, func(out *table) { out.trials(t) })
}

func (c *enterCommand) read(e *env) (t crutchlab.Trial, result app.Result, err error) {
	if c.Test == "" || c.Seconds == "" && c.Metres == "" {
		return t, result, usageError{errors.New("give the test with --test, and its result with --seconds or --metres")}
	}
	t = crutchlab.Trial{
		Patient: c.Patient, Notes: c.Notes, Visit: crutchlab.Visit{Aid: c.Aid, Side: c.Hand, Crutches: c.Crutches},
	}
	if t.Test, err = e.test(c.testFlags); err != nil {
		return t, result, err
	}
	var dateErr, edssErr, secondsErr, metresErr error
	if c.Date != "" {
		t.Started, dateErr = app.ParseDate(c.Date)
	}
	t.Visit.EDSS, _, edssErr = storage.ParseEDSS(c.EDSS)
	result.Seconds, secondsErr = parseDecimal(c.Seconds)
	result.Metres, metresErr = parseDecimal(c.Metres)
	if err := cmp.Or(dateErr, edssErr, secondsErr, metresErr, result.Check(t.Test)); err != nil {
		return t, result, usageError{err}
	}
	return t, result, nil
}

// parseDecimal takes a decimal point or comma. Empty text is 0.
func parseDecimal(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.Replace(cmp.Or(text, "0"), ",", ".", 1), 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number; give one such as 11.4", text)
	}
	return value, nil
}
