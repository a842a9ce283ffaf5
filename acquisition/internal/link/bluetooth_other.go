//go:build windows || (darwin && cgo)

package link

import (
	"context"
	"errors"
	"io/fs"
	"sync"
	"sync/atomic"

	"tinygo.org/x/bluetooth"
)

var (
	peersMu sync.Mutex
	peers   = map[string]*libraryPeer{} // the latest at each address
	enabled bool
)

func enableAdapter() (*bluetooth.Adapter, error) {
	peersMu.Lock()
	defer peersMu.Unlock()
	adapter := bluetooth.DefaultAdapter
	if !enabled {
		adapter.SetConnectHandler(noteDropout)
		if err := adapter.Enable(); err != nil {
			return nil, err
		}
		enabled = true
	}
	return adapter, nil
}

func noteDropout(device bluetooth.Device, connected bool) {
	peersMu.Lock()
	defer peersMu.Unlock()
	if p := peers[device.Address.String()]; p != nil && !connected {
		p.gone.Store(true)
	}
}

// libraryPeer never asks the library whether it is connected, and does not touch it after a
// dropout: on Windows the library has freed its objects by then.
type libraryPeer struct {
	device   bluetooth.Device
	commands bluetooth.DeviceCharacteristic
	gone     atomic.Bool
}

// connect gives up with the context. The library's own calls can be neither cancelled nor given a limit.
func connect(ctx context.Context, address bluetooth.Address, receive func([]byte)) (peer, error) {
	p := &libraryPeer{}
	peersMu.Lock()
	peers[address.String()] = p
	peersMu.Unlock()
	result := make(chan error)
	go func() {
		err := p.start(address, receive)
		select {
		case result <- err:
		case <-ctx.Done():
			if err == nil {
				_ = p.disconnect() // nobody is left to tell
			}
		}
	}()
	select {
	case err := <-result:
		return p, err
	case <-ctx.Done():
		return nil, errNotAccepted
	}
}

func (p *libraryPeer) start(address bluetooth.Address, receive func([]byte)) (err error) {
	p.device, err = bluetooth.DefaultAdapter.Connect(address, bluetooth.ConnectionParams{})
	if err != nil {
		return connectionFailed(err)
	}
	if err := p.subscribe(receive); err != nil {
		_ = p.disconnect() // the first error is the one that explains
		return noUART(err)
	}
	return nil
}

func (p *libraryPeer) subscribe(receive func([]byte)) error {
	services, err := p.device.DiscoverServices([]bluetooth.UUID{bluetooth.ServiceUUIDNordicUART})
	if err != nil || len(services) == 0 || !p.connected() {
		return errors.New("it has none")
	}
	pair, err := services[0].DiscoverCharacteristics(
		[]bluetooth.UUID{bluetooth.CharacteristicUUIDUARTRX, bluetooth.CharacteristicUUIDUARTTX})
	if err != nil || len(pair) != 2 || !p.connected() {
		return errors.New("it lacks RX or TX")
	}
	p.commands = pair[0]
	return pair[1].EnableNotifications(receive)
}

func (p *libraryPeer) connected() bool { return !p.gone.Load() }

func (p *libraryPeer) write(data []byte, acknowledged bool) (err error) {
	switch {
	case !p.connected():
		err = fs.ErrClosed
	case acknowledged:
		_, err = p.commands.Write(data)
	default:
		_, err = p.commands.WriteWithoutResponse(data)
	}
	return err
}

func (p *libraryPeer) disconnect() error {
	if p.gone.Swap(true) {
		return nil
	}
	return p.device.Disconnect()
}
