package sim

import (
	"bufio"
	"context"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/wire"
)

const (
	defaultRateHz = 100
	leastRateHz   = 10
	mostRateHz    = 100
)

// Open starts a device inside this program and returns the host's end of its link.
// Closing that stops the device.
func Open(name string) (io.ReadWriteCloser, error) {
	if _, err := findScenario(name); err != nil {
		return nil, err
	}
	host, link := net.Pipe()
	go func() {
		_ = Serve(context.Background(), link, name) // it can only end with the host closing the pipe
		_ = link.Close()
	}()
	return host, nil
}

// Serve acts as a device on a link, in real time, until a write fails or the context ends. It obeys
// "?", "rate N" from 10 to 100 Hz, and "reset", which starts the scenario and the clock again.
// The caller closes the link afterwards, or sooner to interrupt a blocked write.
func Serve(ctx context.Context, link io.ReadWriter, name string) error {
	start, err := findScenario(name)
	if err != nil {
		return err
	}
	commands := make(chan string, 64)
	go readCommands(link, commands)

	d, poweredUp := newDevice(start()), time.Now()
	var opening []byte
	if startsOver(name) {
		opening = wire.AppendStage(nil, wire.Starting)
	}
	lines := d.appendPreamble(slices.Clone(opening))
	due := time.NewTimer(0)
	defer due.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case command := <-commands:
			if command == "reset" {
				d, poweredUp = &device{scenario: start(), rateHz: d.rateHz}, time.Now()
				lines = append(lines, opening...)
			}
			if d.obey(command) {
				lines = d.appendPreamble(lines)
			}
		case <-due.C:
			lines = wire.AppendRow(lines, d.next())
		}
		if len(lines) > 0 {
			if _, err := link.Write(lines); err != nil {
				return err
			}
		}
		lines = lines[:0]
		due.Reset(time.Until(poweredUp.Add(time.Duration(d.timeS() * float64(time.Second)))))
	}
}

// readCommands passes on the host's lines. Like a real device's, its buffer drops what does not fit.
func readCommands(link io.Reader, commands chan<- string) {
	for lines := bufio.NewReader(link); ; {
		line, _, err := lines.ReadLine()
		if err != nil {
			return
		}
		command, _, _ := strings.Cut(string(line), "*")
		select {
		case commands <- strings.TrimSpace(command):
		default:
		}
	}
}

// device samples a scenario on its own clock.
type device struct {
	scenario scenario
	rateHz   float64
	startS   float64 // when the present rate began
	ticks    int     // samples since then
	seq      uint16
	row      []float64
}

func newDevice(s scenario) *device { return &device{scenario: s, rateHz: defaultRateHz} }

// timeS is the time of the next sample.
func (d *device) timeS() float64 { return d.startS + float64(d.ticks)/d.rateHz }

// next returns the next sample, which is valid until the one after.
func (d *device) next() []float64 {
	t := d.timeS()
	d.row = d.scenario.appendSample(append(d.row[:0], quantize(t, 1e6), float64(d.seq)), t, 1/d.rateHz)
	d.ticks++
	d.seq++
	return d.row
}

// obey carries out a command and reports whether the device answers with its preamble.
func (d *device) obey(command string) bool {
	if text, ok := strings.CutPrefix(command, "rate "); ok {
		rateHz, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		valid := err == nil && rateHz >= leastRateHz && rateHz <= mostRateHz
		if valid && d.ticks > 0 { // the next sample follows the last by the new period
			d.startS, d.ticks = d.timeS()-1/d.rateHz, 1
		}
		if valid {
			d.rateHz = rateHz
		}
		return valid
	}
	if command == "?" || command == "reset" {
		return true
	}
	d.scenario.obey(command, d.timeS())
	return false
}

func (d *device) facts() crutchlab.Facts {
	facts := d.scenario.facts()
	facts[crutchlab.FactSimulated] = "true"
	facts.SetNumber(crutchlab.FactRate, d.rateHz)
	return facts
}

func (d *device) channels() []crutchlab.Channel {
	clock := []crutchlab.Channel{{Name: crutchlab.Time, Unit: "s"}, {Name: crutchlab.Seq}}
	return append(clock, d.scenario.channels()...)
}

func (d *device) appendPreamble(lines []byte) []byte {
	return wire.AppendPreamble(lines, d.facts(), d.channels())
}
