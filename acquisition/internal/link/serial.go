package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"go.bug.st/serial"
)

// DefaultBaud is the speed of a serial port unless another is chosen.
const DefaultBaud = 115200

var serialKind = Kind{
	Prefix: "serial", Form: "serial:PORT", Title: "Another serial port", Baud: true,
	check:  checkPort("serial"),
	dialer: newSerialDialer,
}

func checkPort(prefix string) func(string) error {
	return func(name string) error {
		if name == "" {
			return fmt.Errorf("names no port; write it like %s:COM4 or %[1]s:/dev/ttyUSB0", prefix)
		}
		return nil
	}
}

// serialDialer keeps to the USB serial number of the first tip. Ports are named in the order in
// which they appear, so two tips that are plugged in again may have each other's.
type serialDialer struct {
	name     string
	options  Options
	list     func() ([]port, error)
	opened   bool
	identity string
	unique   bool // no other port had it
}

func newSerialDialer(name string, options Options) Dialer {
	return &serialDialer{name: name, options: options, list: listPorts}
}

func (*serialDialer) Close() {}

func (d *serialDialer) Open(context.Context) (io.ReadWriteCloser, error) {
	var ports []port
	if d.identity != "" {
		ports, _ = d.list() // without a list, the name is all there is
	}
	name, err := d.find(ports)
	if err != nil {
		return nil, err
	}
	conn, err := openSerial(name, d.options.Baud)
	if err != nil {
		return nil, err
	}
	if !d.opened || d.options.MayChange() {
		ports, _ = d.list()
		d.opened, d.identity = true, identityAt(ports, name)
		d.unique = len(portsWith(ports, d.identity)) == 1
	}
	return conn, nil
}

// find returns the name that the tip's port has now.
func (d *serialDialer) find(ports []port) (string, error) {
	there, same := identityAt(ports, d.name), portsWith(ports, d.identity)
	switch {
	case d.identity == "" || there == d.identity:
		return d.name, nil
	case d.unique && len(same) == 1:
		return same[0], nil
	case there != "" && !d.options.MayChange():
		return "", &OtherTipError{there}
	}
	return d.name, nil
}

// readFor is how soon a read notices that its port is being closed.
const readFor = 50 * time.Millisecond

// serialPort makes a port safe to close while in use. The library closes the descriptor before
// its readers and writers have left, and by then the number may belong to another file.
type serialPort struct {
	port             serial.Port
	closed           atomic.Bool
	reading, writing sync.Mutex
}

// openSerial does not empty the port's buffer: the first sample may be waiting there.
func openSerial(name string, baud int) (io.ReadWriteCloser, error) {
	baud = cmp.Or(baud, DefaultBaud)
	port, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		return nil, explainSerial(err, baud)
	}
	if err := port.SetReadTimeout(readFor); err != nil {
		return nil, errors.Join(explainSerial(err, baud), port.Close())
	}
	return &serialPort{port: port}, nil
}

func (p *serialPort) Read(buffer []byte) (int, error) {
	p.reading.Lock()
	defer p.reading.Unlock()
	for !p.closed.Load() {
		if n, err := p.port.Read(buffer); n > 0 || err != nil { // neither means a timeout
			return n, err
		}
	}
	return 0, fs.ErrClosed
}

func (p *serialPort) Write(data []byte) (int, error) {
	p.writing.Lock()
	defer p.writing.Unlock()
	if p.closed.Load() {
		return 0, fs.ErrClosed
	}
	return p.port.Write(data)
}

func (p *serialPort) Close() error {
	p.closed.Store(true)
	p.reading.Lock()
	defer p.reading.Unlock()
	// Writes have no timeout. One that is still going after this is stuck inside the system,
	// where it holds on to the port itself rather than to its number.
	for range 20 {
		if p.writing.TryLock() {
			defer p.writing.Unlock()
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return p.port.Close()
}

// isOutOfReach is true of the errors with which a paired Bluetooth port refuses to open.
func isOutOfReach(err error, system string) bool {
	// ERROR_SEM_TIMEOUT, ERROR_NOT_FOUND, ERROR_HOST_UNREACHABLE and ERROR_HOST_DOWN
	codes := []syscall.Errno{121, 1168, 1232, 1256}
	if system != "windows" {
		codes = []syscall.Errno{syscall.EHOSTDOWN, syscall.EHOSTUNREACH, syscall.ECONNREFUSED}
	}
	code, _ := errors.AsType[syscall.Errno](err)
	return slices.Contains(codes, code)
}

func explainSerial(err error, baud int) error {
	code := serial.PortErrorCode(-1)
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		code = portErr.Code()
	}
	denied := code == serial.PermissionDenied || errors.Is(err, fs.ErrPermission)
	switch {
	case code == serial.PortNotFound || errors.Is(err, fs.ErrNotExist):
		return errors.New("there is no such port; plug the device in, or choose another port")
	case isOutOfReach(err, runtime.GOOS):
		return errors.New("this is a Bluetooth serial port, and its tip does not answer; " +
			"switch the tip on and bring it nearer")
	case code == serial.PortBusy:
		return errors.New("the port is busy; close the program that uses it, " +
			"such as a serial monitor or another CrutchLab")
	case denied && runtime.GOOS == "linux":
		return errors.New("you lack permission for the port; " +
			`run "sudo usermod -aG dialout $USER", then log out and in again`)
	case denied:
		return errors.New("you lack permission for the port; ask an administrator to allow it")
	case code == serial.InvalidSerialPort || code == serial.InvalidSpeed:
		return fmt.Errorf("it is not a serial port that can run at %d baud; check the name and the baud rate", baud)
	}
	return fmt.Errorf("the port cannot be opened (%w); unplug the device and plug it in again", err)
}
