package calibrate

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/report"
)

// evidence shows a calibration's figures beside the plots of a check, which may be nil.
func evidence(s *session.Session, record crutchlab.CalibrationRecord, check *calibration.Check, history []crutchlab.CalibrationRecord) fyne.CanvasObject {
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
			list.Add(columns{1, 1}.row(look.NewText, f.Label, f.Text()))
		}
	}
	section("", own[len(headline):])
	section("On a second recording", second)
	previous, drift := calibration.DriftSincePrevious(history, record)
	section("Drift since "+day(previous.Date), drift)
	list.Add(look.Inset(4, 0, look.Heading("Result")))
	for _, row := range calibration.Describe(record.Result) {
		list.Add(look.Field(row[0], columns{1}.row(look.NewText, row[1])))
	}
	side := look.Width(370, look.Card("", container.NewVScroll(list)))
	return container.NewBorder(nil, nil, side, nil, container.New(layout.NewCustomPaddedLayout(-look.Gap/3, -look.Gap/3, look.Gap*2/3, 0), plots(s, record, check)))
}

func plots(s *session.Session, record crutchlab.CalibrationRecord, check *calibration.Check) fyne.CanvasObject {
	if check == nil {
		return look.Empty(nil, "Nothing to plot", "This calibration was stored without its raw data.")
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
		record crutchlab.CalibrationRecord
		check  *calibration.Check
	}
	session.Run(s, "Opening", func(context.Context, session.Progress) (found stored, err error) {
		found.record, err = s.Library.CalibrationRecord(id)
		found.check, _ = calibration.Review(found.record) // without raw data there are still the figures
		return found, err
	}, func(found stored) {
		record := found.record
		procedure, _ := calibration.FindProcedure(record.Procedure)
		about := columns{1}.row(look.NewText, fmt.Sprintf("%s · %s · %s", record.Tip, record.Date.Local().Format("2 Jan 2006, 15:04"), record.Operator))
		c.show(look.Page(calibration.SensorName(record.Sensor)+": "+lowerFirst(procedure.Name), look.Split(about, evidence(s, record, found.check, history), nil),
			look.NewButton("Back", theme.NavigateBackIcon(), c.home),
			look.Primary("Certificate…", theme.DocumentPrintIcon(), func() { saveCertificate(s, record) })))
	})
}

func paper(s *session.Session) report.Paper {
	if s.Preferences().LetterPaper {
		return report.Letter
	}
	return report.A4
}

// savePDF asks where, writes in the background and says when it is done.
func savePDF(s *session.Session, title, name string, write func(path string, paper report.Paper) error) {
	size := paper(s)
	s.PickSave(title, fileName(name)+".pdf", nil, func(path string) {
		session.Run(s, "Printing", func(context.Context, session.Progress) (string, error) { return path, write(path, size) },
			func(path string) { s.Announce(look.Success, "Saved as "+path+".") })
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
	})
}
