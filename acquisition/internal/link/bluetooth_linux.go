package link

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"
	"tinygo.org/x/bluetooth"
)

const (
	adapterName             = "hci0"
	deviceInterface         = "org.bluez.Device1"
	characteristicInterface = "org.bluez.GattCharacteristic1"
)

// enableAdapter makes a new one for each scan. That is cheap, and finds a bus that has restarted.
func enableAdapter() (*bluetooth.Adapter, error) {
	adapter := bluetooth.NewAdapter(adapterName)
	return adapter, adapter.Enable()
}

// bluezPeer speaks to BlueZ over a bus of its own, for two faults of the library. Its Connect panics
// when the connection comes and goes meanwhile. And it starts a goroutine for each signal that finds
// the receiver busy, which shuffles the notifications that make up a line.
type bluezPeer struct {
	bus              *dbus.Conn
	device, commands dbus.BusObject
	done             chan struct{} // no more notifications will be passed on
}

func connect(ctx context.Context, address bluetooth.Address, receive func([]byte)) (peer, error) {
	bus, err := dbus.ConnectSystemBus(dbus.WithSignalHandler(dbus.NewSequentialSignalHandler()))
	if err != nil {
		return nil, unavailable(err)
	}
	path := "/org/bluez/" + adapterName + "/dev_" + strings.ReplaceAll(address.String(), ":", "_")
	p := &bluezPeer{bus: bus, device: bus.Object("org.bluez", dbus.ObjectPath(path)), done: make(chan struct{})}
	signals := make(chan *dbus.Signal, 64)
	bus.Signal(signals)
	go func() {
		defer close(p.done)
		for signal := range signals {
			if value, ok := notified(signal); ok {
				receive(value)
			}
		}
	}()
	if err := p.start(ctx); err != nil {
		_ = p.disconnect() // the first error is the one that explains
		if ctx.Err() != nil {
			return nil, errNotAccepted
		}
		return nil, err
	}
	return p, nil
}

func (p *bluezPeer) start(ctx context.Context) error {
	const resolveEvery = 20 * time.Millisecond
	if !p.connected() {
		if err := p.device.CallWithContext(ctx, deviceInterface+".Connect", 0).Err; err != nil {
			return connectionFailed(err)
		}
	}
	for !p.is("ServicesResolved") {
		if ctx.Err() != nil || !p.connected() {
			return connectionFailed(errors.New("it was lost at once"))
		}
		time.Sleep(resolveEvery)
	}
	if err := p.subscribe(ctx); err != nil {
		return noUART(err)
	}
	return nil
}

func (p *bluezPeer) subscribe(ctx context.Context) error {
	var objects map[dbus.ObjectPath]map[string]map[string]dbus.Variant
	const list = "org.freedesktop.DBus.ObjectManager.GetManagedObjects"
	if err := p.bus.Object("org.bluez", "/").CallWithContext(ctx, list, 0).Store(&objects); err != nil {
		return err
	}
	byUUID := map[string]dbus.BusObject{}
	for path, interfaces := range objects {
		uuid, _ := interfaces[characteristicInterface]["UUID"].Value().(string)
		if strings.HasPrefix(string(path), string(p.device.Path())+"/") {
			byUUID[strings.ToLower(uuid)] = p.bus.Object("org.bluez", path)
		}
	}
	p.commands = byUUID[bluetooth.CharacteristicUUIDUARTRX.String()]
	tx := byUUID[bluetooth.CharacteristicUUIDUARTTX.String()]
	if p.commands == nil || tx == nil {
		return errors.New("it lacks RX or TX")
	}
	err := p.bus.AddMatchSignal(
		dbus.WithMatchSender("org.bluez"), dbus.WithMatchObjectPath(tx.Path()),
		dbus.WithMatchMember("PropertiesChanged"))
	if err != nil {
		return err
	}
	return tx.CallWithContext(ctx, characteristicInterface+".StartNotify", 0).Err
}

func notified(signal *dbus.Signal) (value []byte, ok bool) {
	if len(signal.Body) < 2 {
		return nil, false
	}
	changes, _ := signal.Body[1].(map[string]dbus.Variant)
	value, ok = changes["Value"].Value().([]byte)
	return value, ok
}

func (p *bluezPeer) is(property string) bool {
	value, err := p.device.GetProperty(deviceInterface + "." + property)
	is, _ := value.Value().(bool)
	return err == nil && is
}

func (p *bluezPeer) connected() bool { return p.is("Connected") }

func (p *bluezPeer) write(data []byte, acknowledged bool) error {
	kind := "command"
	if acknowledged {
		kind = "request"
	}
	options := map[string]dbus.Variant{"type": dbus.MakeVariant(kind)}
	return p.commands.Call(characteristicInterface+".WriteValue", 0, data, options).Err
}

func (p *bluezPeer) disconnect() error {
	ctx, cancel := context.WithTimeout(context.Background(), connectFor)
	defer cancel()
	err := p.device.CallWithContext(ctx, deviceInterface+".Disconnect", 0).Err
	_ = p.bus.Close() // BlueZ stops notifying a client that has left
	<-p.done
	return err
}
