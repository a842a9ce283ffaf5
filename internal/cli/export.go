package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"crutchlab/processing"
	"crutchlab/storage"
)

type exportCommand struct {
	Source string `arg:"" help:"A file or a trial's id."`
	Output string `short:"o" required:"" placeholder:"OUT" help:"The file to write."`
	Format string `enum:"csv,lvm,xlsx,fhir," default:"" placeholder:"F" help:"csv, lvm, xlsx or fhir (default: by OUT's ending)."`
	What   string `enum:"raw,calibrated,series,cycles,indicators" default:"raw" help:"One of ${enum}; the first two are samples."`
	analysisFlags
}

func (c *exportCommand) Run(e *env) error {
	options, err := e.options(c.analysisFlags)
	if err != nil {
		return err
	}
	ending := strings.ToLower(filepath.Ext(c.Output))
	formats := map[string]string{"": "csv", ".csv": "csv", ".txt": "csv", ".lvm": "lvm", ".xlsx": "xlsx", ".json": "fhir"}
	if c.Format = cmp.Or(c.Format, formats[ending]); c.Format == "" {
		return usageError{fmt.Errorf("no format ends in %s; end OUT in .csv, .lvm, .xlsx or .json, or give --format", ending)}
	}
	samples := c.What == "raw" || c.What == "calibrated"
	if !samples && (c.Format == "lvm" || c.Format == "fhir" || (c.Format == "xlsx") != (ending == ".xlsx")) {
		return usageError{fmt.Errorf("the %s can be written as csv or xlsx; end OUT in .csv or .xlsx to match --format", c.What)}
	}
	if err := keepApart(c.Output, c.Source); err != nil {
		return err
	}
	s, err := e.open(c.Source, c.Profile)
	if err != nil {
		return err
	}
	if samples && c.Format != "fhir" {
		e.warn(s.name, s.recording.Warnings)
		err = storage.Export(e.ctx, c.Output, s.recording,
			storage.ExportOptions{Format: storage.Format(c.Format), Calibrated: c.What == "calibrated", Started: s.trial.Started})
	} else {
		err = c.writeResults(e, s, options)
	}
	if err != nil {
		return err
	}
	return e.wrote(c.Output)
}

func (c *exportCommand) writeResults(e *env, s source, options processing.Options) error {
	a, err := e.analyze(s, options)
	if err != nil {
		return err
	}
	e.warn(s.name, a.Warnings)
	switch c.What {
	case "series":
		return storage.WriteTable(e.ctx, c.Output, a.Series)
	case "cycles":
		return storage.WriteSheet(e.ctx, c.Output, processing.CycleSheet(a))
	case "indicators":
		return storage.WriteSheet(e.ctx, c.Output, processing.IndicatorSheet(a))
	}
	return storage.ExportFHIR(c.Output, s.trial, a.Outcome(s.trial.Test))
}
