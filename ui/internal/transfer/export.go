package transfer

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Source is a walk as it is on show, from the library or from a file.
type Source struct {
	Name      string          // for the file, without an extension
	Trial     crutchlab.Trial // of a stored walk; with it the speed can be exported for a health record
	Started   time.Time       // may be zero
	Recording crutchlab.Recording
	Analysis  *processing.Analysis // nil offers only the samples
}

// content is one of the things that can be exported.
type content struct {
	label, explanation string
	suffix             string // of the file's name
	formats            []storage.Format
}

const fhir storage.Format = "json"

var (
	forSamples = []storage.Format{storage.CSV, storage.XLSX, storage.LVM}
	forResults = forSamples[:2]

	rawSamples  = content{"Raw samples", "Every sample as it came, with the marks, mounting and calibration. Importing it gives the same trial.", "", forSamples}
	calibrated  = content{"Calibrated samples", "Every sample in newtons, m/s² and rad/s along the crutch's axes, with the marks.", "_calibrated", forSamples}
	series      = content{"Estimated angles and path", "Pitch, roll and yaw, and the tip's position, at each instant.", "_series", forResults}
	cycles      = content{"Cycles", "A row to each cycle: its times, load, stride, lean and flags.", "_cycles", forResults}
	indicators  = content{"Indicators", "A row to each indicator, for the method and the section on show.", "_indicators", forResults}
	observation = content{"Speed and distance for a health record", "FHIR R4 Observations under the patient's code.", "_fhir", []storage.Format{fhir}}

	formatNames = map[storage.Format]string{fhir: "FHIR (JSON)", storage.CSV: "CSV", storage.XLSX: "Excel workbook", storage.LVM: "LabVIEW .lvm"}
)

// chooser asks what to export, and in which format.
type chooser struct {
	contents []content
	what     *widget.RadioGroup
	format   *look.Select
	hint     *widget.Label
	changed  func() // may be nil
}

func newChooser(contents ...content) *chooser {
	c := &chooser{contents: contents, format: look.NewSelect(nil, nil), hint: look.Paragraph("")}
	var labels []string
	for _, option := range contents {
		labels = append(labels, option.label)
	}
	c.hint.Importance = widget.LowImportance
	c.what = widget.NewRadioGroup(labels, func(string) { c.update() })
	c.what.Required = true
	c.what.SetSelected(labels[0])
	return c
}

func (c *chooser) update() {
	chosen, format := c.chosen()
	c.hint.SetText(chosen.explanation)
	c.format.Options = nil
	for _, f := range chosen.formats {
		c.format.Options = append(c.format.Options, formatNames[f])
	}
	c.format.Display(formatNames[format])
	if c.changed != nil {
		c.changed()
	}
}

// chosen falls back on a content's first format when the selected one does not suit it.
func (c *chooser) chosen() (content, storage.Format) {
	chosen := c.contents[slices.Index(c.what.Options, c.what.Selected)]
	at := slices.IndexFunc(chosen.formats, func(f storage.Format) bool { return formatNames[f] == c.format.Selected })
	return chosen, chosen.formats[max(at, 0)]
}

const exportWidth = 480

func (c *chooser) content(extra ...fyne.CanvasObject) *fyne.Container {
	const twoLines = 56
	c.hint.Resize(fyne.NewSize(exportWidth, 0))
	return look.Column(slices.Concat([]fyne.CanvasObject{c.what, look.AtLeast(fyne.NewSize(0, twoLines), c.hint), look.Field("Format", c.format)}, extra)...)
}

// Export asks what to write of one walk, and where.
func Export(s *session.Session, source Source) {
	contents := []content{rawSamples, calibrated}
	if source.Analysis != nil {
		contents = append(contents, series, cycles, indicators)
	}
	if source.Analysis != nil && source.Trial.Patient != "" {
		contents = append(contents, observation)
	}
	c := newChooser(contents...)
	var d *session.Dialog
	d = s.ShowForm("Export "+source.Name, exportWidth, c.content(), "Export…", func() error {
		chosen, format := c.chosen()
		d.Close()
		save(s, chosen, source.Name+chosen.suffix+"."+string(format), func(ctx context.Context, path string, _ session.Progress) error {
			return source.write(ctx, path, chosen)
		})
		return nil
	})
}

func (source Source) write(ctx context.Context, path string, what content) error {
	switch what.label {
	case observation.label:
		return storage.ExportFHIR(path, source.Trial, source.Analysis.Outcome(source.Trial.Test))
	case series.label:
		return storage.WriteTable(ctx, path, source.Analysis.Series)
	case cycles.label:
		return storage.WriteSheet(ctx, path, processing.CycleSheet(source.Analysis))
	case indicators.label:
		return storage.WriteSheet(ctx, path, processing.IndicatorSheet(source.Analysis))
	}
	return storage.Export(ctx, path, source.Recording, storage.ExportOptions{Calibrated: what.label == calibrated.label, Started: source.Started})
}

// save asks for a path, writes it in the background and says that it was written.
func save(s *session.Session, what content, name string, write func(context.Context, string, session.Progress) error) {
	s.PickSave(what.label, name, nil, func(path string) {
		session.Run(s, "Writing "+filepath.Base(path), func(ctx context.Context, progress session.Progress) (string, error) {
			return path, write(ctx, path, progress)
		}, func(path string) { s.Announce(look.Success, fmt.Sprintf("Saved as %s.", path)) })
	})
}
