//go:build linux

package acquisition_test

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/xbus"
)

// cable is a raw pseudo-terminal behind a name that stays the same, as a USB port's does.
type cable struct {
	*os.File
	slave *os.File
	name  string
}

func plug(t *testing.T, name string) cable {
	t.Helper()
	blocking, slave, err := pty.Open()
	must(t, err)
	settings, err := unix.IoctlGetTermios(int(slave.Fd()), unix.TCGETS)
	must(t, err)
	settings.Iflag, settings.Oflag, settings.Lflag = 0, 0, 0
	must(t, unix.IoctlSetTermios(int(slave.Fd()), unix.TCSETS, settings))
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0) // a copy that Close can interrupt
	must(t, errors.Join(err, unix.SetNonblock(fd, true), blocking.Close(), os.Symlink(slave.Name(), name)))
	c := cable{os.NewFile(uintptr(fd), "master"), slave, name}
	t.Cleanup(c.unplug)
	return c
}

func newCable(t *testing.T) cable { return plug(t, filepath.Join(t.TempDir(), "tty")) }

func (c cable) unplug() {
	if c.slave.Close() == nil {
		_, _ = os.Remove(c.name), c.Close()
	}
}

func TestSerialKeepsWhatWasWaitingAndABurstAfterIt(t *testing.T) {
	t.Parallel()
	c := newCable(t)
	write(c, header+rows(0, 50))
	go write(c, rows(50, 20001)) // far more than the port's buffer, and it never reads our commands
	trial, recording := newBench(t).record(t, "serial:"+c.name, 200*time.Second)
	expectCounts(t, trial, 20000, 0, crutchlab.Complete)
	expectAllRows(t, recording, 20000)
}

func TestSerialUnplugAndReboot(t *testing.T) {
	t.Parallel()
	c, b := newCable(t), newBench(t)
	must(t, b.Connect(acquisition.Device{Address: "serial:" + c.name}))
	must(t, b.Capture(patient, 0))
	write(c, header+rows(0, 100))
	until(t, b.Recorder, "samples", received(100))
	c.unplug()
	until(t, b.Recorder, "the notice", noticed("disconnected"))
	write(plug(t, c.name), "\x00boot\r\n"+header+rows(0, 100))
	trial, recording := b.stop(t, 200)

	expectCounts(t, trial, 200, 0, crutchlab.Complete)
	timeS, got := recording.Streams[0].TimeS, codes(recording.Warnings)
	if timeS[100]-timeS[99] < 0.2 || !slices.Contains(got, "disconnected") || !slices.Contains(got, "restart") {
		t.Errorf("a gap from %g to %g s, with the warnings %v", timeS[99], timeS[100], recording.Warnings)
	}
}

func TestBoardThatTakesItsPortWithItWhileBooting(t *testing.T) {
	t.Parallel()
	var store memory
	c, r := newCable(t), acquisition.NewRecorder(&store, nil)
	t.Cleanup(func() { _ = r.Close() })
	must(t, r.Connect(acquisition.Device{Address: "serial:" + c.name}))
	began := time.Now()
	_, err := c.Read(make([]byte, 1)) // the host's first question shows that it has the port open
	must(t, err)
	c.unplug()
	time.Sleep(600 * time.Millisecond) // for it to try again in vain
	if s := r.Status(); noticed("no_device")(s) && time.Since(began) < 5*time.Second {
		t.Errorf("it was given up: %v", s.Notices)
	}
	write(plug(t, c.name), header+rows(0, 100))
	until(t, r, "samples", received(100))
}

func TestFileThatIsNoPort(t *testing.T) {
	t.Parallel()
	name := filepath.Join(t.TempDir(), "walk.csv")
	must(t, os.WriteFile(name, nil, 0o600))
	b := newBench(t)
	must(t, b.Connect(acquisition.Device{Address: "serial:" + name}))
	if err := b.WaitReady(t.Context()); err == nil || !strings.Contains(err.Error(), "not a serial port") {
		t.Errorf("got %v", err)
	}
}

// tracker acts as an MTi that is already streaming other items when the host arrives.
type tracker struct {
	cable
	mu       sync.Mutex
	requests []byte
	rateHz   float64
}

