//go:build linux && soak

package e2e

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// monitor reads the X server's frame buffer, so it sees what a user would and needs no hook in the program.
type monitor struct {
	pixels []byte // blue, green, red and a spare byte
	stride int
}

func startMonitoredDesktop(t *testing.T) (*desktop, monitor) {
	t.Helper()
	folder := t.TempDir()
	d := startDesktop(t, "-fbdir", folder)
	file, err := os.Open(filepath.Join(folder, "Xvfb_screen0"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }() // the mapping outlasts it
	info, err := file.Stat()
	if err != nil {
		t.Fatal(err)
	}
	dump, err := syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ, syscall.MAP_SHARED)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(dump) }) // it was only read
	// The file is in XWD format: a header of big-endian words, a colour map and the pixels.
	word := func(i int) int { return int(binary.BigEndian.Uint32(dump[4*i:])) }
	const headerSize, bytesPerLine, colours, colourSize = 0, 12, 19, 12
	return d, monitor{dump[word(headerSize)+word(colours)*colourSize:], word(bytesPerLine)}
}

// fillScreen makes the window 1366×768, and waits for its plots to fill with samples.
func (w *window) fillScreen(m monitor) {
	w.t.Helper()
	w.xdotool("windowmove", w.id, "0", "0", "windowsize", w.id, "1366", "768")
	m.frames(12*time.Second, -1)
}

// frames watches the live plots for a time, or until a count of new pictures, and returns when each came.
func (m monitor) frames(limit time.Duration, count int) (times []time.Time) {
	var last []byte
	for start := time.Now(); time.Since(start) < limit && len(times) != count; time.Sleep(time.Millisecond) {
		var rows []byte
		for y := 340; y < 660; y += 8 {
			rows = append(rows, m.pixels[y*m.stride+4*200:][:4*800]...)
		}
		// One picture may be caught half copied, and then again whole.
		now := time.Now()
		apart := times == nil || now.Sub(times[len(times)-1]) > 8*time.Millisecond
		if last != nil && !bytes.Equal(rows, last) && apart {
			times = append(times, now)
		}
		last = rows
	}
	return times
}

// loadBarFilled looks for the accent colour where the right crutch's load bar is.
func (m monitor) loadBarFilled() bool {
	run := 0
	for y := 550; y < 690 && run < 10; y++ {
		pixel := m.pixels[y*m.stride+4*770:]
		run++
		if int(pixel[0])-int(pixel[2]) < 100 {
			run = 0
		}
	}
	return run == 10
}

// usage gives the window's resident memory and the processor time that it has used.
func (w *window) usage() (megabytes float64, cpu time.Duration) {
	w.t.Helper()
	stat, err := os.ReadFile("/proc/" + strconv.Itoa(w.process.Process.Pid) + "/stat")
	if err != nil {
		w.t.Fatal(err)
	}
	field := func(n int) int { // numbered as in proc(5)
		value, _ := strconv.Atoi(strings.Fields(string(stat))[n-1])
		return value
	}
	return float64(field(24)*os.Getpagesize()) / 1e6, time.Duration(field(14)+field(15)) * 10 * time.Millisecond
}
