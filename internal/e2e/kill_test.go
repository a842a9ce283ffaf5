package e2e

import (
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/storage"
)

const countingRateHz = 100

// countingDevice sends its first client a force that counts the samples, in real time.
type countingDevice struct {
	address string
	sent    atomic.Int64
	stop    func() // returns once the client has gone
}

func startCountingDevice(t *testing.T) *countingDevice {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var sender sync.WaitGroup
	d := &countingDevice{address: "tcp:" + listener.Addr().String(), stop: func() {
		_ = listener.Close() // only to end Accept
		sender.Wait()
	}}
	sender.Go(func() {
		link, err := listener.Accept()
		if err != nil {
			return
		}
		defer func() { _ = link.Close() }() // the client is dead by then
		_, err = fmt.Fprintf(link, "# rate_hz: %d\ntime [s],seq,force [N]\n", countingRateHz)
		for start, n := time.Now(), int64(0); err == nil; n++ {
			time.Sleep(time.Until(start.Add(time.Duration(n) * time.Second / countingRateHz)))
			d.sent.Store(n + 1)
			_, err = fmt.Fprintf(link, "%.2f,%d,%d\n", float64(n)/countingRateHz, n, n)
		}
	})
	return d
}

// killRecording starts crutch record, kills it without warning when wait returns, and gives the
// number of samples that the device had sent by then.
func killRecording(t *testing.T, library, patient string, wait func()) (sent int) {
	t.Helper()
	device := startCountingDevice(t)
	record := exec.Command(program(t, "crutch"),
		"record", "--library", library, "--device", device.address, "--patient", patient)
	if err := record.Start(); err != nil {
		t.Fatal(err)
	}
	defer device.stop()
	defer func() {
		sent = int(device.sent.Load())
		_, _ = record.Process.Kill(), record.Wait() // the state tells what happened
		if record.ProcessState.Success() {
			t.Error("the recording ended by itself")
		}
	}()
	wait()
	return sent
}

// survivingSamples checks that a patient's killed trial is interrupted and holds the device's samples
// from the first, unbroken. It returns how many; a kill before the trial began leaves none.
func survivingSamples(t *testing.T, dir, patient string) int {
	t.Helper()
	trials := crutchJSON[[]crutchlab.Trial](t, dir, "list")
	if len(trials) == 0 || trials[len(trials)-1].Patient != patient {
		return 0
	}
	trial := trials[len(trials)-1]
	rec := storedRecording(t, dir, trial.ID)
	if trial.Status != crutchlab.Interrupted || rec.Samples() != trial.Samples || trial.LostSamples != 0 {
		t.Fatalf("%+v has %d samples", trial, rec.Samples())
	}
	for _, stream := range rec.Streams {
		for i, force := range stream.Column(crutchlab.Force) {
			if force != float64(i) {
				t.Fatalf("sample %d of %s is the device's sample %g", i, patient, force)
			}
		}
	}
	return trial.Samples
}

func storedRecording(t *testing.T, dir string, id int64) crutchlab.Recording {
	t.Helper()
	library, err := storage.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = library.Close() }() // only read
	rec, err := library.Recording(id)
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func requireSoundLibrary(t *testing.T, dir string) {
	t.Helper()
	if health := crutchJSON[storage.Health](t, dir, "check"); len(health.Problems) > 0 {
		t.Fatal(health.Problems)
	}
}

// How much a kill may lose depends on the clock, so TestSoakKills measures that.
func TestKilledRecordingIsKeptAndMarkedInterrupted(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "library")
	for i, atLeast := range []int{1, 30, 70} {
		patient, seen := fmt.Sprint("P", i), 0
		killRecording(t, dir, patient, func() {
			for deadline := time.Now().Add(time.Minute); seen < atLeast; time.Sleep(50 * time.Millisecond) {
				if trials := crutchJSON[[]crutchlab.Trial](t, dir, "list"); len(trials) > i {
					seen = trials[i].Samples
					if trials[i].Status != crutchlab.Capturing {
						t.Fatalf("another program took a live trial for %s", trials[i].Status)
					}
				}
				if time.Now().After(deadline) {
					t.Fatal("no samples reached the library")
				}
			}
		})
		if kept := survivingSamples(t, dir, patient); kept < seen {
			t.Errorf("%d samples were committed, but %d survived", seen, kept)
		}
	}
	requireSoundLibrary(t, dir)
}
