//go:build darwin && !cgo

package link

import "go.bug.st/serial"

// listPorts gives only names. Their details would need cgo.
func listPorts() ([]port, error) {
	names, err := serial.GetPortsList()
	var ports []port
	for _, name := range names {
		ports = append(ports, port{name: name})
	}
	return ports, err
}
