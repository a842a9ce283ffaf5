package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

func (o *overview) historyTable() fyne.CanvasObject {
	if len(o.history) == 0 {
		return look.Empty(theme.HistoryIcon(), "No calibrations yet", "Choose a sensor above. Each calibration is kept here with its date, operator and raw data.")
	}
	widths := columns{1.3, 2, 2.3, 1, 1, 1.7, 0.6}
	rows := container.NewVBox()
	for _, record := range slices.Backward(o.history) {
		procedure, _ := calibration.FindProcedure(record.Procedure)
		residual, changes := look.Unknown, []string{}
		if figures, _ := calibration.DescribeResiduals(record.Residuals); len(figures) > 0 {
			residual = figures[0].Text()
		}
		_, drift := calibration.DriftSincePrevious(o.history, record)
		for _, f := range drift {
			changes = append(changes, f.Text())
		}
		row := widths.row(look.NewText, record.Date.Local().Format("2 Jan 2006 15:04"), calibration.SensorName(record.Sensor), procedure.Name,
			cmp.Or(record.Operator, look.Unknown), residual, cmp.Or(strings.Join(changes, ", "), "First of its kind"))
		row.Add(look.Quiet("View", nil, func() { o.screen.showStored(record.ID, o.history) }))
		rows.Add(widget.NewSeparator())
		rows.Add(row)
	}
	header := widths.row(look.Caption, "Date", "Sensor", "Procedure", "Operator", "Error", "Drift since the one before", "")
	return container.NewBorder(header, nil, nil, nil, container.NewVScroll(rows))
}

// columns lays cells side by side in these proportions, each centred in height.
type columns []float32

func (c columns) row(style func(string) *look.Text, cells ...string) *fyne.Container {
	row := container.New(c)
	for _, cell := range cells {
		text := style(cell)
		text.Shrink = true
		row.Add(text)
	}
	return row
}

func (c columns) MinSize(cells []fyne.CanvasObject) (size fyne.Size) {
	for _, cell := range cells {
		size.Height = max(size.Height, cell.MinSize().Height)
	}
	return size
}

func (c columns) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	var total, x float32
	for _, share := range c {
		total += share
	}
	for i, cell := range cells {
		width, height := size.Width*c[i]/total, cell.MinSize().Height
		cell.Move(fyne.NewPos(x, (size.Height-height)/2))
		cell.Resize(fyne.NewSize(width-look.Gap/2, height))
		x += width
	}
}

// fileName keeps a tip's name from leading out of the folder.
func fileName(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-")
}

func (o *overview) exportFile() {
	s, name := o.screen.session, o.tip.name
	s.PickSave("Export the calibrations of "+name, fileName(name+" calibrations")+".json", nil, func(path string) {
		session.Run(s, "Exporting", func(context.Context, session.Progress) (string, error) {
			return path, s.Library.ExportCalibrations(path, name)
		}, func(path string) { s.Announce(look.Success, "The calibrations were written to "+path+".") })
	})
}

func (o *overview) importFile() {
	s := o.screen.session
	s.PickFile("Import calibrations", []string{".json"}, func(path string) {
		session.Run(s, "Importing", func(context.Context, session.Progress) ([]crutchlab.CalibrationRecord, error) {
			defer s.Recorder.ReloadCalibration()
			return s.Library.ImportCalibrations(path)
		}, func(records []crutchlab.CalibrationRecord) {
			o.wanted = records[0].Tip
			s.LibraryChanged()
			s.Announce(look.Success, fmt.Sprintf("Imported %s of %s. The latest of each sensor applies; stored trials have not changed.",
				words.Count(len(records), "calibration"), records[0].Tip))
		})
	})
}
