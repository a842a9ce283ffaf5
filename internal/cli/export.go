package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"crutchlab/internal/app"
	"crutchlab/storage/files"
)

type exportCommand struct {
	Source string `arg:"" help:"A file or a trial's id."`
	Output string `short:"o" required:"" placeholder:"OUT" help:"The file to write."`
	Format string `enum:"csv,lvm,xlsx,fhir," default:"" placeholder:"F" help:"csv, lvm, xlsx or fhir (default: OUT's)."`
	What   string `enum:"raw,calibrated,series,cycles,steps,indicators" default:"raw" help:"One of ${enum}."`

	Anonymous bool `help:"With samples: leave out the patient's details, the examiner and notes."`
	analysisFlags
}

func (c *exportCommand) Run(e *env) error {
	request, err := c.request()
	if err != nil {
		return usageError{err}
	}
	if request.Options, err = e.options(c.analysisFlags); err != nil {
		return err
	}
	s, err := e.open(c.Source, c.Profile)
	if err != nil {
		return err
	}
	walk, warnings := app.Walk{Trial: s.trial, Recording: s.recording}, s.recording.Warnings
	var lab *app.App
	if !walk.Stored() {
		walk.Path = c.Source
	} else if lab, err = e.app(); err != nil {
		return err
	}
	if !request.Content.IsSamples() {
		if walk.Analysis, err = e.analyze(s, request.Options); err != nil {
			return err
		}
		warnings = walk.Analysis.Warnings
	}
	e.warn(s.name, warnings)
	if err := app.Export(e.ctx, lab, c.Output, walk, request); err != nil {
		return err
	}
	return e.wrote(c.Output)
}

var formatsByEnding = map[string]string{
	"": "csv", ".csv": "csv", ".txt": "csv", ".lvm": "lvm", ".xlsx": "xlsx", ".json": "fhir",
}

func (c *exportCommand) request() (app.ExportRequest, error) {
	ending := strings.ToLower(filepath.Ext(c.Output))
	format := files.Format(cmp.Or(c.Format, formatsByEnding[ending]))
	request := app.ExportRequest{Content: app.Content(c.What), Format: format, Anonymous: c.Anonymous}
	suits := slices.Contains(request.Content.Formats(), format) && (format == files.XLSX) == (ending == ".xlsx")
	switch {
	case format == "":
		return request, fmt.Errorf("no format ends in %s; end OUT in .csv, .lvm, .xlsx or .json, or give --format",
			ending)
	case !request.Content.IsSamples() && !suits:
		return request, fmt.Errorf("the %s can be written as csv or xlsx; end OUT in .csv or .xlsx to match --format",
			c.What)
	case string(format) == string(app.Observations) && c.Anonymous:
		return request, errors.New("a health record names its patient, so it cannot be anonymous; " +
			"leave out --anonymous, or use crutch table --anonymous")
	case string(format) == string(app.Observations):
		request.Content = app.Observations
	}
	return request, nil
}
