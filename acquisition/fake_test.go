package acquisition_test

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the same cases every time, unless another seed is given
	_ = flag.Set("rapid.checks", "6")
	_ = flag.Set("test.parallel", "32") // these tests mostly wait
	goleak.VerifyTestMain(m)
}

// patience is long because the computer may be busy; no test that passes waits for it.
const patience = 60 * time.Second

var patient = crutchlab.Trial{Patient: "P1"}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// until polls the status until a condition holds.
func until(
	t interface{ Fatalf(string, ...any) }, r *acquisition.Recorder, what string, holds func(acquisition.Status) bool,
) acquisition.Status {
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		if s := r.Status(); holds(s) {
			return s
		} else if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s; the status is %+v", what, s)
		}
	}
}

func received(n int) func(acquisition.Status) bool {
	return func(s acquisition.Status) bool { return s.Devices[0].Received >= n }
}

func noticed(code string) func(acquisition.Status) bool {
	return func(s acquisition.Status) bool { return slices.Contains(codes(s.Notices), code) }
}

func codes(warnings []crutchlab.Warning) []string {
	var all []string
	for _, w := range warnings {
		all = append(all, w.Code)
	}
	return all
}

// faults are a recording's warnings, without the silences that a busy computer can bring about.
func faults(recording crutchlab.Recording) []string {
	return slices.DeleteFunc(codes(recording.Warnings), func(code string) bool { return code == "silence" })
}

// memory is a store whose disk can be made to fail or to hang.
type memory struct {
	stall  sync.RWMutex
	mu     sync.Mutex
	err    error
	trials []*memoryTrial
}

type memoryTrial struct {
	store     *memory
	trial     crutchlab.Trial
	recording crutchlab.Recording
}

var errFull = errors.New("no space left on device")

func (m *memory) fail(err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.err = err
}

func (m *memory) BeginTrial(trial crutchlab.Trial) (crutchlab.TrialWriter, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.err != nil {
		return nil, m.err
	}
	trial.ID, trial.Number = int64(len(m.trials)+1), len(m.trials)+1
	m.trials = append(m.trials, &memoryTrial{
		store: m, trial: trial,
		recording: crutchlab.Recording{Facts: crutchlab.Facts{}},
	})
	return m.trials[len(m.trials)-1], nil
}

func (m *memory) stored() []memoryTrial {
	m.mu.Lock()
	defer m.mu.Unlock()
	var all []memoryTrial
	for _, w := range m.trials {
		all = append(all, *w)
	}
	return all
}

func (w *memoryTrial) Trial() crutchlab.Trial {
	w.store.mu.Lock()
	defer w.store.mu.Unlock()
	return w.trial
}

func (w *memoryTrial) Append(chunk crutchlab.Recording) error {
	w.store.stall.RLock()
	defer w.store.stall.RUnlock()
	w.store.mu.Lock()
	defer w.store.mu.Unlock()
	if w.store.err != nil {
		return w.store.err
	}
	whole := &w.recording
	maps.Copy(whole.Facts, chunk.Facts)
	whole.Marks, whole.Warnings = append(whole.Marks, chunk.Marks...), append(whole.Warnings, chunk.Warnings...)
	for i, part := range chunk.Streams {
		w.trial.Samples, w.trial.LostSamples = w.trial.Samples+len(part.TimeS), w.trial.LostSamples+part.Lost
		if i == len(whole.Streams) {
			whole.Streams = append(whole.Streams, part)
			continue
		}
		s := &whole.Streams[i]
		s.TimeS = append(s.TimeS, part.TimeS...)
		for c := range s.Columns {
			s.Columns[c] = append(s.Columns[c], part.Columns[c]...)
		}
	}
	return nil
}

func (w *memoryTrial) Finish(status crutchlab.Status) error {
	w.store.mu.Lock()
	defer w.store.mu.Unlock()
	if w.store.err == nil {
		w.trial.Status = status
	}
	return w.store.err
}

// bench is a recorder with a real library.
type bench struct {
	*acquisition.Recorder
	library *storage.Library
}

func newBench(tb testing.TB) bench {
	tb.Helper()
	library, err := storage.Open(tb.TempDir())
	must(tb, err)
	b := bench{acquisition.NewRecorder(library, library.CalibrationInForce), library}
	tb.Cleanup(func() { must(tb, errors.Join(b.Close(), library.Close())) })
	return b
}

