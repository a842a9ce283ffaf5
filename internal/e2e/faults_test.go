//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/storage"
)

// pour is a device that sends its first client all of a text at once, and ignores every command.
func pour(t *testing.T, text string) (address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		if link, err := listener.Accept(); err == nil { // the trial's counts show any failure
			_, _ = io.WriteString(link, text)
			_, _ = io.Copy(io.Discard, link)
			_ = link.Close()
		}
	}()
	return "tcp:" + listener.Addr().String()
}

// wrappingRows writes samples of a 100 Hz tip whose counter wraps at sample 150, and whose
// millisecond clock, if it has one, at sample 200. The force is the sample's number.
func wrappingRows(seqBits, clockBits, from, to int) string {
	var text strings.Builder
	for n := from; n < to; n++ {
		if seqBits > 0 {
			fmt.Fprintf(&text, "%d,", int64(n-150)&(1<<seqBits-1))
		}
		if clockBits > 0 {
			fmt.Fprintf(&text, "%d,", int64(10*(n-200))&(1<<clockBits-1))
		}
		fmt.Fprintf(&text, "%d,9.81\r\n", n)
	}
	return text.String()
}

func TestEveryFaultOfALinkIsCountedTruly(t *testing.T) {
	for _, bits := range [][2]int{{8, 16}, {16, 32}, {32, 32}, {8, 0}, {16, 0}, {0, 16}, {0, 32}} {
		t.Run(fmt.Sprintf("%d-bit counter, %d-bit clock", bits[0], bits[1]), func(t *testing.T) {
			t.Parallel()
			rows := func(from, to int) string { return wrappingRows(bits[0], bits[1], from, to) }
			header := strings.Repeat("seq,", min(bits[0], 1)) + strings.Repeat("time [ms],", min(bits[1], 1))
			header += "force,acc_z\r\n"
			device := pour(t, ".81\r\n\x00\xffboot v1.2, please wait\r\n# rate_hz: 100\r\n"+header+rows(0, 50)+
				strings.TrimSpace(rows(50, 51))+"*0000\r\n"+rows(51, 70)+ // a bad checksum: 1 lost
				rows(70, 71)[:2]+"\r\n"+rows(71, 90)+ // a cut line: 1 lost
				strings.Repeat("7", 1<<20)+"\r\n"+rows(90, 110)+rows(105, 120)+ // an endless line, and repeats
				rows(121, 123)+rows(120, 121)+rows(123, 148)+ // out of order
				rows(153, 198)+rows(203, 390)+ // 5 lost at each wrap
				rows(420, 500)) // 10 lost before the time is up

			dir := t.TempDir()
			trial := crutchJSON[crutchlab.Trial](t, dir,
				"record", "--device", device, "--patient", "P1", "--duration", "4s")
			if trial.Samples != 378 || trial.LostSamples != 22 || trial.Status != crutchlab.Complete {
				t.Errorf("got %+v, want 378 samples and 22 lost", trial)
			}
			stream := storedRecording(t, dir, trial.ID).Streams[0]
			for i, n := range stream.Column(crutchlab.Force) {
				if math.Abs(stream.TimeS[i]-n/100) > 1e-6 {
					t.Fatalf("sample %g is at %g s", n, stream.TimeS[i])
				}
			}
		})
	}
}

func TestSignalCompletesTheTrialThoughNobodyReadsTheMessages(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			dir, device := t.TempDir(), startCountingDevice(t)
			t.Cleanup(device.stop)
			record := exec.Command(program(t, "crutch"),
				"record", "--library", dir, "--device", device.address, "--patient", "P1")
			messages, err := record.StderrPipe()
			if err != nil || messages.Close() != nil {
				t.Fatal("no pipe to break: ", err)
			}
			background(t, record)
			seen := 0
			deadline := time.Now().Add(time.Minute)
			for seen < 50 && time.Now().Before(deadline) {
				time.Sleep(100 * time.Millisecond)
				for _, trial := range crutchJSON[[]crutchlab.Trial](t, dir, "list") {
					seen = trial.Samples
				}
			}
			if err := record.Process.Signal(signal); err != nil || record.Wait() != nil {
				t.Fatalf("%v, %v", err, record.ProcessState)
			}
			trial := crutchJSON[[]crutchlab.Trial](t, dir, "list")[0]
			if trial.Status != crutchlab.Complete || trial.Samples < max(seen, 50) {
				t.Errorf("got %+v after %d samples", trial, seen)
			}
		})
	}
}

func TestTrialThatTheDiskRefusesIsSavedElsewhere(t *testing.T) {
	t.Parallel()
	dir, elsewhere := t.TempDir(), t.TempDir()
	record := []string{"record", "--patient", "P1", "--duration", "3s", "--device"}
	walk := "seq,time [ms],force,acc_z\n" + wrappingRows(16, 32, 0, 400)
	crutchJSON[crutchlab.Trial](t, dir, append(record, pour(t, walk))...)

	// No file may grow beyond 32 KiB, which the library is over and the trial as text is under.
	shell := []string{"-c", `ulimit -f 64; exec "$@"`, "sh", program(t, "crutch"), "--library", dir}
	limited := exec.Command("sh", append(shell, append(record, pour(t, walk))...)...)
	limited.Dir = elsewhere
	said, _ := limited.CombinedOutput() // the state tells
	rescued, _ := filepath.Glob(filepath.Join(elsewhere, "*.csv"))
	if limited.ProcessState.ExitCode() != 1 || len(rescued) != 1 || !strings.Contains(string(said), rescued[0]) {
		t.Fatalf("%v, with the files %v: %s", limited.ProcessState, rescued, said)
	}
	trials := crutchJSON[[]crutchlab.Trial](t, dir, "import", rescued[0], "--patient", "P1")
	if trials[0].Samples != 300 {
		t.Errorf("the rescued trial is %+v", trials[0])
	}
	requireSoundLibrary(t, dir)
}

func TestDamageIsFoundAndABackupMendsIt(t *testing.T) {
	t.Parallel()
	dir, backup := t.TempDir(), filepath.Join(t.TempDir(), "backup.db")
	device := pour(t, "seq,time [ms],force,acc_z\n"+wrappingRows(16, 32, 0, 2100))
	crutchJSON[crutchlab.Trial](t, dir, "record", "--patient", "P1", "--duration", "20s", "--device", device)
	crutchJSON[any](t, dir, "backup", backup)
	file := filepath.Join(dir, "library.db")
	info, err := os.Stat(file)
	if err != nil || os.Truncate(file, info.Size()/2) != nil {
		t.Fatal("the library cannot be cut short: ", err)
	}

	check := exec.Command(program(t, "crutch"), "check", "--json", "--library", dir)
	output, _ := check.Output() // the state tells
	var health storage.Health
	err = json.Unmarshal(output, &health)
	if err != nil || check.ProcessState.ExitCode() != 1 || len(health.Problems) == 0 {
		t.Errorf("%v: %s", check.ProcessState, output)
	}
	health = crutchJSON[storage.Health](t, dir, "restore", backup)
	if health.Samples != 2000 || len(health.Problems) > 0 {
		t.Errorf("after the restore: %+v", health)
	}
}
