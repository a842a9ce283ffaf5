package acquisition

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab/acquisition/internal/link"
	"crutchlab/acquisition/internal/protocol"
)

const (
	consoleLines = 200
	consoleWidth = 400
)

// ConsoleLine is one line of a link's traffic. Lines sent to the device begin with "> ".
type ConsoleLine struct {
	Device int // the position in [Status.Devices]
	Text   string
}

// Console returns the last 200 lines, oldest first and safe to show, for bringing up firmware.
// Of an xsens: device it shows the messages other than data, in hexadecimal.
func (r *Recorder) Console() []ConsoleLine {
	r.mu.Lock()
	lines := slices.Clone(r.console[max(0, len(r.console)-consoleLines):])
	r.mu.Unlock()
	for i, line := range lines {
		lines[i].Text = protocol.Printable(line.Text, consoleWidth)
	}
	return lines
}

func (r *Recorder) log(device int, lines []string) {
	for _, line := range lines[max(0, len(lines)-consoleLines):] {
		r.console = append(r.console, ConsoleLine{device, line})
	}
	if len(r.console) > 2*consoleLines {
		r.console = slices.Delete(r.console, 0, len(r.console)-consoleLines)
	}
}

// Send sends one line to the device at a position in [Status.Devices].
func (r *Recorder) Send(device int, line string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if device < 0 || device >= len(r.units) {
		return errNotConnected
	}
	u := r.units[device]
	if u.device.kind() == link.Xsens {
		return fmt.Errorf("%s takes no lines of text; use Reset to configure it again", u.device)
	}
	line = strings.TrimRight(line, "\r\n")
	if !u.send([]byte(line + "\n")) {
		return fmt.Errorf("%s is not taking commands; check its connection", u.device)
	}
	r.log(device, []string{"> " + line})
	return nil
}
