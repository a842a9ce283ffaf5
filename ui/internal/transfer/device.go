package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sketch"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// DeviceRows is a connected device whose rows are to be described.
type DeviceRows struct {
	Name        string
	Base        crutchlab.Profile     // the one in force
	Calibration crutchlab.Calibration // the tip's own, for the preview
	// Rows returns the last seconds as CSV, under the header if the device sent one, and their measured rate.
	// It is called off the UI thread.
	Rows func() (csv []byte, rateHz float64)
}

// text is the rows as a file whose title gives their rate.
func (d DeviceRows) text() []byte {
	csv, rateHz := d.Rows()
	if len(csv) == 0 {
		return []byte("\n")
	}
	return slices.Concat(fmt.Appendf(nil, "# Sample rate = %.3f Hz\n", rateHz), csv)
}

const refreshEvery = time.Second

// DescribeDevice shows the editor on a device's moving rows. It saves the answers as a profile that is
// chosen by itself when the same header comes again, and passes that on.
func DescribeDevice(s *session.Session, device DeviceRows, saved func(crutchlab.Profile)) {
	e, tip := newEditor(s), look.NewEntry("Its calibrations are filed under it")
	e.device, e.source = &device, files.Source{Paths: []string{device.Name}}
	e.rate.SetPlaceHolder("Measured")
	e.name.SetPlaceHolder("As the tip's name")
	e.name.SetText(device.Base.Name)
	e.profiles.Display(cmp.Or(device.Base.Name, proposedProfile))
	tip.SetText(device.Base.Tip)
	hint := look.Hint("Take a few steps with the crutch: the proposals and the plots follow the last seconds.")
	e.show("Set up "+device.Name, look.Fields(look.Field("The tip's name", tip), look.Field(" ", look.Flush(hint))),
		"Save and use", func() error {
			name := strings.TrimSpace(tip.Text)
			if strings.TrimSpace(e.name.Text) == "" {
				e.name.SetText(name)
			}
			if e.name.Text == "" {
				return errors.New("give the tip or the profile a name")
			}
			return e.keep(func(p *crutchlab.Profile) { e.forDevice(p, name) }, func(p crutchlab.Profile) {
				e.dialog.Close()
				saved(p)
			})
		})
	stopTicks := s.Every(refreshEvery, func() {
		if !e.busy {
			e.read(e.follow)
		}
	})
	e.dialog.OnClosed = func() {
		stopTicks()
		e.stop()
	}
	s.Window.Canvas().Focus(tip)
	e.open()
}

// follow takes newer rows, and keeps the answers while the columns stay the same.
func (e *editor) follow(o opened) {
	if o.file.Header == nil {
		return
	}
	if !slices.Equal(o.file.Header, e.file.Header) {
		e.fill(o)
		return
	}
	e.file = o.file
	e.columns.follow(o.file, o.channels)
	e.guessed = !slices.Equal(e.columns.channels, o.file.Channels)
}

// forDevice completes a profile with the tip's name and the header that it is for. Without a header,
// the answers become the profile's columns.
func (e *editor) forDevice(p *crutchlab.Profile, tip string) {
	p.Tip = tip
	header := e.file.Header
	unnamed := !slices.ContainsFunc(header, func(cell string) bool { return !strings.HasPrefix(cell, "column ") })
	if unnamed || slices.Equal(header, e.base.Columns) {
		header, p.Columns, p.Rename = make([]string, len(header)), nil, nil
		for _, c := range e.columns.channels {
			p.Columns = append(p.Columns, c.String())
		}
	}
	p.Matches = sketch.Signature(header)
}
