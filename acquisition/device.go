package acquisition

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/acquisition/internal/link"
	"crutchlab/acquisition/internal/protocol"
	"crutchlab/internal/base/sim"
	"crutchlab/internal/base/xbus"
)

// The range of rates that a device can be asked for. It may send at any other.
const (
	MinRateHz = 10
	MaxRateHz = 100
)

// Device says how to reach one tip or body-worn unit.
type Device struct {
	Address string  // sim, sim:SCENARIO, serial:PORT, tcp:HOST:PORT, ble:NAME or xsens:PORT
	Site    string  // the prefix for its channels, such as "left"; empty for a lone crutch
	Baud    int     // for serial: and xsens:; 0 is 115200
	RateHz  float64 // the rate to ask for; 0 leaves it to the device
	Profile crutchlab.Profile
}

var sitePattern = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// ParseDevice reads an address, with an optional site before it: "left=serial:COM4".
func ParseDevice(text string) (Device, error) {
	d := Device{Address: strings.TrimSpace(text)}
	if site, address, found := strings.Cut(d.Address, "="); found && !strings.Contains(site, ":") {
		d.Site, d.Address = strings.ToLower(site), address
	}
	return d, d.Validate()
}

// String writes the device as [ParseDevice] reads it.
func (d Device) String() string {
	if d.Site == "" {
		return d.Address
	}
	return d.Site + "=" + d.Address
}

// Validate returns an error that names the first setting that cannot be right.
func (d Device) Validate() error {
	kind, _, err := link.Split(d.Address)
	switch {
	case err != nil:
		return err
	case d.Site != "" && !sitePattern.MatchString(d.Site):
		return fmt.Errorf("%q cannot be a site; use one such as left, right, pelvis or left_foot", d.Site)
	case d.Baud < 0:
		return fmt.Errorf("%d is not a baud rate; most devices use %d", d.Baud, link.DefaultBaud)
	case d.RateHz != 0 && !(d.RateHz >= MinRateHz && d.RateHz <= MaxRateHz):
		return fmt.Errorf("a rate of %g Hz cannot be asked for; choose from %d to %d Hz", d.RateHz, MinRateHz, MaxRateHz)
	case d.RateHz != 0 && kind == link.Xsens && !slices.Contains(xbus.Rates(), d.RateHz):
		return fmt.Errorf("an Xsens MTi-3 cannot send at %g Hz; choose 10, 20, 25, 50 or 100 Hz", d.RateHz)
	}
	return d.Profile.Validate()
}

func (d Device) kind() string {
	kind, _, _ := strings.Cut(d.Address, ":")
	return kind
}

func (d Device) decoder() protocol.Decoder {
	if d.kind() == link.Xsens {
		return protocol.NewXsens(d.RateHz)
	}
	return protocol.NewLines(d.Profile, d.RateHz)
}

func validateDevices(devices []Device) error {
	for i, d := range devices {
		if err := d.Validate(); err != nil {
			return err
		}
		for _, earlier := range devices[:i] {
			if d.Site != "" && d.Site == earlier.Site {
				return fmt.Errorf("two devices are at the site %q; give each its own, such as left and right", d.Site)
			}
			if d.Address == earlier.Address && d.kind() != link.Sim && d.kind() != link.TCP {
				return fmt.Errorf("%s is given twice; each device needs its own", d.Address)
			}
		}
	}
	return nil
}

// Port is something that can be connected to.
type Port struct {
	Address string // for [Device.Address]
	Name    string // for a person: "COM4 (Arduino Uno)"
}

// SerialPorts lists this computer's serial ports. An Xsens board gets an xsens: address.
func SerialPorts() ([]Port, error) {
	found, err := link.SerialPorts()
	if err != nil {
		return nil, fmt.Errorf("the serial ports cannot be listed (%w); type the port's name instead", err)
	}
	return ports(found), nil
}

// ScanBluetooth listens for four seconds, or until the context ends, and lists the devices heard.
func ScanBluetooth(ctx context.Context) ([]Port, error) {
	found, err := link.ScanBluetooth(ctx)
	return ports(found), err
}

// Scenarios lists what the simulator can act out, plain "sim" first.
func Scenarios() []Port {
	all := []Port{{Address: link.Sim, Name: "Simulator"}}
	for _, name := range sim.Names()[1:] {
		all = append(all, Port{Address: link.Sim + ":" + name, Name: "Simulator: " + strings.ReplaceAll(name, "-", " ")})
	}
	return all
}

func ports(found []link.Found) []Port {
	var all []Port
	for _, f := range found {
		all = append(all, Port{Address: f.Address, Name: protocol.Printable(f.Name, 100)})
	}
	return all
}
