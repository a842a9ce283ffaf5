package connect

import (
	"context"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/transfer"
)

// SetUp opens the profile editor on the live rows of a connected device. The profile that it saves
// is used at once, and again when that address is next connected.
func SetUp(s *session.Session, device int) {
	devices := s.Recorder.Status().Devices
	if device >= len(devices) {
		return
	}
	status := devices[device]
	transfer.DescribeDevice(s, transfer.DeviceRows{
		Name: strings.Replace(status.Name, "Device on ", "the device on ", 1),
		Base: status.Device.Profile, Calibration: status.Calibration,
		Rows: func() ([]byte, float64) { return s.Recorder.Rows(device) },
	}, func(profile crutchlab.Profile) {
		use := func(context.Context) (struct{}, error) { return struct{}{}, s.Recorder.SetProfile(device, profile) }
		session.Read(s, use, func(struct{}) { remember(s, device, profile.Name) })
	})
}

// remember keeps what is connected now, with a profile for one of the devices.
func remember(s *session.Session, device int, profile string) {
	devices := slices.Clone(current(s))
	if device < len(devices) {
		devices[device].Profile = profile
		s.SetPreferences(func(p *session.Preferences) { p.Devices = devices })
	}
}
