package record

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/connect"
)

const (
	ownRate   = "Device's rate"
	otherRate = "Another rate…"
)

// statusBar is the top line: the recorder's state, the devices and their controls.
type statusBar struct {
	screen  *Screen
	content fyne.CanvasObject

	state, simulated     *badge
	lines                [2]*look.Text
	counted              time.Time // when the lines last changed, which is once a second
	rate                 *look.Select
	zero, reset, connect *look.Button
}

func newStatusBar(r *Screen) *statusBar {
	s := r.session
	b := &statusBar{screen: r, state: newBadge(), simulated: newBadge()}
	b.simulated.set("Simulated", theme.ComputerIcon(), theme.ColorNameWarning, false)
	for i := range b.lines {
		b.lines[i] = look.NewText("")
		b.lines[i].Shrink = true
	}
	b.rate = look.NewSelect([]string{ownRate, "10 Hz", "20 Hz", "25 Hz", "30 Hz", "50 Hz", "60 Hz", "100 Hz", otherRate}, b.chooseRate)
	b.rate.PlaceHolder = ownRate
	b.zero = look.NewButton("Zero force", nil, b.zeroForce)
	b.reset = look.NewButton("Reset", theme.ViewRefreshIcon(), func() {
		s.ShowError(s.Recorder.Reset())
		r.refresh()
	})
	b.connect = look.NewButton("Connect…", theme.LoginIcon(), func() { connect.Show(s) })
	devices := container.New(layout.NewCustomPaddedVBoxLayout(-1), layout.NewSpacer(), b.lines[0], b.lines[1], layout.NewSpacer())
	b.content = container.NewBorder(nil, nil, look.Row(look.Width(156, b.state), b.simulated),
		look.Row(b.rate, b.zero, b.reset, b.connect), look.Inset(0, 8, devices))
	return b
}

func (b *statusBar) update() {
	status := b.screen.status
	icon, color := theme.MediaPauseIcon(), look.ColorMuted
	switch status.State {
	case acquisition.Disconnected:
		icon = theme.CancelIcon()
	case acquisition.Initializing:
		icon = theme.ViewRefreshIcon()
	case acquisition.Waiting:
		color = theme.ColorNamePrimary
	case acquisition.Capturing:
		icon, color = theme.MediaRecordIcon(), theme.ColorNameError
	}
	changed := status.State.String() != b.state.text.Text
	b.state.set(status.State.String(), icon, color, b.screen.capturing())
	look.SetVisible(b.simulated, b.screen.simulated())

	if changed || time.Since(b.counted) >= time.Second {
		b.counted = time.Now()
		lines := describeDevices(status.Devices)
		b.lines[0].SetText(lines[0])
		b.lines[1].SetText(lines[1])
		look.SetVisible(b.lines[1], lines[1] != "")
	}

	idle := !b.screen.capturing()
	rate := ownRate
	if len(status.Devices) > 0 && status.Devices[0].Device.RateHz > 0 {
		rate = fmt.Sprintf("%g Hz", status.Devices[0].Device.RateHz)
	}
	b.rate.Display(rate)
	look.SetEnabled(b.rate, idle && len(status.Devices) > 0)
	look.SetEnabled(b.reset, idle && len(status.Devices) > 0)
	look.SetEnabled(b.zero, status.State == acquisition.Waiting)
	look.SetEnabled(b.connect, idle)
}

// simulated reports whether a trial started now would be marked as simulated.
func (r *Screen) simulated() bool {
	return slices.ContainsFunc(r.status.Devices, func(d acquisition.DeviceStatus) bool {
		return d.Facts.Simulated() || strings.HasPrefix(d.Device.Address, "sim")
	})
}

// describeDevices gives a line to each of one or two devices, and sums up more.
func describeDevices(devices []acquisition.DeviceStatus) (lines [2]string) {
	if len(devices) <= len(lines) {
		for i, d := range devices {
			lines[i] = describeDevice(d)
		}
		return lines
	}
	all := acquisition.DeviceStatus{Name: fmt.Sprintf("%d devices, slowest", len(devices)), Link: acquisition.Streaming, RateHz: devices[0].RateHz}
	for _, d := range devices {
		all.RateHz, all.Received, all.Lost = min(all.RateHz, d.RateHz), all.Received+d.Received, all.Lost+d.Lost
		if d.Link != acquisition.Streaming {
			lines[1] = describeDevice(d)
		}
	}
	lines[0] = describeDevice(all)
	return lines
}

func describeDevice(d acquisition.DeviceStatus) string {
	doing := strings.ToLower(d.Link.String())
	switch {
	case d.Received == 0:
		return d.Name + " · " + doing
	case d.Link != acquisition.Streaming:
		doing += fmt.Sprintf(" for %.0f s", d.SilentS)
	case d.RateHz > 0:
		doing = fmt.Sprintf("%.1f Hz", d.RateHz)
	}
	return fmt.Sprintf("%s · %s · %d lost · %d received", d.Name, doing, d.Lost, d.Received)
}

func (b *statusBar) chooseRate(choice string) {
	s := b.screen.session
	defer b.screen.refresh()
	if choice != otherRate {
		rateHz, _ := look.ParseNumber(strings.TrimSuffix(choice, " Hz")) // the device's own is 0
		s.ShowError(connect.SetRate(s, rateHz))
		return
	}
	entry := look.NewEntry(fmt.Sprintf("%d to %d", acquisition.MinRateHz, acquisition.MaxRateHz))
	s.ShowForm("Sample rate", 360, look.Field("Samples a second (Hz)", entry), "Set", func() error {
		rateHz, err := entry.Number()
		if err != nil {
			return err
		}
		return connect.SetRate(s, rateHz)
	}).SubmitOnEnter(entry)
}

func (b *statusBar) zeroForce() {
	if err := b.screen.session.Recorder.Zero(); err != nil {
		b.screen.controls.flash("Not zeroed", look.Sentence(err))
		return
	}
	b.screen.controls.flash("Zeroed", "The force as it is now counts as no load.")
}
