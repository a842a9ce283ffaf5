//go:build linux

package e2e

import (
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

func TestWindowFromKeyPressToStoredTrial(t *testing.T) {
	t.Parallel()
	d := startDesktop(t)
	w := d.open()
	d.xdotool("keydown", "space", "sleep", "1.2", "keyup", "space") // a key that is held repeats
	d.waitTrial("a running trial", func(trial crutchlab.Trial) bool { return trial.Samples > 0 })
	d.xdotool("key", "m", "sleep", "1.5", "key", "Down", "key", "space")
	first := d.waitTrial("its end", isComplete)
	if first.Number != 1 || first.Patient != crutchlab.DemoPatient || !first.Simulated || first.LostSamples != 0 {
		t.Errorf("stored %+v, want the demo patient's first trial, simulated and whole", first)
	}

	d.xdotool("key", "space")
	d.waitTrial("a second trial", func(trial crutchlab.Trial) bool { return trial.Number == 2 && trial.Samples > 0 })
	w.terminate()
	if trials := crutchJSON[[]crutchlab.Trial](t, d.library, "list"); len(trials) != 2 || !isComplete(trials[1]) {
		t.Errorf("after SIGTERM the library holds %+v, want two complete trials", trials)
	}
	library, err := storage.Open(d.library)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = library.Close() }() // it was only read
	if rec, err := library.Recording(first.ID); err != nil || len(rec.Marks) != 2 {
		t.Errorf("the first trial has the marks %v (%v), want the key's and the clicker's", rec.Marks, err)
	}
}

func TestMarkKeyWorksOnARussianLayout(t *testing.T) {
	t.Parallel()
	d := startDesktop(t)
	if err := d.command("setxkbmap", "ru").Run(); err != nil {
		t.Skipf("needs setxkbmap with the Russian layout: %v", err)
	}
	w := d.open()
	defer w.terminate()
	d.xdotool("key", "space")
	d.waitTrial("a running trial", func(trial crutchlab.Trial) bool { return trial.Samples > 0 })
	d.xdotool("key", "Cyrillic_softsign", "key", "space") // the letter on the M key
	trial := d.waitTrial("its end", isComplete)
	library, err := storage.Open(d.library)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = library.Close() }() // it was only read
	if rec, err := library.Recording(trial.ID); err != nil || len(rec.Marks) != 1 {
		t.Errorf("the trial has the marks %v (%v), want one", rec.Marks, err)
	}
}

func TestRealWalkReplayedIntoTheWindowGivesTheFilesResults(t *testing.T) {
	t.Parallel()
	file := fixture.Shared(t, "data/crutch/gm1/gait_swing.table.csv")
	d := startDesktop(t)
	device := firstLine(t, exec.Command(program(t, "crutch"), "simulate", "--listen", "pty", "--replay", file))
	rows := crutchJSON[storage.Summary](t, d.library, "inspect", file).Rows

	w := d.open("--device", device)
	d.xdotool("key", "space")
	d.waitTrial("the whole walk", func(trial crutchlab.Trial) bool { return trial.Samples >= rows })
	d.xdotool("key", "space")
	trial := d.waitTrial("its end", isComplete)
	w.terminate()
	w = d.open()
	defer w.terminate()

	want := crutchJSON[gait.Analysis](t, d.library, "analyze", file)
	got := crutchJSON[gait.Analysis](t, d.library, "analyze", strconv.FormatInt(trial.ID, 10))
	if trial.Samples != rows || len(got.Cycles) != len(want.Cycles) || len(want.Cycles) < 10 {
		t.Fatalf("%d samples and %d cycles, against the file's %d and %d",
			trial.Samples, len(got.Cycles), rows, len(want.Cycles))
	}
	got.Indicators = append(got.Indicators, gait.Indicator{Key: "distance", Value: got.DistanceM})
	for _, indicator := range append(want.Indicators, gait.Indicator{Key: "distance", Value: want.DistanceM}) {
		value := got.Indicators.Get(indicator.Key).Value
		if value.Known() != indicator.Value.Known() || math.Abs(float64(value-indicator.Value)) > 1e-3 {
			t.Errorf("%s is %g, against the file's %g", indicator.Key, value, indicator.Value)
		}
	}
}

func TestWindowExplainsWhyItCannotOpen(t *testing.T) {
	t.Parallel()
	for reason, start := range map[string]func(*testing.T) *desktop{
		"no display":   func(t *testing.T) *desktop { return &desktop{t: t, home: t.TempDir(), library: t.TempDir()} },
		"needs OpenGL": func(t *testing.T) *desktop { return startDesktop(t, "-extension", "GLX") },
	} {
		t.Run(reason, func(t *testing.T) {
			w := start(t).launch()
			defer time.AfterFunc(2*time.Minute, func() { _ = w.process.Process.Kill() }).Stop() // if it opens after all

			_ = w.wait() // the state tells
			text := w.messages.String()
			helpful := strings.Contains(text, reason) && strings.Contains(text, "crutch --help")
			if w.process.ProcessState.ExitCode() != 1 || !helpful || strings.Count(text, "\n") != 1 {
				t.Errorf("%v, want exit status 1 and one line that points to crutch", w.process.ProcessState)
			}
		})
	}
}

func TestCrashLeavesALogForTheNextStart(t *testing.T) {
	t.Parallel()
	d := startDesktop(t)
	w := d.open()
	d.xdotool("key", "space")
	d.waitTrial("a running trial", func(trial crutchlab.Trial) bool { return trial.Samples > 0 })
	if err := w.process.Process.Signal(syscall.SIGABRT); err != nil || w.wait() == nil {
		t.Fatalf("the window did not crash: %v", err)
	}
	defer d.open().terminate()
	d.waitTrial("the interrupted trial", func(t crutchlab.Trial) bool { return t.Status == crutchlab.Interrupted })
	if logs, _ := filepath.Glob(filepath.Join(d.home, ".cache", "crutchlab", "crash-*.log")); len(logs) != 1 {
		t.Errorf("the crash logs are %v, want one", logs)
	}
}
