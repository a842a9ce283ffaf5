//go:build !darwin || cgo

package link

import "go.bug.st/serial/enumerator"

func listPorts() ([]port, error) {
	details, err := enumerator.GetDetailedPortsList()
	var ports []port
	for _, d := range details {
		p := port{name: d.Name, product: d.Product, usb: d.IsUSB, vendor: d.VID}
		if d.SerialNumber != "" {
			p.identity = "USB " + d.VID + ":" + d.PID + " " + d.SerialNumber
		}
		if p.name != "" {
			ports = append(ports, p)
		}
	}
	return ports, err
}
