package acquisition

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab/acquisition/internal/decode"
)

const (
	consoleLines = 200
	consoleWidth = 400
)

// ConsoleLine is one line of a link's traffic. Lines sent to the device begin with "> ".
type ConsoleLine struct {
	Device int // the position in [Status.Devices]
	Text   string
	Sample bool // it is, or begins like, a row of numbers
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
		lines[i].Text = decode.Printable(line.Text, consoleWidth)
	}
	return lines
}

func (r *Recorder) log(device int, lines []string, labelled bool) {
	for _, line := range lines {
		r.console = append(r.console, ConsoleLine{device, line, isSample(line, labelled)})
	}
	if len(r.console) > 4*consoleLines {
		r.trimConsole()
	}
}

// isSample takes a line with a number in it for a sample only while labelled rows are coming.
func isSample(line string, labelled bool) bool {
	if strings.IndexAny(line, "+-.0123456789") == 0 {
		return true
	}
	return labelled && strings.ContainsAny(line, "0123456789") && line[0] != '#' && !strings.HasPrefix(line, "> ")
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
		*seen++
		if *seen <= consoleLines {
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
	if device < 0 || device >= len(r.connections) {
		return errNotConnected
	}
	conn := r.connections[device]
	if conn.kind.Decoder != nil || conn.device.Profile.Binary != "" {
		return fmt.Errorf("%s takes no lines of text; use Reset to configure it again", conn.device)
	}
	line = strings.TrimRight(line, "\r\n")
	if !conn.send([]byte(line + "\n")) {
		return fmt.Errorf("%s is not taking commands; check its connection", conn.device)
	}
	r.log(device, []string{"> " + line}, false)
	return nil
}
