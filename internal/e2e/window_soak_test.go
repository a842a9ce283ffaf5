//go:build linux && soak

package e2e

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/storage"
)

var twoTips = []string{"--device", "left=sim", "--device", "right=sim"}

func TestSoakFrameRate(t *testing.T) {
	const watched = 20 * time.Second
	d, m := startMonitoredDesktop(t)
	w := d.open(twoTips...)
	d.xdotool("key", "space")
	w.fillScreen(m)
	for _, view := range []string{"the load", "the signals"} {
		_, before := w.usage()
		frames := m.frames(watched, -1)
		megabytes, after := w.usage()
		rate := float64(len(frames)) / watched.Seconds()
		each := (after - before) / time.Duration(max(len(frames), 1))
		t.Logf("%.1f frames a second of %s while capturing two tips; %v of processor time a frame; %.0f MB",
			rate, view, each.Round(100*time.Microsecond), megabytes)
		if rate < 30 {
			t.Error("want 30 frames a second")
		}
		d.xdotool("key", "s")
	}
}

// TestSoakLatency times a step in force from the write to the socket until the load bar shows it.
func TestSoakLatency(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }() // only one host comes
	d, m := startMonitoredDesktop(t)
	w := d.open("--device", "left=sim", "--device", "right=tcp:"+listener.Addr().String())
	link, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = link.Close() }() // which ends the sender
	steps := make(chan time.Time, 1000)
	go sendSteps(link, steps)
	d.xdotool("key", "space")
	w.fillScreen(m)

	var delays []time.Duration
	for len(delays) < 30 {
		if sent := <-steps; !m.loadBarFilled() && time.Since(sent) < 5*time.Millisecond {
			for !m.loadBarFilled() && time.Since(sent) < time.Second {
				time.Sleep(time.Millisecond)
			}
			delays = append(delays, time.Since(sent).Round(time.Millisecond))
		}
	}
	slices.Sort(delays)
	t.Logf("a sample reaches the screen in %v (median), %v at worst", delays[len(delays)/2], delays[len(delays)-1])
	if delays[len(delays)-1] > 100*time.Millisecond {
		t.Error("want 100 ms or less")
	}
}

// sendSteps is a tip at 100 Hz that bears 200 N for half of each cycle, and tells when each load begins.
func sendSteps(link net.Conn, steps chan<- time.Time) {
	const cycle = 127 // samples; a prime, so that the steps fall anywhere between two frames
	_, err := fmt.Fprint(link, "time [s],force [N]\n")
	for start, n := time.Now(), 0; err == nil; n++ {
		time.Sleep(time.Until(start.Add(time.Duration(n) * 10 * time.Millisecond)))
		if n%cycle == cycle/2+1 {
			steps <- time.Now()
		}
		_, err = fmt.Fprintf(link, "%.2f,%d\n", float64(n)/100, 200*(2*(n%cycle)/cycle))
	}
}

// TestSoakZoom turns the wheel in and out over an hour-long trial, faster than frames can follow.
func TestSoakZoom(t *testing.T) {
	const watched = 10 * time.Second
	d, m := startMonitoredDesktop(t)
	fillLibrary(t, d.library, 1, time.Hour)
	file := filepath.Join(d.home, "hour.csv")
	crutchJSON[struct{}](t, d.library, "export", "1", "-o", file)
	w := d.open(file)
	w.fillScreen(m)
	wheel := []string{"mousemove", "800", "600"} // an hour opens as a day, whose one bout is plotted there
	for range 40 {
		wheel = append(wheel, "click", "--repeat", "25", "--delay", "10", "4")
		wheel = append(wheel, "click", "--repeat", "25", "--delay", "10", "5")
	}
	background(t, d.command("xdotool", wheel...))
	rate := float64(len(m.frames(watched, -1))) / watched.Seconds()
	t.Logf("%.1f frames a second while zooming an hour", rate)
	if rate < 30 {
		t.Error("want 30 frames a second")
	}
}

func TestSoakStartUp(t *testing.T) {
	d, m := startMonitoredDesktop(t)
	fillLibrary(t, d.library, 10_000, time.Second)
	program(t, "crutchlab")
	for _, which := range []string{"first", "next"} { // the first also fills the graphics driver's cache
		m.frames(time.Second, -1)
		start := time.Now()
		w := d.launch()
		frames := m.frames(time.Minute, 4) // the window, and then plots that move
		took := time.Since(start).Round(time.Millisecond)
		t.Logf("the %s start with 10,000 trials is live after %v", which, took)
		if len(frames) < 4 || took > 1500*time.Millisecond {
			t.Error("want 1.5 s or less")
		}
		w.terminate()
	}
}

func fillLibrary(t *testing.T, folder string, trials int, length time.Duration) {
	t.Helper()
	library, err := storage.Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	rec, _ := sim.Generate(sim.Options{Seconds: length.Seconds()})
	for i := range trials {
		started := time.Now().Add(time.Duration(i-trials) * time.Hour)
		trial := crutchlab.Trial{Patient: fmt.Sprintf("P%03d", i%500), Started: started}
		if _, err := library.AddTrial(trial, rec); err != nil {
			t.Fatal(err)
		}
	}
	if err := library.Close(); err != nil {
		t.Fatal(err)
	}
}

// TestSoakLongCapture records two tips for CRUTCHLAB_SOAK_DURATION, minimised for the middle third.
func TestSoakLongCapture(t *testing.T) {
	length, err := time.ParseDuration(cmp.Or(os.Getenv("CRUTCHLAB_SOAK_DURATION"), "30m"))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("openbox"); err != nil {
		t.Skip("needs the window manager openbox, to minimise the window")
	}
	d := startDesktop(t)
	background(t, d.command("openbox"))
	w := d.open(twoTips...)
	d.xdotool("key", "space")
	d.waitTrial("the trial", func(trial crutchlab.Trial) bool { return trial.Samples > 0 })
	var peaks []float64
	for _, then := range []string{"windowminimize", "windowactivate", "windowactivate"} {
		_, before := w.usage()
		peaks = append(peaks, w.peakMegabytes(length/3))
		_, after := w.usage()
		t.Logf("third %d: at most %.0f MB, %.0f%% of a core",
			len(peaks), peaks[len(peaks)-1], 300*float64(after-before)/float64(length))
		d.xdotool(then, w.id)
	}
	d.xdotool("key", "space")
	trial := d.waitTrial("its end", isComplete)
	t.Logf("%d samples in %.1f s, %d lost; at most %.0f MB while it is analysed",
		trial.Samples, trial.DurationS, trial.LostSamples, w.peakMegabytes(15*time.Second))
	if trial.LostSamples > 0 || trial.DurationS < length.Seconds()-1 ||
		float64(trial.Samples) < 200*trial.DurationS-10 {
		t.Error("want every sample of both tips")
	}
	if slices.Max(peaks) > 300 || peaks[2] > 1.15*peaks[0] {
		t.Error("want memory level, within 15%, and under 300 MB")
	}
}

func (w *window) peakMegabytes(watched time.Duration) (peak float64) {
	for start := time.Now(); time.Since(start) < watched; time.Sleep(200 * time.Millisecond) {
		megabytes, _ := w.usage()
		peak = max(peak, megabytes)
	}
	return peak
}
