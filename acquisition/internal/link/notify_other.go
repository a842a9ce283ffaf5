//go:build windows || (darwin && cgo)

package link

import "tinygo.org/x/bluetooth"

// subscribe passes on a characteristic's notifications. Disconnecting ends them.
func subscribe(_ bluetooth.Device, tx bluetooth.DeviceCharacteristic, receive func([]byte)) (stop func(), err error) {
	return func() {}, tx.EnableNotifications(receive)
}
