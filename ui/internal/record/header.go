package record

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/record/internal/meter"
)

// header is the top line: who is walking, and whether the tip is ready.
type header struct {
	screen  *Screen
	content fyne.CanvasObject

	name                         *look.Text
	state, simulated             *meter.Badge
	patient, add, noTip, connect *look.Button
}

func newHeader(r *Screen) *header {
	s := r.session
	h := &header{screen: r, name: look.Title(""), state: meter.NewBadge(), simulated: meter.NewBadge()}
	h.name.Shrink = true
	h.simulated.Set("Simulated", theme.ComputerIcon(), theme.ColorNameWarning, false)
	h.patient = look.NewButton("Patient…", theme.AccountIcon(), func() { patients.ChooseToday(s, r.plan.setPatient) })
	h.add = look.NewButton("New", theme.ContentAddIcon(), func() { patients.NewPatientToday(s, r.plan.setPatient) })
	h.noTip = look.NewButton("", nil, r.stopwatch.toggle)
	h.connect = look.NewButton("Connect…", nil, r.connect)
	right := look.Row(h.simulated, h.state, h.noTip, h.connect)
	h.content = container.NewBorder(nil, nil, look.Row(h.patient, h.add), right, look.Inset(0, 8, h.name))
	return h
}

func (h *header) update() {
	r := h.screen
	switch person := r.plan.person; {
	case person.Code != "":
		h.name.Set(strings.TrimSuffix(person.Code+" · "+person.Name, " · "), theme.ColorNameForeground)
	case r.simulated():
		h.name.Set(crutchlab.DemoPatient+" · for practice", look.ColorMuted)
	default:
		h.name.Set("No patient chosen", look.ColorMuted)
	}
	h.showState()
	look.SetVisible(h.simulated, r.simulated())
	look.SetVisible(h.noTip, r.status.State != acquisition.Disconnected)
	if r.stopwatch.chosen {
		h.noTip.SetLabel("Use the tip")
	} else {
		h.noTip.SetLabel("Use stopwatch")
	}
	for _, button := range []*look.Button{h.patient, h.add, h.noTip, h.connect} {
		look.SetEnabled(button, !r.running())
	}
}

func (h *header) showState() {
	r := h.screen
	_, faulty := r.alarm.deviceTrouble()
	switch {
	case r.status.Armed:
		h.state.Set("Armed", theme.MediaRecordIcon(), theme.ColorNameWarning, true)
	case r.capturing():
		h.state.Set("Capturing", theme.MediaRecordIcon(), theme.ColorNameError, true)
	case r.stopwatch.running():
		h.state.Set("Timing", theme.MediaRecordIcon(), theme.ColorNameError, true)
	case r.stopwatch.inUse():
		h.state.Set("Stopwatch", theme.HistoryIcon(), theme.ColorNamePrimary, false)
	case faulty:
		h.state.Set("Not ready", theme.WarningIcon(), theme.ColorNameWarning, false)
	case r.status.State == acquisition.Initializing:
		h.state.Set("Connecting", theme.ViewRefreshIcon(), look.ColorMuted, false)
	default:
		h.state.Set("Connected", theme.ConfirmIcon(), theme.ColorNamePrimary, false)
	}
}

// simulated reports whether a trial started now would be marked as simulated.
func (r *Screen) simulated() bool {
	return !r.stopwatch.inUse() && slices.ContainsFunc(r.status.Devices, isSimulator)
}

func isSimulator(d acquisition.DeviceStatus) bool {
	return d.Facts.Simulated() || strings.HasPrefix(d.Device.Address, "sim")
}
