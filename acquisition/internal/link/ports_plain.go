//go:build darwin && !cgo

package link

import "go.bug.st/serial"

// SerialPorts lists this computer's serial ports. Their details would need cgo.
func SerialPorts() ([]Found, error) {
	names, err := serial.GetPortsList()
	var found []Found
	for _, name := range names {
		found = append(found, Found{Address: Serial + ":" + name, Name: name})
	}
	return found, err
}
