package record

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
	"crutchlab/ui/internal/session/screentest"
	"crutchlab/ui/internal/sound"
)

// bench is the Record screen in a test window, with its tones noted instead of played.
type bench struct {
	*screentest.Harness
	*testing.T
	screen *Screen
	heard  []sound.Cue
	awake  bool
}

func mount(t *testing.T, h *screentest.Harness, devices ...string) *bench {
	t.Helper()
	b := &bench{Harness: h, T: t, screen: New(h.Session)}
	b.screen.play = func(cue sound.Cue) { b.heard = append(b.heard, cue) }
	h.KeepAwake = func(awake bool) { b.awake = awake }
	h.Mount(b.screen)
	b.screen.Start(devices)
	return b
}

func live(t *testing.T, devices ...string) *bench {
	t.Helper()
	b := mount(t, screentest.New(t), devices...)
	b.waitState(acquisition.Waiting)
	return b
}

func (b *bench) waitState(state acquisition.State) {
	b.Helper()
	b.Wait("the state "+state.String(), func() bool { return b.screen.status.State == state })
}

func (b *bench) waitTone(cue sound.Cue) {
	b.Helper()
	b.Wait(fmt.Sprint("tone ", cue), func() bool { return slices.Contains(b.heard, cue) })
}

// begin presses Space and waits for the trial's first samples to be stored.
func (b *bench) begin() {
	b.Helper()
	b.Press(fyne.KeySpace)
	b.Wait("stored samples", func() bool { return b.screen.capturing() && b.screen.status.Trial.Samples > 0 })
}

// markAfter presses a key once the trial has run on for some seconds.
func (b *bench) markAfter(seconds float64, key fyne.KeyName) {
	b.Helper()
	b.screen.refresh()
	untilS := b.screen.status.ElapsedS + seconds
	b.Wait("the walk", func() bool { return b.screen.status.ElapsedS >= untilS })
	b.Press(key)
}

// choose adds a patient with the day's details, and makes them the one who walks.
func (b *bench) choose(code string, visit crutchlab.Visit) {
	b.Helper()
	if err := b.Library.AddPatient(crutchlab.Patient{Code: code}); err != nil {
		b.Fatal(err)
	}
	b.screen.plan.setPatient(code, &visit)
	b.Wait("the patient", func() bool { return b.screen.results.patient == code })
}

// end presses Space and returns the trial once its card is up.
func (b *bench) end() crutchlab.Trial {
	b.Helper()
	before := b.screen.results.last.ID
	b.Press(fyne.KeySpace)
	b.Wait("the result", func() bool {
		last := b.screen.results.last
		return last.ID != before && !b.screen.results.pending() && b.Shows(savedAs(last))
	})
	return b.last()
}

func (b *bench) last() crutchlab.Trial {
	b.Helper()
	trials, err := b.Library.Trials(storage.Filter{})
	if err != nil || len(trials) == 0 {
		b.Fatalf("the library has no trial: %v", err)
	}
	return trials[len(trials)-1]
}

// tip is a real, unsimulated device on a loopback port that sends rateHz samples a second of its own
// clock, whatever it is asked. It is loaded for half of each second.
type tip struct {
	address  string
	rateHz   float64
	peakN    atomic.Int64
	restN    atomic.Int64
	silent   atomic.Bool
	marker   atomic.Int64
	unplug   atomic.Bool
	nameless atomic.Bool // it sends no header
}

// startTip runs the tip's clock faster than real time by a factor. From 2 to 5 it is taken for a faulty clock,
// and beyond that for a recording that is played back.
func startTip(t *testing.T, speed int) *tip {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	device := &tip{address: "tcp:" + listener.Addr().String(), rateHz: 100}
	if speed >= 30 { // for minutes of walking
		device.rateHz = 25
	}
	device.peakN.Store(150)
	ctx, stop := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() {
		for start := time.Now(); ; {
			link, err := listener.Accept()
			if err != nil {
				return
			}
			device.serve(ctx, link, func() int { return int(time.Since(start).Seconds()*device.rateHz) * speed })
			_ = link.Close() // the host may have gone first
		}
	})
	t.Cleanup(func() {
		stop()
		_ = listener.Close() // only to end Accept
		serving.Wait()
	})
	return device
}

func (d *tip) serve(ctx context.Context, link net.Conn, due func() int) {
	var err error
	if !d.nameless.Load() {
		_, err = fmt.Fprint(link, "# device: Tip 7\ntime [s],force [N],marker\n")
	}
	for n := due(); err == nil && ctx.Err() == nil && !d.unplug.Load(); time.Sleep(5 * time.Millisecond) {
		var lines []byte
		for ; n < due(); n++ {
			timeS := float64(n) / d.rateHz
			forceN := float64(d.restN.Load()) + float64(d.peakN.Load())*max(0, math.Sin(2*math.Pi*timeS))
			lines = fmt.Appendf(lines, "%.2f,%.1f,%d\n", timeS, forceN, d.marker.Swap(0))
		}
		if !d.silent.Load() {
			_, err = link.Write(lines)
		}
	}
}

// fullDisk is a library that takes no trial while it is full.
type fullDisk struct {
	*storage.Library
	full atomic.Bool
}

func (d *fullDisk) BeginTrial(trial crutchlab.Trial) (crutchlab.TrialWriter, error) {
	if d.full.Load() {
		return nil, errors.New("no space left on device")
	}
	return d.Library.BeginTrial(trial)
}

func liveOnFullDisk(t *testing.T) (*bench, *fullDisk) {
	t.Helper()
	h := screentest.New(t)
	disk := &fullDisk{Library: h.Library}
	disk.full.Store(true)
	h.Recorder = acquisition.NewRecorder(disk, nil)
	b := mount(t, h)
	b.waitState(acquisition.Waiting)
	return b, disk
}
