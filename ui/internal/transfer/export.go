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
	"crutchlab/internal/app"
	"crutchlab/processing/gait"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// content is one of the things that can be exported: something of a walk, or a table of many.
type content struct {
	label, explanation string
	of                 app.Content
	table              app.TableKind
}

var (
	rawSamples = content{
		label: "Raw samples", of: app.RawSamples,
		explanation: "Every sample as it came, with the marks, calibration and visit. " +
			"Importing it gives the same trial.",
	}
	calibrated = content{
		label: "Calibrated samples", of: app.CalibratedSamples,
		explanation: "Every sample in newtons, m/s² and rad/s along the crutch's axes, with the marks.",
	}
	series = content{
		label: "Estimated angles and path", of: app.Series,
		explanation: "Pitch, roll and yaw, and the tip's position, at each instant.",
	}
	cycles = content{
		label: "Cycles", of: app.Cycles,
		explanation: "A row to each cycle: its times, load, stride, lean and flags.",
	}
	steps = content{
		label: "Steps", of: app.Steps,
		explanation: "A row to each landing of a foot: its length, width and base of support.",
	}
	indicators = content{
		label: "Indicators", of: app.Indicators,
		explanation: "A row to each indicator, for the method and the section on show.",
	}
	observation = content{
		label: "Speed and distance for a health record", of: app.Observations,
		explanation: "FHIR R4 Observations under the patient's code.",
	}
)

const fhir files.Format = "json"

var formatNames = map[files.Format]string{
	fhir: "FHIR (JSON)", files.CSV: "CSV", files.XLSX: "Excel workbook", files.LVM: "LabVIEW .lvm",
}

func (c content) formats() []files.Format {
	if c.of == app.Observations {
		return []files.Format{fhir}
	}
	return c.of.Formats()
}

// chooser asks what to export, and in which format.
type chooser struct {
	contents  []content
	what      *widget.RadioGroup
	format    *look.Select
	hint      *widget.Label
	anonymous *look.Check
}

func newChooser(contents []content) *chooser {
	c := &chooser{
		contents: contents, format: look.NewSelect(nil, nil), hint: look.Paragraph(""),
		anonymous: look.NewCheck("", nil),
	}
	var labels []string
	for _, option := range contents {
		labels = append(labels, option.label)
	}
	c.what = look.NewRadio(labels, func(string) { c.update() })
	c.what.Required = true
	c.what.SetSelected(labels[0])
	return c
}

func (c *chooser) update() {
	chosen, format := c.chosen()
	c.hint.SetText(chosen.explanation)
	c.format.Options = nil
	for _, f := range chosen.formats() {
		c.format.Options = append(c.format.Options, formatNames[f])
	}
	c.format.Display(formatNames[format])
	c.anonymous.SetText("Leave out the patient's details and notes")
	if chosen.table != "" {
		c.anonymous.SetText("Leave out names, codes and dates")
	}
	applies := chosen.table != "" || chosen.of.IsSamples()
	c.anonymous.SetChecked(c.anonymous.Checked && applies)
	look.SetEnabled(c.anonymous, applies)
}

// chosen falls back on a content's first format when the selected one does not suit it.
func (c *chooser) chosen() (content, files.Format) {
	chosen := c.contents[slices.Index(c.what.Options, c.what.Selected)]
	at := slices.IndexFunc(chosen.formats(), func(f files.Format) bool { return formatNames[f] == c.format.Selected })
	return chosen, chosen.formats()[max(at, 0)]
}

// show asks, and passes on the answers once the dialog is closed.
func (c *chooser) show(s *session.Session, title string, chosen func(content, app.ExportRequest)) {
	const width, twoLines = 480, 56
	c.hint.Resize(fyne.NewSize(width, 0))
	form := look.Column(
		c.what,
		look.AtLeast(fyne.NewSize(0, twoLines), look.Flush(c.hint)),
		look.Field("Format", c.format),
		c.anonymous,
	)
	var d *session.Dialog
	d = s.ShowForm(title, width, form, "Export…", func() error {
		what, format := c.chosen()
		d.Close()
		chosen(what, app.ExportRequest{Content: what.of, Format: format, Anonymous: c.anonymous.Checked})
		return nil
	})
}

// Source is a walk as it is on show, from the library or from a file.
type Source struct {
	Name      string // for the file, without an extension
	Path      string // of a walk that is a file
	Trial     crutchlab.Trial
	Started   time.Time // may be zero
	Recording crutchlab.Recording
	Analysis  *gait.Analysis // nil offers only the samples
	Options   gait.Options   // of the analysis
}

// Export asks what to write of one walk, and where.
func Export(s *session.Session, source Source) {
	walk := app.Walk{Trial: source.Trial, Path: source.Path, Recording: source.Recording, Analysis: source.Analysis}
	walk.Trial.Started = source.Started
	contents := []content{rawSamples, calibrated}
	if walk.Analysis != nil {
		contents = append(contents, series, cycles, indicators)
	}
	if walk.Analysis != nil && len(walk.Analysis.Steps) > 0 {
		contents = append(contents, steps)
	}
	if walk.Analysis != nil && walk.Trial.Patient != "" {
		contents = append(contents, observation)
	}
	newChooser(contents).show(s, "Export "+walk.Name(), func(chosen content, request app.ExportRequest) {
		name := fmt.Sprintf("%s_%s.%s", source.Name, chosen.of, request.Format)
		if chosen.of == app.RawSamples {
			name = fmt.Sprintf("%s.%s", source.Name, request.Format)
		}
		request.Format, request.Options = "", source.Options // the name that is typed decides the format
		save(s, chosen, name, func(ctx context.Context, path string, _ session.Progress) error {
			return app.Export(ctx, s.Lab, path, walk, request)
		})
	})
}

// save asks for a path, writes it in the background and says that it was written.
func save(s *session.Session, what content, name string, write func(context.Context, string, session.Progress) error) {
	s.PickSave(what.label, name, nil, func(path string) {
		title := "Writing " + filepath.Base(path)
		session.Run(s, title, func(ctx context.Context, progress session.Progress) (string, error) {
			return path, write(ctx, path, progress)
		}, func(path string) { s.Announce(look.Success, fmt.Sprintf("Saved as %s.", path)) })
	})
}
