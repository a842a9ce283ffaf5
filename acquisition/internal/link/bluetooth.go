//go:build linux || windows || (darwin && cgo)

package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"tinygo.org/x/bluetooth"
)

const (
	connectFor = 15 * time.Second
	pollEvery  = 250 * time.Millisecond
	// payloadBytes is what one write carries on any link, whatever its MTU.
	payloadBytes = 20
)

var errNotAccepted = errors.New("it does not accept the connection; switch it off and on again")

func connectionFailed(err error) error {
	return fmt.Errorf("the connection failed (%w); bring it nearer, or switch it off and on again", err)
}

func noUART(err error) error {
	return fmt.Errorf("its Nordic UART service cannot be used (%w); check that this is the tip", err)
}

// bluetoothDialer finds a tip by its name, and from then on by its address.
type bluetoothDialer struct {
	name      string
	address   string // of the first tip reached
	mayChange func() bool
}

func newBluetoothDialer(name string, options Options) Dialer {
	return &bluetoothDialer{name: name, mayChange: options.MayChange}
}

func (*bluetoothDialer) Close() {}

func (d *bluetoothDialer) Open(ctx context.Context) (io.ReadWriteCloser, error) {
	address, err := d.seek(ctx)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, connectFor)
	defer cancel()
	u := &uart{arrived: make(chan struct{}, 1), closed: make(chan struct{})}
	if u.peer, err = connect(ctx, address, u.receive); err != nil {
		return nil, err
	}
	d.address = address.String()
	return u, nil
}

// seek waits to hear the tip. A namesake is taken only when the first stays unheard, and may be replaced.
func (d *bluetoothDialer) seek(ctx context.Context) (bluetooth.Address, error) {
	var tip, namesake *advert
	err := radio.listen(ctx, seekFor, func(heard advert) bool {
		address := heard.address.String()
		named := strings.EqualFold(heard.name, d.name) || strings.EqualFold(address, d.name)
		if address == d.address || named && d.address == "" {
			tip = &heard
		} else if named {
			namesake = &heard
		}
		return tip != nil
	})
	switch {
	case tip != nil:
		return tip.address, nil
	case err != nil:
	case namesake == nil:
		err = errors.New("it was not heard; check that it is on, nearby, and not connected to something else")
	case d.mayChange():
		return namesake.address, nil
	default:
		err = &OtherTipError{namesake.address.String()}
	}
	return bluetooth.Address{}, err
}

// peer is a connected device, as one system gives it.
type peer interface {
	write(data []byte, acknowledged bool) error
	connected() bool
	disconnect() error
}

// uart is a link over the Nordic UART service. Notifications are queued without limit and read
// as one stream, so that a slow reader neither holds up the system nor loses any.
type uart struct {
	peer      peer
	arrived   chan struct{}
	closed    chan struct{}
	closeOnce sync.Once

	mu    sync.Mutex
	queue []byte
}

func (u *uart) receive(data []byte) {
	u.mu.Lock()
	u.queue = append(u.queue, data...)
	u.mu.Unlock()
	select {
	case u.arrived <- struct{}{}:
	default:
	}
}

func (u *uart) Read(buffer []byte) (int, error) {
	for gone := false; ; {
		u.mu.Lock()
		n := copy(buffer, u.queue)
		u.queue = u.queue[n:]
		u.mu.Unlock()
		if n > 0 {
			return n, nil
		}
		if gone {
			return 0, io.EOF
		}
		select {
		case <-u.arrived:
		case <-u.closed:
			gone = true
		case <-time.After(pollEvery):
			gone = !u.peer.connected()
		}
	}
}

// Write tries the acknowledged kind first. Firmware may allow only one kind, and only Windows
// reports an unacknowledged write that is not allowed.
func (u *uart) Write(data []byte) (int, error) {
	written := 0
	for part := range slices.Chunk(data, payloadBytes) {
		if u.peer.write(part, true) != nil {
			if err := u.peer.write(part, false); err != nil {
				return written, err
			}
		}
		written += len(part)
	}
	return written, nil
}

func (u *uart) Close() (err error) {
	u.closeOnce.Do(func() {
		close(u.closed)
		err = u.peer.disconnect()
	})
	return err
}
