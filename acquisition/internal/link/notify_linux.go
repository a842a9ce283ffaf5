package link

import (
	"errors"
	"strings"

	"github.com/godbus/dbus/v5"
	"tinygo.org/x/bluetooth"
)

const characteristicInterface = "org.bluez.GattCharacteristic1"

// subscribe passes on a characteristic's notifications in the order in which they came.
//
// The library's EnableNotifications does not: its D-Bus connection starts a goroutine for each
// signal that finds the receiver busy. A line is several notifications sent back to back, so
// they would be shuffled. Hence a connection of our own, with a sequential handler.
func subscribe(device bluetooth.Device, tx bluetooth.DeviceCharacteristic, receive func([]byte)) (stop func(), err error) {
	bus, err := dbus.ConnectSystemBus(dbus.WithSignalHandler(dbus.NewSequentialSignalHandler()))
	if err != nil {
		return nil, err
	}
	signals, done := make(chan *dbus.Signal, 64), make(chan struct{})
	bus.Signal(signals)
	go func() {
		defer close(done)
		for signal := range signals {
			if value, ok := notified(signal); ok {
				receive(value)
			}
		}
	}()
	stop = func() {
		_ = bus.Close() // BlueZ stops notifying a client that has left
		<-done
	}
	if err := startNotify(bus, device.Address.String(), tx.UUID().String()); err != nil {
		stop()
		return nil, err
	}
	return stop, nil
}

func notified(signal *dbus.Signal) (value []byte, ok bool) {
	if len(signal.Body) < 2 {
		return nil, false
	}
	changes, _ := signal.Body[1].(map[string]dbus.Variant)
	value, ok = changes["Value"].Value().([]byte)
	return value, ok
}

func startNotify(bus *dbus.Conn, address, uuid string) error {
	var objects map[dbus.ObjectPath]map[string]map[string]dbus.Variant
	err := bus.Object("org.bluez", "/").Call("org.freedesktop.DBus.ObjectManager.GetManagedObjects", 0).Store(&objects)
	if err != nil {
		return err
	}
	device := "/org/bluez/hci0/dev_" + strings.ReplaceAll(address, ":", "_") + "/" // the library's adapter
	for path, interfaces := range objects {
		found, _ := interfaces[characteristicInterface]["UUID"].Value().(string)
		if !strings.HasPrefix(string(path), device) || !strings.EqualFold(found, uuid) {
			continue
		}
		err := bus.AddMatchSignal(dbus.WithMatchSender("org.bluez"), dbus.WithMatchObjectPath(path), dbus.WithMatchMember("PropertiesChanged"))
		if err != nil {
			return err
		}
		return bus.Object("org.bluez", path).Call(characteristicInterface+".StartNotify", 0).Err
	}
	return errors.New("its TX has gone")
}
