package link

import (
	"errors"
	"io/fs"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"go.bug.st/serial"
)

// Root may open any port, even a busy one, so these cannot be brought about in every test run.
func TestSerialErrorsGiveTheRemedy(t *testing.T) {
	for want, cause := range map[string]error{
		"close the program": &serial.PortError{}, // the zero code is PortBusy
		"lack permission":   fs.ErrPermission,
		"plug the device":   fs.ErrNotExist,
	} {
		if got := explainSerial(cause, DefaultBaud); !strings.Contains(got.Error(), want) {
			t.Errorf("%v becomes %q, want %q in it", cause, got, want)
		}
	}
}

func TestSwitchedOffBluetoothPortIsNamedAsSuch(t *testing.T) {
	const semaphoreTimeout = syscall.Errno(121)
	if !isOutOfReach(semaphoreTimeout, "windows") || isOutOfReach(semaphoreTimeout, "linux") {
		t.Error("Windows's timeout is not told from Linux's error of the same number")
	}
	got := explainSerial(syscall.EHOSTDOWN, DefaultBaud)
	if runtime.GOOS != "windows" && !strings.Contains(got.Error(), "switch the tip on") {
		t.Errorf("got %q", got)
	}
}

func TestPortTitles(t *testing.T) {
	for want, p := range map[string]port{
		"COM4 (Arduino Uno)": {name: "COM4", product: "Arduino Uno (COM4)", usb: true},
		"COM5 (Standard Serial over Bluetooth link)": {
			name:    "COM5",
			product: "Standard Serial over Bluetooth link (COM5)",
		},
		"/dev/ttyUSB0 (USB)": {name: "/dev/ttyUSB0", usb: true},
		"/dev/ttyS0":         {name: "/dev/ttyS0"},
	} {
		if got := p.title(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSerialTipIsFollowedByItsUSBNumber(t *testing.T) {
	at := func(name, identity string) port { return port{name: name, identity: identity} }
	for name, c := range map[string]struct {
		ports             []port
		shared, mayChange bool
		want              string // empty for a refusal
	}{
		"same port":         {ports: []port{at("COM3", "A"), at("COM4", "B")}, want: "COM3"},
		"swapped":           {ports: []port{at("COM3", "B"), at("COM4", "A")}, want: "COM4"},
		"only the other":    {ports: []port{at("COM3", "B")}},
		"between trials":    {ports: []port{at("COM3", "B")}, mayChange: true, want: "COM3"},
		"a twin's number":   {ports: []port{at("COM4", "A")}, shared: true, want: "COM3"},
		"nothing is listed": {want: "COM3"},
	} {
		d := serialDialer{name: "COM3", identity: "A", unique: !c.shared}
		d.options.MayChange = func() bool { return c.mayChange }
		got, err := d.find(c.ports)
		if _, refused := errors.AsType[*OtherTipError](err); got != c.want || refused != (c.want == "") {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}
