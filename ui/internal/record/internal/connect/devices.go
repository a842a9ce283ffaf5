// Package connect is the Connect panel and its raw console, and remembers what was connected.
package connect

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"crutchlab/acquisition"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/session"
)

// Start connects to the devices named on the command line, or else to those used last, or else to
// the simulator. A named device keeps the baud rate and profile that it last had in the panel.
// A port that other computers can reach is opened only when someone asks for it.
func Start(s *session.Session, named []string) error {
	remembered := s.Preferences().Devices
	if len(named) == 0 {
		if len(remembered) == 0 {
			remembered = []session.Device{{Address: simulator}}
		}
		if slices.ContainsFunc(remembered, isExposed) {
			return nil
		}
		return open(s, remembered, s.Preferences().RateHz)
	}
	var choices []session.Device
	for _, text := range named {
		device, err := acquisition.ParseDevice(text)
		if err != nil {
			return err
		}
		choice := lastAt(remembered, device.Address)
		choice.Site = device.Site
		choices = append(choices, choice)
	}
	return open(s, choices, s.Preferences().RateHz)
}

func isExposed(d session.Device) bool { return acquisition.Device{Address: d.Address}.Exposed() }

// lastAt returns the settings that an address had, if any.
func lastAt(remembered []session.Device, address string) session.Device {
	if i := slices.IndexFunc(remembered, func(d session.Device) bool { return d.Address == address }); i >= 0 {
		return remembered[i]
	}
	return session.Device{Address: address}
}

const simulator = "sim"

// open leaves the rate to any device that cannot send at the one remembered.
func open(s *session.Session, choices []session.Device, rateHz float64) error {
	var devices []acquisition.Device
	for _, choice := range choices {
		profile, err := files.LoadProfile(s.Library.Dir(), choice.Profile)
		if errors.Is(err, fs.ErrNotExist) { // to go on without it would read the tip in another way
			return fmt.Errorf("the device's profile %q is not in this library; "+
				"in Connect, choose another, or %s to set the device up again", choice.Profile, anyProfile)
		} else if err != nil {
			return err
		}
		device := acquisition.Device{
			Address: choice.Address, Site: choice.Site, Baud: choice.Baud, Profile: profile, RateHz: rateHz,
		}
		if device.Validate() != nil {
			device.RateHz = 0
		}
		devices = append(devices, device)
	}
	return s.Recorder.Connect(devices...)
}

// SetRate asks the connected devices for a rate, and remembers it. Zero leaves it to them.
func SetRate(s *session.Session, rateHz float64) error {
	var devices []acquisition.Device
	for _, status := range s.Recorder.Status().Devices {
		status.Device.RateHz = rateHz
		devices = append(devices, status.Device)
	}
	if err := s.Recorder.Connect(devices...); err != nil {
		return err
	}
	s.SetPreferences(func(p *session.Preferences) { p.RateHz = rateHz })
	return nil
}
