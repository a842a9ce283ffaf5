package calibrate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/wording"
	"crutchlab/processing/gait"
	"crutchlab/processing/validation"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/report"
)

// showResult shows a validation's tables, and a tab for each plot that it has.
func (c trialCheck) showResult(v *validation.Result) {
	s, subject := c.session, app.ValidationSubject(c.name, c.walk, v, c.against)
	tabs := look.NewTabs()
	tabs.Append("Errors", overallErrors(v))
	angles, misses, cycles := figure.ValidationPlots(v)
	names := []string{"Each cycle", "Angles", "Over time", "Strides and contacts", "Baselines", "Angular rate"}
	for i, f := range []figure.Figure{
		cycles, angles, misses, figure.ContactPlot(v), figure.BaselinePlot(v), figure.RatePlot(v),
	} {
		if len(f.Panels) > 0 {
			tabs.Append(names[i], plotOf(s, names[i], f))
		}
	}
	if v.Sweep != nil {
		tabs.Append("Sweep", errorSurface(s, v.Sweep))
		tabs.Select(tabs.Len() - 1)
	}
	var dialog *session.Dialog
	dismiss := func() { dialog.Close() }
	var buttons []fyne.CanvasObject
	if n, err := app.TiltCalibration(c.walk, v); err == nil && v.Shaft.Counted {
		buttons = append(buttons, look.NewButton("Save the tilt…", theme.DocumentSaveIcon(), func() {
			showSave(s, n, tip{device: -1}, func(string, func()) { dismiss() })
		}))
	}
	buttons = append(buttons,
		look.NewButton("Set or sweep parameters…", theme.SettingsIcon(), func() { c.askParameters(dismiss) }),
		look.NewButton("Save as PDF…", theme.DocumentPrintIcon(), func() {
			savePDF(s, "Save the validation", "Validation of "+c.name, func(path string, paper report.Paper) error {
				return report.WriteValidation(path, paper, subject, v)
			}, func(text string) { s.Inform("The validation is saved", text) }) // a banner would lie under the dialog
		}), look.Primary("Close", nil, dismiss))
	content := look.AtLeast(fyne.NewSize(0, 540), tabs.Container)
	if tabs.Len() == 1 { // a tape gives one small table
		content = look.AtLeast(fyne.NewSize(0, 200), overallErrors(v))
	}
	dialog = s.ShowDialog("Validation: "+subject, 1180, content, buttons...)
}

func plotOf(s *session.Session, name string, f figure.Figure) fyne.CanvasObject {
	plot := chart.New(s)
	plot.Name = name
	plot.SetFigure(f)
	return plot
}

func overallErrors(v *validation.Result) fyne.CanvasObject {
	side := container.NewVBox(look.Flush(look.Paragraph(v.Summary())))
	if v.Simulated {
		side.Add(look.NewNotice(look.Info, "Simulated data: this says nothing about a real crutch."))
	}
	for _, w := range v.Warnings {
		level := look.Warning
		if w.Severity == crutchlab.Note {
			level = look.Info
		}
		side.Add(look.NewNotice(level, w.Message))
	}
	tables := look.Column()
	for _, t := range wording.Overall(v) {
		widths := append(columns{1.3}, slices.Repeat(columns{1}, len(t.Header)-1)...)
		rows := container.NewVBox(look.Heading(t.Title), widths.row(look.Caption, t.Header...))
		for _, row := range t.Rows {
			rows.Add(widths.row(look.NewText, row...))
		}
		tables.Add(rows)
	}
	return look.Inset(look.Gap/2, 0, beside(340, container.NewVScroll(side),
		container.NewVScroll(look.Inset(0, look.Gap/2, tables))))
}

// errorSurface shades each cell of a sweep's table by the rank of its error, beside the curves.
func errorSurface(s *session.Session, sweep *validation.Sweep) fyne.CanvasObject {
	const darkest, cellWidth = 0x90, 62
	t := wording.SweepTable(sweep)
	grid := container.NewGridWithColumns(len(t.Header))
	grid.Add(container.NewCenter(look.Caption(sweep.Ranges[0].Parameter)))
	for _, title := range t.Header[1:] {
		grid.Add(look.Width(cellWidth, container.NewCenter(look.Caption(title))))
	}
	for r, row := range t.Rows {
		grid.Add(container.NewCenter(look.Caption(row[0])))
		for k, cell := range row[1:] {
			own, better := sweep.Points[k*len(t.Rows)+r].Error, 0
			for _, p := range sweep.Points {
				if p.Error < own {
					better++
				}
			}
			shade := look.NewSurface(theme.ColorNameWarning)
			shade.Alpha = uint8(1 + darkest*better/len(sweep.Points))
			grid.Add(container.NewStack(shade, look.Inset(6, 0, container.NewCenter(look.NewText(cell)))))
		}
	}
	top := container.NewVBox(look.Heading(t.Title), look.Flush(look.Paragraph(wording.SweepSummary(sweep))))
	if len(sweep.Ranges) > 1 {
		top.Add(look.Caption("Across: " + sweep.Ranges[1].Parameter))
	}
	table := container.NewBorder(top, nil, nil, nil, container.NewScroll(container.NewVBox(grid)))
	return look.Inset(look.Gap/2, 0, look.Fields(table, plotOf(s, "Sweep", figure.SweepPlot(sweep))))
}

// askParameters takes a value, or a range to sweep, for each parameter of the published methods.
func (c trialCheck) askParameters(dismissResult func()) {
	s, entries, widths := c.session, map[string]*look.Entry{}, columns{5, 1.2}
	var methods []fyne.CanvasObject
	for _, m := range gait.Methods() {
		rows := container.NewVBox(look.Heading(wording.MethodName(m)))
		for _, p := range m.Parameters() {
			name, label := string(m)+"."+p.Key, p.Key+": "+p.Label
			if p.Unit != "" {
				label += " (" + p.Unit + ")"
			}
			entries[name] = look.NewEntry(strconv.FormatFloat(p.Default, 'f', -1, 64))
			if value, set := c.options.Parameters[name]; set {
				entries[name].SetText(strconv.FormatFloat(value, 'f', -1, 64))
			}
			row := widths.row(look.NewText, label)
			row.Add(entries[name])
			rows.Add(row)
		}
		if len(m.Parameters()) > 0 {
			methods = append(methods, rows)
		}
	}
	form := look.Column(look.Flush(look.Paragraph("Type a value to set a parameter. To sweep one or two of a method, "+
		"type FROM:TO:COUNT, such as 0.2:0.8:4.")), look.Fields(methods...))
	var dialog *session.Dialog
	dialog = s.ShowDialog("Parameters of the published methods", 1220, form,
		look.NewButton("Cancel", nil, func() { dialog.Close() }), look.Primary("Compare again", nil, func() {
			if err := readParameters(entries, &c.options); err != nil {
				s.ShowError(err)
				return
			}
			c.compare(func() {
				dialog.Close()
				dismissResult()
			})
		}))
}

func readParameters(entries map[string]*look.Entry, options *validation.Options) error {
	options.Parameters, options.Sweep = map[string]float64{}, nil
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		text := strings.TrimSpace(entries[name].Text)
		var err error
		if strings.Contains(text, ":") {
			var r validation.Range
			r, err = validation.ParseRange(name + "=" + strings.ReplaceAll(text, ",", "."))
			options.Sweep = append(options.Sweep, r)
		} else if text != "" {
			options.Parameters[name], err = look.ParseNumber(text)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return options.Validate()
}
