package record

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/connect"
)

const (
	ownRate   = "Device's rate"
	otherRate = "Another rate…"
)

// deviceBar is the line above the signals: how each device is doing, and their controls.
type deviceBar struct {
	screen  *Screen
	content fyne.CanvasObject

	lines                [2]*look.Text
	state                acquisition.State
	counted              time.Time // when the lines last changed, which is once a second
	rate                 *look.Select
	trigger              *look.Check
	zero, reset, recount *look.Button
}

func newDeviceBar(r *Screen, sensor fyne.CanvasObject) *deviceBar {
	b := &deviceBar{screen: r}
	for i := range b.lines {
		b.lines[i] = look.NewText("")
		b.lines[i].Shrink, b.lines[i].SizeName = true, look.SizeSmall
	}
	rates := []string{ownRate, "10 Hz", "20 Hz", "25 Hz", "30 Hz", "50 Hz", "60 Hz", "100 Hz", otherRate}
	b.rate = look.NewSelect(rates, b.chooseRate)
	b.rate.PlaceHolder = ownRate
	b.trigger = look.NewCheck("Start on a mark", func(bool) {
		r.session.Window.Canvas().Unfocus() // or Space would untick it
	})
	b.zero = look.NewButton("Zero force", nil, r.zeroForce)
	b.reset = look.NewButton("Reset", nil, r.resetDevices)
	b.recount = look.NewButton("Reset count", nil, func() {
		r.session.Recorder.ResetMarks()
		r.refresh()
	})
	devices := container.New(layout.NewCustomPaddedVBoxLayout(-1),
		layout.NewSpacer(), b.lines[0], b.lines[1], layout.NewSpacer())
	b.content = look.Across(nil, devices, look.Row(b.trigger, b.recount, b.zero, b.reset, b.rate, sensor))
	return b
}

func (b *deviceBar) update() {
	status := b.screen.status
	if status.State != b.state || time.Since(b.counted) >= time.Second {
		b.state, b.counted = status.State, time.Now()
		lines := describeDevices(status.Devices)
		if lines[1] == "" {
			lines[1] = status.State.String()
		}
		b.lines[0].SetText(lines[0])
		b.lines[1].SetText(lines[1])
	}
	idle := !b.screen.capturing()
	rate := ownRate
	if len(status.Devices) > 0 && status.Devices[0].Device.RateHz > 0 {
		rate = fmt.Sprintf("%g Hz", status.Devices[0].Device.RateHz)
	}
	b.rate.Display(rate)
	b.recount.SetLabel("Reset count: " + strconv.Itoa(status.Counter))
	look.SetVisible(b.recount, !idle)
	look.SetVisible(b.zero, idle)
	look.SetVisible(b.reset, idle)
	look.SetEnabled(b.recount, status.Counter > 0)
	look.SetEnabled(b.zero, status.State == acquisition.Waiting)
	look.SetEnabled(b.rate, idle)
	look.SetEnabled(b.trigger, idle)
}

// describeDevices gives a line to each of one or two devices, and sums up more.
func describeDevices(devices []acquisition.DeviceStatus) (lines [2]string) {
	if len(devices) <= len(lines) {
		for i, d := range devices {
			lines[i] = describeDevice(d)
		}
		return lines
	}
	all := acquisition.DeviceStatus{
		Name: fmt.Sprintf("%d devices, slowest", len(devices)), Link: acquisition.Streaming, RateHz: devices[0].RateHz,
	}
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

func (b *deviceBar) chooseRate(choice string) {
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

func (r *Screen) zeroForce() {
	if r.running() || r.stopwatch.inUse() {
		return
	}
	if err := r.session.Recorder.Zero(); err != nil {
		r.stage.flash("Not zeroed", look.Sentence(err))
		return
	}
	r.stage.flash("Zeroed", "The force as it is now counts as no load.")
}

func (r *Screen) resetDevices() {
	r.session.ShowError(r.session.Recorder.Reset())
	r.refresh()
}
