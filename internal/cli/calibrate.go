package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/wording"
	"crutchlab/processing/calibration"
	"crutchlab/storage/files"
	"crutchlab/ui/report"
)

type calibrateCommand struct {
	Sensor string   `arg:"" enum:"force,inclinometer,imu,magnetometer,mounting" help:"One of ${enum}."`
	Files  []string `arg:"" optional:"" name:"file" help:"Recordings of the raw sensor: files, or trials' ids."`

	Reference []string `sep:"none" placeholder:"FILE" help:"True values on their own clock: one, or one for each file."`

	ReferenceColumn string   `placeholder:"NAME" help:"The column of true values (default: reference)."`
	Gravity         *float64 `placeholder:"G" help:"The local gravity in m/s² (default: 9.80665)."`
	Rate            float64  `placeholder:"HZ" help:"The sampling rate of files that have no time column."`
	Site            string   `placeholder:"SITE" help:"Which of several tips, such as left."`
	Roll            bool     `help:"Calibrate the inclinometer's roll rather than its pitch."`
	Line            bool     `help:"Allow the force curve no bend."`
	Check           string   `placeholder:"FILE" help:"A second recording to check the fit on."`
	CheckReference  string   `placeholder:"FILE" help:"The second recording's reference."`
	Certificate     string   `placeholder:"OUT.pdf" help:"Also print a certificate."`
	Save            string   `placeholder:"TIP" help:"File the fit in this tip's history. It applies from now on."`
	referenceRateFlag
	signatureFlags
	profileFlag

	Sensitivity     *float64 `placeholder:"X" help:"In place of files: a datasheet's raw units per N, degree or g."`
	GyroSensitivity float64  `placeholder:"X" help:"With it: the gyroscope's raw units per °/s."`
	Zero            float64  `placeholder:"X" help:"With it: the reading without load, upright, or at 0 g."`
	RawUnit         string   `placeholder:"UNIT" help:"With it: the unit that the tip states (default: any)."`
}

type referenceRateFlag struct {
	ReferenceRate float64 `placeholder:"HZ" help:"The sampling rate of a reference that has no time column."`
}

// signatureFlags go with a calibration that is saved.
type signatureFlags struct {
	Operator  string `placeholder:"NAME" help:"Who calibrated, for the history and the certificate."`
	Equipment string `placeholder:"TEXT" help:"The reference equipment, for the history and the certificate."`
	Replace   bool   `help:"When saving, replace another tip's profile of the same name."`
}

func (c *calibrateCommand) Run(e *env) error {
	options, err := c.options()
	if err != nil {
		return usageError{err}
	}
	inputs := slices.Concat(c.Files, c.Reference, []string{c.Check, c.CheckReference})
	if err := app.RefuseOverwrite(c.Certificate, inputs...); err != nil {
		return err
	}
	fit, err := c.fit(e, options)
	if err != nil {
		return err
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
	options := calibration.Options{ReferenceColumn: c.ReferenceColumn, Site: c.Site, Roll: c.Roll, Line: c.Line}
	if c.Gravity != nil {
		options.GravityMS2 = *c.Gravity
	}
	switch {
	case (len(c.Files) == 0) == (c.Sensitivity == nil):
		return options, errors.New("give either files to fit, or a datasheet's --sensitivity")
	case c.Sensitivity == nil && (c.Zero != 0 || c.GyroSensitivity != 0 || c.RawUnit != ""):
		return options, errors.New("--zero, --gyro-sensitivity and --raw-unit belong to --sensitivity; leave them out")
	case c.Gravity != nil && *c.Gravity == 0:
		return options, errors.New("gravity is given as 0; give it in m/s², or leave it out")
	case !(c.Rate >= 0 && c.Rate <= 1e6):
		return options, fmt.Errorf("the rate is %g Hz; give the samples a second", c.Rate)
	case crutchlab.Profile{RateHz: c.ReferenceRate}.Validate() != nil:
		return options, fmt.Errorf("the reference's rate is %g Hz; give the samples a second", c.ReferenceRate)
	case c.CheckReference != "" && c.Check == "":
		return options, errors.New("--check-reference belongs to a second recording; give that with --check")
	}
	return options, options.Validate()
}

func (c *calibrateCommand) fit(e *env, options calibration.Options) (*calibration.Fit, error) {
	sensor := crutchlab.Sensor(c.Sensor)
	if c.Sensitivity != nil {
		return calibration.Datasheet{
			RawUnit: c.RawUnit, Zero: c.Zero, Sensitivity: *c.Sensitivity,
			GyrSensitivity: c.GyroSensitivity, Roll: c.Roll,
		}.Fit(sensor, nil)
	}
	recordings, err := c.read(e, c.Files, c.Reference, &options)
	if err != nil {
		return nil, err
	}
	fit, err := calibration.Calibrate(sensor, recordings, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", strings.Join(c.Files, ", "), err)
	}
	return fit, nil
}

// read opens the recordings, and puts their references in the options.
func (c *calibrateCommand) read(
	e *env, names, references []string, options *calibration.Options,
) ([]crutchlab.Recording, error) {
	profile, err := e.profile(c.Profile)
	if err != nil {
		return nil, err
	}
	if c.Rate > 0 {
		profile.RateHz = c.Rate
	}
	options.References = nil
	for _, name := range references {
		reference, err := e.openBench(name, crutchlab.Profile{RateHz: c.ReferenceRate})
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
	rec, err := files.ReadBench(e.ctx, name, profile)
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
	profile, err := e.profile(c.Profile)
	if err != nil {
		return err
	}
	n := app.NewCalibration{
		Fit: fit, Tip: c.Save, Operator: c.Operator, Equipment: c.Equipment,
		Profile: profile, FromFiles: true, Replace: c.Replace,
	}
	if c.Save == "" {
		return c.certify(e, n.Record(), nil)
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if _, err := lab.ProfileFor(n); err != nil {
		return withReplaceAdvice(err)
	}
	history, err := lab.Library.Calibrations(n.Record().Tip)
	if err != nil {
		return err
	}
	if err := c.certify(e, n.Record(), history); err != nil {
		return err
	}
	return e.saveCalibration(n)
}

func withReplaceAdvice(err error) error {
	if errors.As(err, &app.ProfileTakenError{}) {
		return fmt.Errorf("%w; name the tip otherwise, or give --replace", err)
	}
	return err
}

func (e *env) saveCalibration(n app.NewCalibration) error {
	lab, err := e.app()
	if err != nil {
		return err
	}
	saved, err := lab.SaveCalibration(n)
	if err != nil {
		return withReplaceAdvice(err)
	}
	e.say(fmt.Sprintf("Filed under the tip %q. Stored trials have not changed.", saved.Record.Tip))
	if saved.Profile.Name != "" {
		e.say("To apply it to files or devices that name no tip, give --profile " + saved.Profile.Name)
	}
	return nil
}

func (c *calibrateCommand) certify(
	e *env, record crutchlab.CalibrationRecord, history []crutchlab.CalibrationRecord,
) error {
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
	if fit.Own != nil && len(fit.Own.Loads) > 0 {
		t.row()
		header, rows := wording.LoadTable(fit.Own)
		for _, row := range append([][]string{header}, rows...) {
			t.row(row...)
		}
	}
	t.warnings(fit.Warnings)
}
