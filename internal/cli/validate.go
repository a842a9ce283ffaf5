package cli

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/processing/validation"
	"crutchlab/ui/report"
)

type validateCommand struct {
	Source    string   `arg:"" help:"A file or a trial's id."`
	Reference string   `required:"" placeholder:"FILE" help:"Angles, quaternions, or markers in a Vicon Nexus CSV or a TRC file."`
	Markers   []string `placeholder:"A,B,C" help:"Three markers on the crutch (default: the best three of up to six)."`
	Site      string   `placeholder:"SITE" help:"Which of two crutches, such as left."`
	Output    string   `short:"o" placeholder:"OUT.pdf" help:"Also print the errors and their plots."`
	profileFlag
}

func (c *validateCommand) Run(e *env) error {
	if err := keepApart(c.Output, c.Source, c.Reference); err != nil {
		return err
	}
	s, err := e.open(c.Source, c.Profile)
	if err != nil {
		return err
	}
	reference, err := e.openBench(c.Reference, crutchlab.Profile{})
	if err != nil {
		return err
	}
	v, err := validation.Validate(e.ctx, s.recording, reference, validation.Options{Markers: c.Markers, Site: c.Site})
	if err != nil {
		return fmt.Errorf("%s against %s: %w", s.name, c.Reference, err)
	}
	if c.Output != "" {
		if err := report.WriteValidation(c.Output, report.A4, filepath.Base(s.name)+" against "+filepath.Base(c.Reference), v); err != nil {
			return err
		}
		e.say("Wrote " + c.Output)
	}
	return show(e, v, func(t *table) { t.validation(v) })
}

func (t *table) validation(v *validation.Result) {
	t.row(v.Summary())
	t.row()
	t.row("RMS error (°)", "Pitch", "Roll", "Tilt")
	header := []string{"Cycle", "Lands (s)"}
	for _, m := range v.Methods {
		t.row(string(m.Method), m.PitchRMSDeg.Text(2), m.RollRMSDeg.Text(2), m.TiltRMSDeg.Text(2))
		header = append(header, string(m.Method))
	}
	for i, cycle := range v.Methods[0].Cycles {
		if i == 0 {
			t.row()
			t.row("Pitch / roll, by cycle")
			t.row(append(header, "Notes")...)
		}
		cells := []string{strconv.Itoa(i + 1), fmt.Sprintf("%.2f", cycle.ICS)}
		for _, m := range v.Methods {
			cells = append(cells, m.Cycles[i].Text())
		}
		t.row(append(cells, strings.Trim(fmt.Sprint(cycle.Flags), "[]"))...)
	}
	t.warnings(v.Warnings)
}