// record takes a timed trial from one address, and reads it back from the library.
func (b bench) record(tb testing.TB, address string, duration time.Duration) (crutchlab.Trial, crutchlab.Recording) {
	tb.Helper()
	ctx, cancel := context.WithTimeout(tb.Context(), patience)
	defer cancel()
	trial, err := b.Record(ctx, patient, duration, acquisition.Device{Address: address})
	must(tb, errors.Join(err, ctx.Err()))
	return trial, b.read(tb, trial)
}

func (b bench) read(tb testing.TB, trial crutchlab.Trial) crutchlab.Recording {
	tb.Helper()
	recording, err := b.library.Recording(trial.ID)
	must(tb, err)
	return recording
}

// arm connects to a device with a capture already running, so that no sample comes before it.
func (b bench) arm(t *testing.T, device acquisition.Device) {
	t.Helper()
	go func() { _, _ = b.Record(context.Background(), patient, 0, device) }() // Stop tells how it went
	until(t, b.Recorder, "the capture", func(s acquisition.Status) bool {
		return s.State == acquisition.Capturing || s.Captures > 0
	})
}

// stop ends the capture once it has some samples, and reads it back.
func (b bench) stop(t *testing.T, samples int) (crutchlab.Trial, crutchlab.Recording) {
	t.Helper()
	until(t, b.Recorder, "samples in the trial", func(s acquisition.Status) bool { return s.Trial.Samples >= samples })
	trial, err := b.Stop()
	must(t, err)
	return trial, b.read(t, trial)
}

func expectCounts(t *testing.T, trial crutchlab.Trial, samples, lost int, status crutchlab.Status) {
	t.Helper()
	if trial.Samples != samples || trial.LostSamples != lost || trial.Status != status {
		t.Errorf("the trial is %s with %d samples and %d lost; want %s, %d and %d",
			trial.Status, trial.Samples, trial.LostSamples, status, samples, lost)
	}
}

const header = "seq,time [ms],force\n"

// rows writes samples from to to−1 of a 100 Hz tip with an 8-bit counter. The force is the number.
func rows(from, to int) string {
	var text strings.Builder
	for n := from; n < to; n++ {
		fmt.Fprintf(&text, "%d,%d,%d\n", n%256, 5000+10*n, n)
	}
	return text.String()
}

// socket is a device on a loopback port that a test speaks for.
type socket struct {
	address  string
	listener net.Listener
	hosts    chan net.Conn
	commands chan string
}

func newSocket(tb testing.TB) *socket {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(tb, err)
	s := &socket{"tcp:" + listener.Addr().String(), listener, make(chan net.Conn, 100), make(chan string, 1000)}
	tb.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			s.hosts <- conn
			go func() {
				defer func() { _ = conn.Close() }()
				for scanner := bufio.NewScanner(conn); scanner.Scan(); {
					s.commands <- scanner.Text()
				}
			}()
		}
	}()
	return s
}

func (s *socket) device() acquisition.Device { return acquisition.Device{Address: s.address} }

// say waits for the next host and sends it some text.
func (s *socket) say(text string) net.Conn {
	conn := <-s.hosts
	write(conn, text)
	return conn
}

func write(to io.Writer, text string) { _, _ = io.WriteString(to, text) } // the counts show a failure

// hangUp closes the sending side only, so that nothing on its way is thrown away.
func hangUp(conn net.Conn) { _ = conn.(*net.TCPConn).CloseWrite() }

func (s *socket) awaitCommand(t *testing.T, want string) {
	t.Helper()
	for deadline := time.After(patience); ; {
		select {
		case command := <-s.commands:
			if command == want {
				return
			}
		case <-deadline:
			t.Fatalf("the device never got %q", want)
		}
	}
}

// deafAddress is a port on which nothing listens. It is the calling end of a connection, because a
// port that had only been closed could go to another test's listener.
func deafAddress(t *testing.T) string {
	t.Helper()
	conn, err := net.Dial("tcp", newSocket(t).listener.Addr().String())
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return "tcp:" + conn.LocalAddr().String()
}
