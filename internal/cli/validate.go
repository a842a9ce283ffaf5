package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/wording"
	"crutchlab/processing/validation"
	"crutchlab/ui/report"
)

type validateCommand struct {
	Source    string   `arg:"" help:"A file or a trial's id."`
	Reference string   `placeholder:"FILE" help:"Angles, quaternions, markers, rigid bodies or force plates."`
	Distance  float64  `placeholder:"M" help:"The length of the whole walk by tape, in metres."`
	Markers   []string `placeholder:"A,B,C" help:"Three on the crutch, or a rigid body (default: the best of a few)."`
	Shaft     []string `placeholder:"A,B" help:"Two markers along the shaft (default: two in line with the tip)."`
	Shift     *float64 `placeholder:"S" help:"A lone force plate's clock less the trial's (default: by the loadings)."`
	Site      string   `placeholder:"SITE" help:"Which of two crutches, such as left."`

	Set   map[string]float64 `mapsep:"," placeholder:"NAME=VALUE" help:"Set a published method's parameter."`
	Sweep []string           `sep:"none" placeholder:"NAME=FROM:TO:COUNT" help:"Vary one. Repeat it for a surface."`

	Output   string `short:"o" placeholder:"OUT.pdf" help:"Also print the errors and their plots."`
	SaveTilt string `placeholder:"TIP" help:"File the IMU's tilt against the shaft in this tip's history."`
	referenceRateFlag
	signatureFlags
	profileFlag
}

func (c *validateCommand) options() (validation.Options, error) {
	options := validation.Options{
		Markers: c.Markers, Site: c.Site, Shaft: c.Shaft, DistanceM: c.Distance, TimeShiftS: c.Shift, Parameters: c.Set,
	}
	if c.Reference == "" && c.Distance == 0 {
		return options, errors.New("there is nothing to compare with; give --reference FILE, --distance M, or both")
	}
	for _, text := range c.Sweep {
		r, err := validation.ParseRange(text)
		if err != nil {
			return options, err
		}
		options.Sweep = append(options.Sweep, r)
	}
	return options, errors.Join(options.Validate(), crutchlab.Profile{RateHz: c.ReferenceRate}.Validate())
}

func (c *validateCommand) Run(e *env) error {
	options, err := c.options()
	if err != nil {
		return usageError{err}
	}
	if err := app.RefuseOverwrite(c.Output, c.Source, c.Reference); err != nil {
		return err
	}
	s, err := e.open(c.Source, c.Profile)
	if err != nil {
		return err
	}
	reference, against := crutchlab.Recording{}, "a tape"
	if c.Reference != "" {
		against = filepath.Base(c.Reference)
		if reference, err = e.openBench(c.Reference, crutchlab.Profile{RateHz: c.ReferenceRate}); err != nil {
			return err
		}
	}
	v, err := validation.Validate(e.ctx, s.recording, reference, options)
	if err != nil {
		return fmt.Errorf("%s against %s: %w", s.name, against, err)
	}
	if c.Output != "" {
		subject := app.ValidationSubject(filepath.Base(s.name), s.recording, v, against)
		if err := report.WriteValidation(c.Output, report.A4, subject, v); err != nil {
			return err
		}
		e.say("Wrote " + c.Output)
	}
	if c.SaveTilt != "" {
		n, err := app.TiltCalibration(s.recording, v)
		if err != nil {
			return err
		}
		n.Tip, n.Operator, n.Replace = c.SaveTilt, c.Operator, c.Replace
		n.Equipment = cmp.Or(c.Equipment, n.Equipment)
		if err := e.saveCalibration(n); err != nil {
			return err
		}
	}
	return show(e, v, func(t *table) { t.validation(v) })
}

func (t *table) validation(v *validation.Result) {
	tables := append(wording.Overall(v), wording.Details(v)...)
	if v.Sweep != nil {
		tables = append(tables, wording.SweepTable(v.Sweep))
	}
	t.row(v.Summary())
	for _, part := range tables {
		t.row()
		t.row(part.Title)
		for _, row := range append([][]string{part.Header}, part.Rows...) {
			t.row(row...)
		}
	}
	if v.Sweep != nil {
		t.row(wording.SweepSummary(v.Sweep))
	}
	t.warnings(v.Warnings)
}
