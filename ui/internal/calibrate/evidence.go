package calibrate

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/report"
)

// evidence shows a calibration's figures beside the plots of a check, which may be nil.
func evidence(
	s *session.Session, record crutchlab.CalibrationRecord, check *calibration.Check,
	history []crutchlab.CalibrationRecord,
) fyne.CanvasObject {
	own, second := calibration.DescribeResiduals(record.Residuals)
	list, headline := container.NewVBox(), []fyne.CanvasObject{}
	for _, f := range own[:min(2, len(own))] {
		headline = append(headline, number(f))
	}
	if len(headline) > 0 {
		list.Add(look.Fields(headline...))
	}
	section := func(title string, figures []calibration.Figure) {
		if len(figures) > 0 && title != "" {
			list.Add(look.Inset(4, 0, look.Heading(title)))
		}
		for _, f := range figures {
			list.Add(columns{1.4, 1}.row(look.NewText, f.Label, f.Text()))
		}
	}
	rest := own[len(headline):]
	first, more := min(2, len(rest)), ""
	section("", rest[:first])
	if check != nil && len(check.Loads) > 0 {
		list.Add(loadTable(check))
		more = "Agreement"
	}
	section(more, rest[first:])
	section("On a second recording", second)
	previous, drift := calibration.DriftSincePrevious(history, record)
	section("Drift since "+day(previous.Date), drift)
	list.Add(look.Inset(4, 0, look.Heading("Result")))
	for _, row := range calibration.Describe(record.Result) {
		list.Add(look.Field(row[0], columns{1}.row(look.NewText, row[1])))
	}
	side := look.Width(370, look.Card("", container.NewVScroll(list)))
	padding := layout.NewCustomPaddedLayout(-look.Gap/3, -look.Gap/3, look.Gap*2/3, 0)
	return container.NewBorder(nil, nil, side, nil, container.New(padding, plots(s, record, check)))
}

func loadTable(check *calibration.Check) fyne.CanvasObject {
	widths := columns{1, 1.2, 1.1}
	header, rows := wording.LoadTable(check)
	table := container.NewVBox(look.Inset(4, 0, look.Heading("Loads")),
		widths.row(look.Caption, header[0], header[2], header[3]))
	for _, row := range rows {
		table.Add(widths.row(look.NewText, row[0], row[2], row[3]))
	}
	return table
}

func plots(s *session.Session, record crutchlab.CalibrationRecord, check *calibration.Check) fyne.CanvasObject {
	if check == nil {
		return look.Empty(nil, "Nothing to plot", "This calibration rests on no series of loads or poses.")
	}
	var cards []fyne.CanvasObject
	for _, f := range figure.CalibrationPlots(record.Result, check) {
		c := chart.New(s)
		c.Name, f.Title = f.Title, ""
		c.SetFigure(f)
		cards = append(cards, look.Card(c.Name, c))
	}
	rows := container.NewGridWithColumns(1)
	for row := range slices.Chunk(cards, max(1, len(cards)/2)) {
		rows.Add(look.Inset(look.Gap/3, 0, look.Fields(row...)))
	}
	return rows
}

// showStored opens a calibration of the history.
func (c *Screen) showStored(id int64, history []crutchlab.CalibrationRecord) {
	s := c.session
	type stored struct {
		record   crutchlab.CalibrationRecord
		check    *calibration.Check
		warnings []string
	}
	session.Run(s, "Opening", func(context.Context, session.Progress) (found stored, err error) {
		found.record, err = s.Library.CalibrationRecord(id)
		found.check, _ = calibration.Review(found.record) // without raw data there are still the figures
		found.warnings = wording.FitWarnings(found.record, history)
		return found, err
	}, func(found stored) {
		record := found.record
		p := plan{tip: c.overview.tip, origin: fromFiles, leave: c.home}
		p.procedure, _ = calibration.FindProcedure(record.Procedure)
		p.procedure.Sensor = record.Sensor
		about := []string{p.procedure.Name, record.Tip, dayAndTime(record.Date), record.Operator, record.Equipment}
		actions := []fyne.CanvasObject{look.NewButton("Back", theme.NavigateBackIcon(), c.home)}
		if readings, typed := calibration.ReadingsOf(record); typed {
			p.options.Line = record.Result.Force != nil && len(record.Result.Force.Points) == 2
			actions = append(actions, look.NewButton("Edit the points…", theme.DocumentCreateIcon(), func() {
				c.showPoints(p, gathered{}, verdict{readings: readings, points: readings.Points()})
			}))
		}
		use := look.NewButton("Withdraw", theme.CancelIcon(), func() { c.withdraw(id, true) })
		if !record.Withdrawn.IsZero() {
			about = append(about, "withdrawn on "+day(record.Withdrawn))
			use = look.NewButton("Reinstate", theme.ContentUndoIcon(), func() { c.withdraw(id, false) })
		}
		actions = append(actions, use,
			look.Primary("Certificate…", theme.DocumentPrintIcon(), func() { saveCertificate(s, record) }))
		line := words.Dotted(about...)
		top := look.Column(columns{1}.row(look.NewText, line),
			look.NewNotice(look.Warning, strings.Join(found.warnings, " ")))
		body := look.Split(top, evidence(s, record, found.check, history), nil)
		c.show(look.Page(calibration.SensorName(record.Sensor), body, actions...))
	})
}

func paper(s *session.Session) report.Paper {
	if s.Preferences().LetterPaper {
		return report.Letter
	}
	return report.A4
}

// fileName drops the brackets of "Tip (left)", which would become underscores.
func fileName(name string) string {
	return filename.Safe(strings.NewReplacer("(", "", ")", "").Replace(name))
}

// savePDF asks where, writes in the background, and hands say a sentence when it is done.
func savePDF(
	s *session.Session, title, name string, write func(path string, paper report.Paper) error, say func(string),
) {
	size := paper(s)
	s.PickSave(title, fileName(name)+".pdf", nil, func(path string) {
		session.Run(s, "Printing", func(context.Context, session.Progress) (string, error) {
			return path, write(path, size)
		}, func(path string) { say("Saved as " + path + ".") })
	})
}

func saveCertificate(s *session.Session, record crutchlab.CalibrationRecord) {
	name := fmt.Sprintf("%s %s %s", record.Tip, record.Sensor, record.Date.Local().Format("2006-01-02"))
	savePDF(s, "Save the certificate", name, func(path string, paper report.Paper) error {
		history, err := s.Library.Calibrations(record.Tip)
		if err != nil {
			return err
		}
		return report.WriteCertificate(path, paper, record, history)
	}, func(text string) { s.Announce(look.Success, text) })
}
