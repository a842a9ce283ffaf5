package acquisition

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
	"crutchlab/acquisition/internal/link"
	"crutchlab/internal/base/sim"
)

// The range of rates that a device can be asked for. It may send at any other.
const (
	MinRateHz = 10
	MaxRateHz = 100
)

// Device says how to reach one tip or body-worn sensor.
type Device struct {
	Address string  // such as sim, serial:COM4 or udp:5555: see [Kinds]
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
	if err := link.Check(d.Address); err != nil {
		return err
	}
	switch {
	case d.Site != "" && !sitePattern.MatchString(d.Site):
		return fmt.Errorf("%q cannot be a site; use one such as left, right, pelvis or left_foot", d.Site)
	case d.Baud < 0:
		return fmt.Errorf("%d is not a baud rate; most devices use %d", d.Baud, link.DefaultBaud)
	case d.RateHz == 0:
	case !(d.RateHz >= MinRateHz && d.RateHz <= MaxRateHz):
		return fmt.Errorf("a rate of %g Hz cannot be asked for; choose from %d to %d Hz",
			d.RateHz, MinRateHz, MaxRateHz)
	case d.kind().CheckRate != nil:
		return cmp.Or(d.kind().CheckRate(d.RateHz), d.Profile.Validate())
	}
	return d.Profile.Validate()
}

// Exposed reports whether connecting opens a port that other computers can reach.
func (d Device) Exposed() bool {
	kind, target := link.Split(d.Address)
	local, _ := link.LocalAddress(target)
	return kind.Listens && !local.Addr().IsLoopback()
}

func (d Device) kind() link.Kind {
	kind, _ := link.Split(d.Address)
	return kind
}

func (d Device) hasProfile() bool { return !reflect.ValueOf(d.Profile).IsZero() }

// Kind is one way of reaching a device.
type Kind struct {
	Prefix string // what stands before the colon of its addresses
	Form   string // how they are written: "tcp:HOST:PORT"
	Title  string // for a person
	Baud   bool   // [Device.Baud] applies
}

// Kinds lists the ways of reaching a device.
func Kinds() []Kind {
	var all []Kind
	for _, kind := range link.Kinds() {
		all = append(all, Kind{kind.Prefix, kind.Form, kind.Title, kind.Baud})
	}
	return all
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
			if d.Address == earlier.Address && !d.kind().Reusable {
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
	all := []Port{{Address: link.Sim.Prefix, Name: "Simulator"}}
	for _, name := range sim.Names()[1:] {
		title := "Simulator: " + strings.ReplaceAll(name, "-", " ")
		all = append(all, Port{Address: link.Sim.Prefix + ":" + name, Name: title})
	}
	return all
}

func ports(found []link.Found) []Port {
	var all []Port
	for _, f := range found {
		all = append(all, Port{Address: f.Address, Name: decode.Printable(f.Name, 100)})
	}
	return all
}
