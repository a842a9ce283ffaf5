// Package connect is the Connect panel and its raw console, and remembers what was connected.
package connect

import (
	"slices"

	"crutchlab/acquisition"
	"crutchlab/storage"
	"crutchlab/ui/internal/session"
)

// Start connects to the devices named on the command line, or else to those used last, or else to
// the simulator. A named device keeps the baud rate and profile that it last had in the panel.
func Start(s *session.Session, named []string) error {
	remembered := s.Preferences().Devices
	if len(named) == 0 {
		if len(remembered) == 0 {
			remembered = []session.Device{{Address: simulator}}
		}
		return open(s, remembered, s.Preferences().RateHz)
	}
	var choices []session.Device
	for _, text := range named {
		device, err := acquisition.ParseDevice(text)
		if err != nil {
			return err
		}
		choice := session.Device{Address: device.Address}
		if i := slices.IndexFunc(remembered, func(d session.Device) bool { return d.Address == device.Address }); i >= 0 {
			choice = remembered[i]
		}
		choice.Site = device.Site
		choices = append(choices, choice)
	}
	return open(s, choices, s.Preferences().RateHz)
}

const simulator = "sim"

// open leaves the rate to any device that cannot send at the one remembered.
func open(s *session.Session, choices []session.Device, rateHz float64) error {
	var devices []acquisition.Device
	for _, choice := range choices {
		profile, err := storage.LoadProfile(s.Library.Dir(), choice.Profile)
		if err != nil {
			return err
		}
		device := acquisition.Device{Address: choice.Address, Site: choice.Site, Baud: choice.Baud, Profile: profile, RateHz: rateHz}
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
