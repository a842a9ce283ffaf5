package link

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"go.bug.st/serial"
)

// DefaultBaud is the speed of a serial port unless another is chosen.
const DefaultBaud = 115200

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
	if err := port.SetReadTimeout(50 * time.Millisecond); err != nil {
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

func explainSerial(err error, baud int) error {
	code := serial.PortErrorCode(-1)
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		code = portErr.Code()
	}
	denied := code == serial.PermissionDenied || errors.Is(err, fs.ErrPermission)
	switch {
	case code == serial.PortNotFound || errors.Is(err, fs.ErrNotExist):
		return errors.New("there is no such port; plug the device in, or choose another port")
	case code == serial.PortBusy:
		return errors.New("the port is busy; close the program that uses it, such as a serial monitor or another CrutchLab")
	case denied && runtime.GOOS == "linux":
		return errors.New(`you lack permission for the port; run "sudo usermod -aG dialout $USER", then log out and in again`)
	case denied:
		return errors.New("you lack permission for the port; ask an administrator to allow it")
	case code == serial.InvalidSerialPort || code == serial.InvalidSpeed:
		return fmt.Errorf("it is not a serial port that can run at %d baud; check the name and the baud rate", baud)
	}
	return fmt.Errorf("the port cannot be opened (%w); unplug the device and plug it in again", err)
}
