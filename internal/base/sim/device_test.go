package sim

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"crutchlab/internal/base/wire"
)

// host reads a device's lines and checks the seal of each.
type host struct {
	t     *testing.T
	link  io.Writer
	lines *bufio.Scanner
}

func connect(t *testing.T, name string) host {
	link, err := Open(name)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = link.Close() })
	return host{t, link, bufio.NewScanner(link)}
}

func (h host) line() string {
	if !h.lines.Scan() {
		h.t.Fatalf("the link ended: %v", h.lines.Err())
	}
	text, seal, _ := strings.Cut(h.lines.Text(), "*")
	if seal != fmt.Sprintf("%04X", wire.Checksum([]byte(text))) {
		h.t.Fatalf("bad checksum in %q", h.lines.Text())
	}
	return text
}

// await skips to the first line with a prefix.
func (h host) await(prefix string) string {
	for range 3000 {
		if line := h.line(); strings.HasPrefix(line, prefix) {
			return line
		}
	}
	h.t.Fatalf("no line began with %q", prefix)
	return ""
}

func (h host) timeS() float64 {
	cell, _, _ := strings.Cut(h.line(), ",")
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		h.t.Fatal(err)
	}
	return value
}

func TestEveryScenarioSendsRowsThatFitItsHeader(t *testing.T) {
	for _, name := range Names() {
		h := connect(t, name)
		h.await("# simulated: true")
		header := h.await("time [s],seq,")
		if row := h.line(); strings.Count(row, ",") != strings.Count(header, ",") {
			t.Errorf("sim:%s sent %q under %q", name, row, header)
		}
	}
}

func TestDeviceObeysRateAndReset(t *testing.T) {
	h := connect(t, "")
	h.await("time")
	first := h.line()

	fmt.Fprint(h.link, "rate 5\nrate NaN\nnonsense\nrate 25\r\n")
	if got := h.await("# rate_hz"); got != "# rate_hz: 25" {
		t.Errorf("got %q, want only the valid rate obeyed", got)
	}
	h.await("time")
	if before, after := h.timeS(), h.timeS(); math.Abs(after-before-0.04) > 1e-6 {
		t.Errorf("samples came at %g and %g s, want 0.04 s apart", before, after)
	}

	fmt.Fprint(h.link, "rate 100\n")
	h.await("time")
	fmt.Fprint(h.link, "reset\n")
	h.await("time")
	if again := h.line(); again != first {
		t.Errorf("after a reset the first sample is %q, want %q", again, first)
	}
	fmt.Fprint(h.link, "?\n")
	h.await("# device: Simulator")
}

func TestUnknownScenarioNamesTheOthers(t *testing.T) {
	if _, err := Open("hop"); err == nil || !strings.Contains(err.Error(), "sim:two-crutches") {
		t.Errorf("got %v", err)
	}
}
