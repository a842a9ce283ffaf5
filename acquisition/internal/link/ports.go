package link

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

// port is a serial port, as the system lists it.
type port struct {
	name, product string
	usb           bool
	vendor        string
	identity      string // the USB vendor, product and serial number, or "" without a serial number
}

// SerialPorts lists this computer's serial ports. It sends nothing to them.
func SerialPorts() ([]Found, error) {
	ports, err := listPorts()
	// A tip is likelier to be on USB than on one of the computer's own ports.
	own := func(p port) bool { return !p.usb }
	onUSB := func(p port) bool { return p.usb }
	ports = slices.Concat(slices.DeleteFunc(slices.Clone(ports), own), slices.DeleteFunc(ports, onUSB))
	var found []Found
	for _, p := range ports {
		prefix := serialKind.Prefix
		if p.vendor == xsensVendor {
			prefix = xsensKind.Prefix
		}
		found = append(found, Found{Address: prefix + ":" + p.name, Name: p.title()})
	}
	return found, err
}

// title is "COM4 (Arduino Uno)". Windows gives a friendly name that ends in the port's own.
func (p port) title() string {
	product := strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(p.product), "("+p.name+")"))
	if p.usb {
		product = cmp.Or(product, "USB")
	}
	if product == "" {
		return p.name
	}
	return p.name + " (" + product + ")"
}

// identityAt returns the USB identity of the port with a name, or "".
func identityAt(ports []port, name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil && filepath.IsAbs(name) {
		name = target
	}
	for _, p := range ports {
		if strings.EqualFold(p.name, name) {
			return p.identity
		}
	}
	return ""
}

// portsWith returns the names of the ports with an identity. Cheap USB bridges may share one.
func portsWith(ports []port, identity string) (names []string) {
	for _, p := range ports {
		if p.identity == identity {
			names = append(names, p.name)
		}
	}
	return names
}
