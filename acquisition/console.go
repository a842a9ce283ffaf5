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
	Sample bool // it begins like a row of numbers
}

// Console returns the last 200 rows of numbers and the last 200 other lines, oldest first and safe
// to show, for bringing up firmware. Of an xsens: device it shows the messages other than data,
// in hexadecimal.
func (r *Recorder) Console() []ConsoleLine {
	r.mu.Lock()
	r.trimConsole()
	lines := slices.Clone(r.console)
	r.mu.Unlock()
	for i, line := range lines {
		lines[i].Text = protocol.Printable(line.Text, consoleWidth)
	}
	return lines
}

func (r *Recorder) log(device int, lines []string) {
	for _, line := range lines {
		r.console = append(r.console, ConsoleLine{device, line, strings.IndexAny(line, "+-.0123456789") == 0})
	}
	if len(r.console) > 4*consoleLines {
		r.trimConsole()
	}
}

// trimConsole counts samples apart, or they would push a boot message out within two seconds.
func (r *Recorder) trimConsole() {
	var samples, others int
	first := len(r.console)
	for _, line := range slices.Backward(r.console) {
		seen := &others
		if line.Sample {
			seen = &samples
		}
		if *seen++; *seen <= consoleLines {
			first--
			r.console[first] = line
		}
	}
	r.console = slices.Delete(r.console, 0, first)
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
