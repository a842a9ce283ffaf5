package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/processing/calibration"
	"crutchlab/storage"
	"crutchlab/ui/report"
)

type calibrateCommand struct {
	Sensor          string   `arg:"" enum:"force,inclinometer,imu,magnetometer" help:"One of ${enum}."`
	Files           []string `arg:"" name:"file" help:"Recordings of the raw sensor: files, or trials' ids."`
	Reference       []string `sep:"none" placeholder:"FILE" help:"A force plate's or goniometer's recording, on its own clock. Repeat it to give one for each file."`
	ReferenceColumn string   `placeholder:"NAME" help:"The column of true values (default: reference)."`
	Gravity         *float64 `placeholder:"G" help:"The local gravity in m/s² (default: 9.80665)."`
	Rate            float64  `placeholder:"HZ" help:"The sampling rate of files that have no time column."`
	Site            string   `placeholder:"SITE" help:"Which of several tips, such as left."`
	Roll            bool     `help:"Calibrate the inclinometer's roll rather than its pitch."`
	Check           string   `placeholder:"FILE" help:"A second recording to check the fit on."`
	CheckReference  string   `placeholder:"FILE" help:"The second recording's reference."`
	Save            string   `placeholder:"TIP" help:"File the fit in this tip's history, so that it applies from now on."`
	Operator        string   `placeholder:"NAME" help:"Who calibrated, for the history and the certificate."`
	Certificate     string   `placeholder:"OUT.pdf" help:"Also print a one-page certificate."`
	profileFlag
}

func (c *calibrateCommand) Run(e *env) error {
	options, err := c.options()
	if err != nil {
		return usageError{err}
	}
	if err := keepApart(c.Certificate, slices.Concat(c.Files, c.Reference, []string{c.Check, c.CheckReference})...); err != nil {
		return err
	}
	recordings, err := c.read(e, c.Files, c.Reference, &options)
	if err != nil {
		return err
	}
	fit, err := calibration.Calibrate(crutchlab.Sensor(c.Sensor), recordings, options)
	if err != nil {
		return fmt.Errorf("%s: %w", strings.Join(c.Files, ", "), err)
	}
	if err := c.check(e, fit, options); err != nil {
		return err
	}
	if err := c.keep(e, fit); err != nil {
		return err
	}
	return show(e, fit, func(t *table) { t.calibration(fit) })
}

func (c *calibrateCommand) options() (calibration.Options, error) {
	options := calibration.Options{ReferenceColumn: c.ReferenceColumn, Site: c.Site, Roll: c.Roll}
	if c.Gravity != nil {
		options.GravityMS2 = *c.Gravity
	}
	switch {
	case c.Gravity != nil && *c.Gravity == 0:
		return options, errors.New("gravity is given as 0; give it in m/s², or leave it out")
	case !(c.Rate >= 0 && c.Rate <= 1e6):
		return options, fmt.Errorf("the rate is %g Hz; give the samples a second", c.Rate)
	case c.CheckReference != "" && c.Check == "":
		return options, errors.New("--check-reference belongs to a second recording; give that with --check")
	}
	return options, options.Validate()
}

// read opens the recordings, and puts their references in the options.
func (c *calibrateCommand) read(e *env, names, references []string, options *calibration.Options) ([]crutchlab.Recording, error) {
	profile, err := e.profile(c.Profile)
	if err != nil {
		return nil, err
	}
	if c.Rate > 0 {
		profile.RateHz = c.Rate
	}
	options.References = nil
	for _, name := range references {
		reference, err := e.openBench(name, crutchlab.Profile{})
		if err != nil {
			return nil, err
		}
		options.References = append(options.References, reference)
	}
	var recordings []crutchlab.Recording
	for _, name := range names {
		rec, err := e.openBench(name, profile)
		if err != nil {
			return nil, err
		}
		recordings = append(recordings, rec)
	}
	return recordings, nil
}

func (e *env) openBench(name string, profile crutchlab.Profile) (crutchlab.Recording, error) {
	if id, stored := trialID(name); stored {
		s, err := e.openTrial(id)
		return s.recording, err
	}
	rec, err := storage.ReadBench(e.ctx, name, profile)
	e.warn(name, rec.Warnings)
	return rec, err
}

func (c *calibrateCommand) check(e *env, fit *calibration.Fit, options calibration.Options) error {
	if c.Check == "" {
		return nil
	}
	var references []string
	if c.CheckReference != "" {
		references = append(references, c.CheckReference)
	}
	second, err := c.read(e, []string{c.Check}, references, &options)
	if err != nil {
		return err
	}
	if _, err := fit.Check(second, options); err != nil {
		return fmt.Errorf("%s: %w", c.Check, err)
	}
	return nil
}

// keep prints the certificate before it files the fit, so that a failure changes nothing.
func (c *calibrateCommand) keep(e *env, fit *calibration.Fit) error {
	record := fit.Signed(c.Save, c.Operator, time.Now())
	if c.Save == "" {
		return c.certify(e, record, nil)
	}
	library, err := e.library()
	if err != nil {
		return err
	}
	history, err := library.Calibrations(record.Tip)
	if err != nil {
		return err
	}
	if err := c.certify(e, record, history); err != nil {
		return err
	}
	if _, err := library.AddCalibration(record); err != nil {
		return err
	}
	e.say(fmt.Sprintf("Filed under the tip %q. Stored trials have not changed.", record.Tip))
	return nil
}

func (c *calibrateCommand) certify(e *env, record crutchlab.CalibrationRecord, history []crutchlab.CalibrationRecord) error {
	if c.Certificate == "" {
		return nil
	}
	if err := report.WriteCertificate(c.Certificate, report.A4, record, history); err != nil {
		return err
	}
	e.say("Wrote " + c.Certificate)
	return nil
}

func (t *table) calibration(fit *calibration.Fit) {
	procedure, _ := calibration.FindProcedure(fit.Record.Procedure)
	t.row(calibration.SensorName(fit.Record.Sensor) + ": " + procedure.Name)
	t.row()
	for _, row := range calibration.Describe(fit.Record.Result) {
		t.row(row[0], row[1])
	}
	own, second := calibration.DescribeResiduals(fit.Record.Residuals)
	for i, figures := range [][]calibration.Figure{own, second} {
		if len(figures) > 0 {
			t.row()
			t.row([]string{"On its own data", "On the second recording"}[i])
		}
		for _, figure := range figures {
			t.row("  "+figure.Label, figure.Text())
		}
	}
	t.warnings(fit.Warnings)
}
