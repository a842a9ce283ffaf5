package acquisition_test

import (
	"errors"
	"net"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"crutchlab"
	"crutchlab/acquisition"
)

// model is what a recorder should have done, given what a device and a user did.
type model struct {
	recorder *acquisition.Recorder
	store    *memory
	socket   *socket
	conn     net.Conn

	next, received int // the device's next sample, and those sent since Connect or Reset
	capturing      bool
	trials         [][]float64 // the samples that each trial should hold
	marks          []int
	counter        int
}

func (m *model) send(t *rapid.T, skip, count int) {
	m.next += skip
	write(m.conn, rows(m.next, m.next+count))
	for ; count > 0; count-- {
		if m.capturing {
			m.trials[len(m.trials)-1] = append(m.trials[len(m.trials)-1], float64(m.next))
		}
		m.next, m.received = m.next+1, m.received+1
	}
	until(t, m.recorder, "samples", received(m.received))
}

func (m *model) recorded() bool { return m.capturing && len(m.trials[len(m.trials)-1]) > 0 }

func expectRefusal(t *rapid.T, err error, refused bool) {
	if (err != nil) != refused {
		t.Fatalf("got %v, want a refusal: %v", err, refused)
	}
}

func (m *model) stop(t *rapid.T) {
	recorded := m.recorded()
	if _, err := m.recorder.Stop(); !errors.Is(err, errFull) {
		expectRefusal(t, err, !recorded)
	}
	if m.capturing && !recorded {
		m.trials, m.marks = m.trials[:len(m.trials)-1], m.marks[:len(m.marks)-1]
	}
	m.capturing = false
}

func (m *model) actions(test *testing.T) map[string]func(*rapid.T) {
	return map[string]func(*rapid.T){
		"send": func(t *rapid.T) {
			m.send(t, rapid.SampledFrom([]int{0, 0, 0, 3}).Draw(t, "lost"), rapid.IntRange(70, 300).Draw(t, "count"))
		},
		"capture": func(t *rapid.T) {
			expectRefusal(t, m.recorder.Capture(patient, 0), m.capturing)
			if !m.capturing {
				m.capturing, m.counter, m.trials, m.marks = true, 0, append(m.trials, nil), append(m.marks, 0)
			}
		},
		"stop": m.stop,
		"mark": func(t *rapid.T) {
			mark, err := m.recorder.Mark()
			expectRefusal(t, err, !m.recorded())
			if err == nil {
				m.marks[len(m.marks)-1]++
				m.counter++
				if mark.Number != m.counter {
					t.Fatalf("mark %d, want %d", mark.Number, m.counter)
				}
			}
		},
		"reset marks": func(*rapid.T) { m.recorder.ResetMarks(); m.counter = 0 },
		"reset": func(t *rapid.T) {
			expectRefusal(t, m.recorder.Reset(), m.capturing)
			if !m.capturing {
				m.socket.awaitCommand(test, "reset")
				m.next, m.received = 0, 0
				m.send(t, 0, 20)
			}
		},
		"unplug": func(t *rapid.T) {
			hangUp(m.conn)
			m.conn = m.socket.say(header)
			m.send(t, 10, 70)
		},
		"disk": func(t *rapid.T) { m.store.fail(rapid.SampledFrom([]error{nil, errFull}).Draw(t, "disk")) },
		"": func(t *rapid.T) {
			want := acquisition.Waiting
			if m.capturing {
				want = acquisition.Capturing
			}
			if got := m.recorder.Status().State; got != want {
				t.Fatalf("the state is %v, want %v", got, want)
			}
		},
	}
}

// Whatever the order of events, each trial holds exactly the samples sent while it ran.
// TestMain checks that no goroutine is left behind.
func TestStateMachine(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(rt *rapid.T) {
		m := &model{store: &memory{}, socket: newSocket(t)}
		m.recorder = acquisition.NewRecorder(m.store, nil)
		defer func() { _ = m.recorder.Close() }()
		expectRefusal(rt, m.recorder.Connect(m.socket.device()), false)
		m.conn = m.socket.say(header)
		m.send(rt, 0, 20)
		rt.Repeat(m.actions(t))
		m.stop(rt)
		m.store.fail(nil)
		expectRefusal(rt, m.recorder.Close(), false)

		stored := m.store.stored()
		if len(stored) != len(m.trials) {
			rt.Fatalf("%d trials, want %d", len(stored), len(m.trials))
		}
		slices.SortFunc(stored, func(a, b memoryTrial) int { return a.trial.Started.Compare(b.trial.Started) })
		for i, want := range m.trials {
			got, lost := stored[i], int(want[len(want)-1]-want[0])+1-len(want)
			if !slices.Equal(got.recording.Streams[0].Column("force"), want) || got.trial.LostSamples != lost ||
				got.trial.Status != crutchlab.Complete || len(got.recording.Marks) != m.marks[i] {
				rt.Fatalf("trial %d is %+v, want %d samples, %d lost and %d marks", i, got.trial, len(want), lost,
					m.marks[i])
			}
		}
	})
}
