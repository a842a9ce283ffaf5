package calibrate

import (
	"cmp"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/processing/calibration"
)

// tip is a crutch tip that is connected, or known only by its history.
type tip struct {
	name   string // what its calibrations are filed under; empty when it sends none
	label  string
	device int // its position among the recorder's devices, or -1
	site   string
	source crutchlab.Stream // its device's raw channels, facts, profile and calibration
}

func (t tip) connected() bool { return t.device >= 0 }

// same reports whether two listings are of one tip that still sends the same channels.
func (t tip) same(other tip) bool {
	return t.label == other.label && t.device == other.device && slices.Equal(t.source.Channels, other.source.Channels)
}

// own is the tip's part of its device, with channels that have no site.
func (t tip) own() crutchlab.Stream {
	own := t.source
	own.Channels, own.Calibration = nil, own.Calibration.At(t.site)
	own.Profile.Calibration = own.Profile.Calibration.At(t.site)
	for _, c := range t.source.Channels {
		if c.Site() == t.site {
			own.Channels = append(own.Channels, c.At(""))
		}
	}
	return own
}

// connectedTips lists the crutches of a recorder. The built-in simulator is left out unless it is
// wanted, since a walk calibrates nothing.
func connectedTips(status acquisition.Status, simulator bool) []tip {
	var tips []tip
	for i, d := range status.Devices {
		if !simulator && strings.HasPrefix(d.Device.Address, "sim") {
			continue
		}
		source := crutchlab.Stream{Facts: d.Facts, Profile: d.Device.Profile, Calibration: d.Calibration}
		source.Channels = d.Channels
		sites := crutchlab.Recording{Streams: []crutchlab.Stream{source}}.Sites()
		for _, site := range sites {
			if len(sites) > 1 && !crutchlab.IsCrutch(site) {
				continue
			}
			side := calibration.SharedSite(d.Channels, site)
			name := calibration.TipAt(d.Facts, side)
			label := cmp.Or(name, crutchlab.TipAt(d.Name, side)) + " · connected"
			tips = append(tips, tip{name, label, i, site, source})
			if side == "" {
				break
			}
		}
	}
	return tips
}

// allTips puts the connected tips before those that are only in the library.
func allTips(connected []tip, stored []string) []tip {
	tips := slices.Clone(connected)
	for _, name := range stored {
		if !slices.ContainsFunc(connected, func(t tip) bool { return t.name == name }) {
			tips = append(tips, tip{name: name, label: name + " · not connected", device: -1})
		}
	}
	return tips
}

func labels(tips []tip) []string {
	names := make([]string, len(tips))
	for i, t := range tips {
		names[i] = t.label
	}
	return names
}
