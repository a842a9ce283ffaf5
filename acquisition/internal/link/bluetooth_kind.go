package link

import "errors"

var bluetoothKind = Kind{
	Prefix: bluetoothPrefix, Form: "ble:NAME", Title: "Bluetooth, by name", Named: true,
	check: func(name string) error {
		if name == "" {
			return errors.New("names no device; write it like ble:CrutchTip")
		}
		return nil
	},
	dialer: newBluetoothDialer,
}

const bluetoothPrefix = "ble"
