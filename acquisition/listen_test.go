package acquisition_test

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
)

// freePort returns a loopback port that was free a moment ago, for both TCP and UDP.
func freePort(t *testing.T) string {
	t.Helper()
	for {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		socket, err := net.ListenPacket("udp", listener.Addr().String())
		must(t, listener.Close())
		if err == nil {
			must(t, socket.Close())
			return strings.TrimPrefix(listener.Addr().String(), "127.0.0.1:")
		}
	}
}

func dial(t *testing.T, network, port string) net.Conn {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		conn, err := net.Dial(network, "127.0.0.1:"+port)
		if err == nil {
			t.Cleanup(func() { _ = conn.Close() })
			return conn
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

func TestUDPKeepsToItsFirstSender(t *testing.T) { // not parallel, so that no other test takes the port
	port, b := freePort(t), newBench(t)
	b.arm(t, acquisition.Device{Address: "udp:" + port})
	until(t, b.Recorder, "the notice", noticed("listening"))
	tip, other := dial(t, "udp", port), dial(t, "udp", port)
	until(t, b.Recorder, "the first datagram", func(s acquisition.Status) bool {
		write(tip, "time [ms],force")
		return !noticed("listening")(s)
	})
	for n := range 50 {
		write(other, strings.TrimSpace(steady(n, n+1, "2")))
		write(tip, strings.TrimSpace(steady(n, n+1, "1"))) // a datagram is a line
	}
	_, recording := b.stop(t, 50)
	expectForces(t, forces(recording, ""), 50, 1)
	command := make([]byte, 16)
	if n, err := tip.Read(command); err != nil || string(command[:n]) != "?\n" {
		t.Errorf("the tip got %q, %v", command[:n], err)
	}
}

func TestTipThatDialsInMayCallAgainAndOthersAreRefused(t *testing.T) {
	port, b := freePort(t), newBench(t)
	b.arm(t, acquisition.Device{Address: "listen:" + port})
	tip := dial(t, "tcp", port)
	write(tip, "time [ms],force\n"+steady(0, 50, "1"))
	until(t, b.Recorder, "samples", received(50))
	other := dial(t, "tcp", port)
	write(other, steady(50, 100, "2"))
	if n, _ := io.Copy(io.Discard, other); n > 0 {
		t.Error("a second caller was spoken to")
	}
	hangUp(tip)
	until(t, b.Recorder, "the notice", noticed("disconnected"))
	write(dial(t, "tcp", port), steady(100, 150, "1"))
	trial, recording := b.stop(t, 100)
	expectCounts(t, trial, 100, 50, crutchlab.Complete)
	expectForces(t, forces(recording, ""), 100, 1)
}

func TestListeningIsOnLoopbackUnlessAnAddressIsNamed(t *testing.T) {
	for address, want := range map[string]bool{
		"udp:5555": false, "listen::5555": false, "udp:localhost:5555": false, "tcp:192.0.2.1:5555": false,
		"listen:192.0.2.1:5555": true, "udp:0.0.0.0:5555": true,
	} {
		if device, err := acquisition.ParseDevice(address); err != nil || device.Exposed() != want {
			t.Errorf("%s: exposed %v, %v", address, device.Exposed(), err)
		}
	}
}

func TestTriggerStartsTheTrialAtItsSample(t *testing.T) {
	t.Parallel()
	s, b := newSocket(t), newBench(t)
	must(t, b.Connect(s.device()))
	must(t, b.CaptureOnTrigger(patient, 0))
	conn := s.say("time [ms],force,marker\n" + steady(0, 100, "1,0"))
	if status := until(t, b.Recorder, "samples", received(100)); !status.Armed || status.Trial.Samples > 0 {
		t.Fatalf("before the trigger the status is %+v", status)
	}
	if trial, err := b.Stop(); err == nil || trial.ID != 0 {
		t.Errorf("without a trigger, got %+v, %v", trial, err)
	}

	must(t, b.CaptureOnTrigger(patient, time.Second))
	write(conn, steady(100, 150, "1,0")+steady(150, 153, "2,1")+steady(153, 300, "2,0"))
	trial, err := b.Wait(t.Context())
	must(t, err)
	recording := b.read(t, trial)
	expectForces(t, forces(recording, ""), 100, 2)
	if want := []crutchlab.Marker{{Number: 1, Source: "device"}}; !slices.Equal(recording.Marks, want) {
		t.Errorf("marks %v, want %v", recording.Marks, want)
	}

	until(t, b.Recorder, "samples", received(300))
	must(t, b.CaptureOnTrigger(patient, 0))
	write(conn, steady(300, 310, "3,0"))
	until(t, b.Recorder, "samples", received(310))
	_, markErr := b.Mark()
	trial, err = b.Stop()
	must(t, errors.Join(markErr, err))
	if trial.Samples != 1 {
		t.Errorf("a key started a trial of %d samples, want only the latest", trial.Samples)
	}
}