func motion(counter int, rateHz float64, accItem byte) []byte {
	order := binary.BigEndian
	data := order.AppendUint16([]byte{0x10, 0x20, 2}, uint16(counter))
	data = order.AppendUint32(append(data, 0x10, 0x60, 4), uint32(math.MaxUint32-5000+int(1e4/rateHz)*counter))
	data = append(data, 0x70, 0x10, 1, 0xFA, 0x20, 0x10, 16)
	for _, value := range []float32{1, 0, 0, 0} {
		data = order.AppendUint32(data, math.Float32bits(value))
	}
	data = append(append(data, 0x40, accItem, 12), make([]byte, 12)...)
	return xbus.Frame{ID: xbus.Data, Data: data}.Append(nil)
}

func (x *tracker) run() {
	write(x, string(motion(1, 100, 0x30)[9:])+string(motion(2, 100, 0x30)))
	var buffer []byte
	for chunk := make([]byte, 256); ; {
		frame, _, rest, found := xbus.Cut(buffer, false)
		buffer = rest
		if found {
			x.answer(frame)
			continue
		}
		n, err := x.Read(chunk)
		buffer = append(buffer, chunk[:n]...)
		if err != nil {
			return
		}
	}
}

func (x *tracker) answer(request xbus.Frame) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if n := len(x.requests); n > 0 && x.requests[n-1] == request.ID {
		return // the host asked again before it had read the answer
	}
	x.requests = append(x.requests, request.ID)
	reply := xbus.Frame{ID: request.ID + 1, Data: request.Data}
	switch request.ID {
	case xbus.WakeUpAck:
		return
	case xbus.RequestDeviceID:
		reply.Data = []byte{0x03, 0x88, 0x12, 0x34}
	case xbus.SetOutputConfiguration:
		x.rateHz = xbus.ConfiguredRate(request.Data)
	}
	stream := reply.Append(nil)
	for n := 0; request.ID == xbus.GoToMeasurement && n < 100; n++ {
		if frame := motion(65500+n, x.rateHz, 0x20); n != 60 {
			stream = append(stream, frame...)
		} else {
			stream = append(stream, frame[:20]...)
		}
	}
	write(x, string(stream))
}

func TestXsensIsConfiguredAndRead(t *testing.T) {
	t.Parallel()
	x, b := &tracker{cable: newCable(t)}, newBench(t)
	go x.run()
	trial, err := b.Record(t.Context(), patient, 2*time.Second,
		acquisition.Device{Address: "xsens:" + x.name, RateHz: 50})
	must(t, err)

	expectCounts(t, trial, 99, 1, crutchlab.Complete)
	stream := b.read(t, trial).Streams[0]
	if stream.Vector("quat") == nil || stream.Vector("acc") == nil || stream.Facts["device"] != "Xsens 03881234" ||
		stream.Facts["rate_hz"] != "50" {
		t.Errorf("channels %v, facts %v", stream.Channels, stream.Facts)
	}
	write(x, string(xbus.Frame{ID: xbus.WakeUp}.Append(nil)))
	until(t, b.Recorder, "the samples after a restart", received(198))
	x.mu.Lock()
	defer x.mu.Unlock()
	setUp := []byte{xbus.GoToConfig, xbus.RequestDeviceID, xbus.SetOutputConfiguration, xbus.GoToMeasurement}
	if got, want := x.requests, slices.Concat(setUp, []byte{xbus.WakeUpAck}, setUp); !slices.Equal(got, want) {
		t.Errorf("requests % X, want % X", got, want)
	}
}

func TestXsensThatOnlyStreamsIsJoined(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct{ samples, lost int }{
		"markvilar_stream.bin": {4746, 0}, "thatbeer_logfile.mtb": {6856, 541},
		"einride_2_fp1220.bin": {96, 0}, "einride_3_fp1632.bin": {96, 0}, "einride_5_float32_quat_mag.bin": {93, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			capture, err := os.ReadFile(fixture.Shared(t, "data/xsens/"+name))
			must(t, err)
			c, b := newCable(t), newBench(t)
			go write(c, string(capture))
			b.arm(t, acquisition.Device{Address: "xsens:" + c.name})
			trial, _ := b.stop(t, want.samples)
			expectCounts(t, trial, want.samples, want.lost, crutchlab.Complete)
		})
	}
}
