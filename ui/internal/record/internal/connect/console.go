package connect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// console shows a link's lines as they come, for bringing up firmware.
type console struct {
	session      *session.Session
	device       *look.Select
	hold, noData *look.Check
	summary      *look.Text
	channels     *widget.Label
	list         *widget.List
	lines, rows  []string // as they came, and folded to fit
}

// Fyne keeps a picture of every line that it has drawn for a minute, so the lines change slowly.
const consoleEvery = 500 * time.Millisecond

func showConsole(s *session.Session) {
	c := &console{session: s, device: look.NewSelect(nil, nil), summary: look.Caption("")}
	for i, device := range s.Recorder.Status().Devices {
		c.device.Options = append(c.device.Options, fmt.Sprintf("%d. %s", i+1, device.Name))
	}
	if len(c.device.Options) == 0 {
		s.Inform("Nothing is connected",
			"Press Connect first. The console also works for a device that sends no usable samples yet.")
		return
	}
	c.device.SetSelectedIndex(0)
	c.summary.Shrink = true
	c.channels = widget.NewLabel("")
	c.channels.Wrapping, c.channels.SizeName = fyne.TextWrapWord, theme.SizeNameCaptionText
	command := look.NewEntry("A line to send, such as ?, rate 50 or reset")
	toggled := func(bool) { s.Window.Canvas().Focus(command) } // a check box would keep the keys, Escape too
	c.hold, c.noData = look.NewCheck("Pause", toggled), look.NewCheck("Hide samples", toggled)
	c.list = look.NewList(func() int { return len(c.rows) }, newLine, func(i int, object fyne.CanvasObject) {
		if line, ok := object.(*look.Text); ok {
			line.SetText(c.rows[i])
		}
	})
	c.list.HideSeparators = true
	send := func() {
		if err := s.Recorder.Send(c.device.SelectedIndex(), command.Text); err != nil {
			s.ShowError(err)
			return
		}
		command.SetText("")
		c.noData.SetChecked(true) // samples would push the answer out of sight before it is drawn
		c.hold.SetChecked(false)
	}
	top := container.NewBorder(nil, nil, look.Width(280, c.device), look.Row(c.noData, c.hold))
	sendButton := look.NewButton("Send", theme.MailSendIcon(), send)
	channels := look.AtLeast(fyne.NewSize(0, 48), container.NewVScroll(look.Flush(c.channels)))
	bottom := container.NewVBox(c.summary, channels, container.NewBorder(nil, nil, nil, sendButton, command))
	screen := container.NewStack(look.NewSurface(theme.ColorNameBackground), look.Inset(6, 8, c.list))
	copyAll := func() { s.App.Clipboard().SetContent(strings.Join(c.lines, "\n")) }
	var d *session.Dialog
	d = s.ShowDialog("Raw console", panelWidth, look.Split(top, look.AtLeast(fyne.NewSize(0, 300), screen), bottom),
		look.NewButton("Copy all", theme.ContentCopyIcon(), copyAll),
		look.Primary("Close", nil, func() { d.Close() }))
	d.OnEnter, d.OnClosed = send, s.Every(consoleEvery, c.update)
	d.SubmitOnEnter(command)
	c.update()
}

func newLine() fyne.CanvasObject {
	line := look.NewText("")
	line.Monospace, line.Shrink = true, true // at a caption's size, Fyne cuts off this font's underscores
	return line
}

// folded breaks long lines into rows that fit, since a line's end has its checksum and often its fault.
func folded(lines []string) (rows []string) {
	const rowRunes = 116
	for _, line := range lines {
		indent := ""
		for row := range slices.Chunk([]rune(line), rowRunes) {
			rows, indent = append(rows, indent+string(row)), "    "
		}
	}
	return rows
}

func (c *console) update() {
	chosen, devices := c.device.SelectedIndex(), c.session.Recorder.Status().Devices
	if c.hold.Checked || chosen >= len(devices) {
		return
	}
	d := devices[chosen]
	var channels []string
	for _, channel := range d.Channels {
		channels = append(channels, strings.ReplaceAll(channel.String(), " ", "\u00a0")) // a unit stays with its name
	}
	c.summary.SetText(fmt.Sprintf("%s · %d samples received · %d lost · %d lines not understood",
		d.Link, d.Received, d.Lost, d.Rejected))
	if text := "Channels: " + cmp.Or(strings.Join(channels, ", "), "none yet"); text != c.channels.Text {
		c.channels.SetText(text)
	}
	var lines []string
	for _, line := range c.session.Recorder.Console() {
		if line.Device == chosen && (!c.noData.Checked || !line.Sample) {
			lines = append(lines, line.Text)
		}
	}
	if !slices.Equal(lines, c.lines) {
		c.lines, c.rows = lines, folded(lines)
		c.list.ScrollToBottom()
		c.list.Refresh()
	}
}
