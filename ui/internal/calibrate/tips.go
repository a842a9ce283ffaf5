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
	source crutchlab.Stream // its raw channels, facts, profile and calibration
}

func (t tip) connected() bool { return t.device >= 0 }

// connectedTips lists the crutches of a recorder. The built-in simulator is left out unless it is
// wanted, since a walk calibrates nothing.
func connectedTips(status acquisition.Status, simulator bool) []tip {
	var tips []tip
	for i, d := range status.Devices {
		if !simulator && strings.HasPrefix(d.Device.Address, "sim") {
			continue
		}
		source := crutchlab.Stream{Table: crutchlab.Table{Channels: d.Channels}, Facts: d.Facts, Profile: d.Device.Profile, Calibration: d.Calibration}
		sites := crutchlab.Recording{Streams: []crutchlab.Stream{source}}.Sites()
		// A device has one calibration, so of several units that share a link only the first is offered.
		if at := slices.IndexFunc(sites, func(site string) bool { return len(sites) == 1 || crutchlab.IsCrutch(site) }); at >= 0 {
			name := calibration.Tip(d.Facts)
			tips = append(tips, tip{name, cmp.Or(name, d.Name) + " (connected)", i, sites[at], source})
		}
	}
	return tips
}

// allTips puts the connected tips before those that are only in the library.
func allTips(connected []tip, stored []string) []tip {
	tips := slices.Clone(connected)
	for _, name := range stored {
		if !slices.ContainsFunc(connected, func(t tip) bool { return t.name == name }) {
			tips = append(tips, tip{name: name, label: name, device: -1})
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
