//go:build linux || windows || (darwin && cgo)

package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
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

// uart is a link over the Nordic UART service. Notifications are queued without limit and read
// as one stream, so that a slow reader neither holds up the system nor loses any.
type uart struct {
	device      bluetooth.Device
	commands    bluetooth.DeviceCharacteristic
	unsubscribe func()
	arrived     chan struct{}
	closed      chan struct{}
	closeOnce   sync.Once

	mu    sync.Mutex
	queue []byte
}

func openBluetooth(ctx context.Context, name string) (io.ReadWriteCloser, error) {
	adapter, err := takeRadio(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { <-radio }()
	address, err := seek(ctx, adapter, name)
	if err != nil {
		return nil, err
	}
	// The library's Connect and its discovery can be neither cancelled nor given a time limit.
	ctx, cancel := context.WithTimeout(ctx, connectFor)
	defer cancel()
	opened, failed := make(chan *uart), make(chan error, 1)
	go func() {
		u, err := connect(adapter, address)
		if err != nil {
			failed <- err
			return
		}
		select {
		case opened <- u:
		case <-ctx.Done():
			_ = u.Close() // nobody is left to tell
		}
	}()
	select {
	case u := <-opened:
		return u, nil
	case err := <-failed:
		return nil, err
	case <-ctx.Done():
		return nil, errors.New("it does not accept the connection; switch it off and on again")
	}
}

func connect(adapter *bluetooth.Adapter, address bluetooth.Address) (*uart, error) {
	device, err := adapter.Connect(address, bluetooth.ConnectionParams{})
	if err != nil {
		return nil, fmt.Errorf("the connection failed (%w); bring it nearer, or switch it off and on again", err)
	}
	u := &uart{device: device, arrived: make(chan struct{}, 1), closed: make(chan struct{})}
	if err := u.discover(); err != nil {
		_ = device.Disconnect() // the first error is the one that explains
		return nil, fmt.Errorf("its Nordic UART service cannot be used (%w); check that this is the tip", err)
	}
	return u, nil
}

func (u *uart) discover() error {
	services, err := u.device.DiscoverServices([]bluetooth.UUID{bluetooth.ServiceUUIDNordicUART})
	if err != nil || len(services) == 0 {
		return errors.New("it has none")
	}
	pair, err := services[0].DiscoverCharacteristics(
		[]bluetooth.UUID{bluetooth.CharacteristicUUIDUARTRX, bluetooth.CharacteristicUUIDUARTTX})
	if err != nil || len(pair) != 2 {
		return errors.New("it lacks RX or TX")
	}
	u.commands = pair[0]
	u.unsubscribe, err = subscribe(u.device, pair[1], u.receive)
	return err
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

// Read asks whether the device is still there whenever it is quiet, because on Linux the
// library does not report a disconnection.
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
			connected, err := u.device.Connected()
			gone = err != nil || !connected
		}
	}
}

func (u *uart) Write(data []byte) (int, error) {
	written := 0
	for part := range slices.Chunk(data, payloadBytes) {
		if _, err := u.commands.WriteWithoutResponse(part); err != nil {
			if _, err := u.commands.Write(part); err != nil { // firmware may allow only one kind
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
		u.unsubscribe()
		err = u.device.Disconnect()
	})
	return err
}
