package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

func (o *overview) historyTable() fyne.CanvasObject {
	if len(o.history) == 0 {
		return look.Empty(theme.HistoryIcon(), "No calibrations yet",
			"Choose a sensor above. Each calibration is kept here with its date, operator and raw data.")
	}
	widths := columns{1.4, 2, 2.3, 1, 0.9, 1.7, 0.9, 0.6}
	rows := container.NewVBox()
	for _, record := range slices.Backward(o.history) {
		procedure, _ := calibration.FindProcedure(record.Procedure)
		residual, changes := look.Unknown, []string{}
		if figures, _ := calibration.DescribeResiduals(record.Residuals); len(figures) > 0 {
			residual = figures[0].Text()
		}
		if record.Sensor == crutchlab.SensorMounting { // its tilt is no error
			residual = look.Unknown
		}
		_, drift := calibration.DriftSincePrevious(o.history, record)
		for _, f := range drift {
			changes = append(changes, f.Text())
		}
		use := "Replaced"
		if latest, _ := calibration.Latest(o.history, record.Sensor); latest.ID == record.ID {
			use = "In use"
		} else if !record.Withdrawn.IsZero() {
			use = "Withdrawn"
		}
		change := cmp.Or(strings.Join(changes, ", "), "First of its kind")
		row := widths.row(look.NewText, dayAndTime(record.Date), calibration.SensorName(record.Sensor), procedure.Name,
			cmp.Or(record.Operator, look.Unknown), residual, change, use)
		row.Add(look.Quiet("View", nil, func() { o.screen.showStored(record.ID, o.history) }))
		rows.Add(widget.NewSeparator())
		rows.Add(row)
	}
	header := widths.row(look.Caption,
		"Date", "Sensor", "Procedure", "Operator", "Error", "Drift since the one before", "Status", "")
	return container.NewBorder(header, nil, nil, nil, container.NewVScroll(rows))
}

// beside sets a pane of some width at the left of another, which takes the rest.
func beside(width float32, side, rest fyne.CanvasObject) fyne.CanvasObject {
	gap := layout.NewCustomPaddedLayout(0, 0, look.Gap*2/3, 0)
	return look.Across(look.Width(width, side), container.New(gap, rest), nil)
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
		session.Change(s, "Importing", func(context.Context) ([]crutchlab.CalibrationRecord, error) {
			defer s.Recorder.ReloadCalibration()
			return s.Lab.ImportCalibrations(path)
		}, func(records []crutchlab.CalibrationRecord) {
			o.wanted = records[0].Tip
			o.reload()
			s.Announce(look.Success, fmt.Sprintf(
				"Imported %s of %s. The latest of each sensor applies; stored trials have not changed.",
				words.Count(len(records), "calibration"), records[0].Tip))
		})
	})
}

// withdraw takes a calibration out of use or puts it back, and offers the opposite.
func (c *Screen) withdraw(id int64, withdrawn bool) {
	s := c.session
	session.Change(s, "Saving", func(context.Context) (crutchlab.CalibrationRecord, error) {
		defer s.Recorder.ReloadCalibration()
		record, err := s.Lab.WithdrawCalibration(id, withdrawn)
		if err != nil {
			return record, err
		}
		return record, renewConnectedProfiles(s, record.Tip)
	}, func(record crutchlab.CalibrationRecord) {
		c.home()
		text := "The calibration of " + dayAndTime(record.Date) + " counts again."
		if withdrawn {
			text = "The calibration of " + dayAndTime(record.Date) + " is withdrawn. " +
				"Trials that were recorded with it keep it until they are reprocessed."
		}
		s.Announce(look.Success, text, look.NewButton("Undo", nil, func() { c.withdraw(id, !withdrawn) }))
	})
}

// renewConnectedProfiles reads a connected tip's profile again, since it holds a copy of the calibration.
func renewConnectedProfiles(s *session.Session, tipName string) error {
	for i, d := range s.Recorder.Status().Devices {
		if old := d.Device.Profile; old.Tip == tipName || old.Tip == app.DeviceOf(tipName) {
			profile, err := files.LoadProfile(s.Library.Dir(), old.Name)
			if errors.Is(err, fs.ErrNotExist) {
				continue // it came from a file of the user's own
			} else if err != nil {
				return err
			}
			if err := s.Recorder.SetProfile(i, profile); err != nil {
				return err
			}
		}
	}
	return nil
}
