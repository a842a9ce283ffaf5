//go:build !darwin || cgo

package link

import (
	"cmp"
	"strings"

	"go.bug.st/serial/enumerator"
)

// SerialPorts lists this computer's serial ports. It sends nothing to them.
func SerialPorts() ([]Found, error) {
	const xsensVendor = "2639"
	ports, err := enumerator.GetDetailedPortsList()
	var found []Found
	for _, port := range ports {
		if port.Name == "" {
			continue
		}
		f := Found{Address: Serial + ":" + port.Name, Name: port.Name}
		if port.IsUSB {
			f.Name += " (" + cmp.Or(strings.TrimSpace(port.Product), "USB") + ")"
		}
		if port.VID == xsensVendor {
			f.Address = Xsens + ":" + port.Name
		}
		found = append(found, f)
	}
	return found, err
}
