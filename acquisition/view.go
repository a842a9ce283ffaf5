package acquisition

import (
	"cmp"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
)

// view is a device's channels with their conversion. It is replaced, never changed.
type view struct {
	header      int // counts the device's changes of columns
	channels    []crutchlab.Channel
	inferred    []crutchlab.Channel // those of them whose unit came from the physics
	profile     crutchlab.Profile
	calibration crutchlab.Calibration
	converter   *crutchlab.Converter
}

// stream is the view as a stream without rows.
func (v *view) stream() crutchlab.Stream {
	return crutchlab.Stream{
		Table: crutchlab.Table{Channels: v.channels}, Profile: v.profile,
		Calibration: v.calibration,
	}
}

// setHeader takes the columns of the rows that follow. Time runs on while its own columns stay.
func (conn *connection) setHeader(event decode.Event) {
	if slices.Equal(event.Channels, conn.header.Channels) {
		return
	}
	conn.flush()
	before := clockColumns(conn.header.Channels)
	if !slices.Equal(before, clockColumns(event.Channels)) {
		conn.timeline.Break()
		conn.pace.Break()
	}
	conn.header, conn.headers = event, conn.headers+1
	conn.refreshView()
	conn.ring = nil
	conn.siteAssumed = conn.site != conn.device.Site && !slices.Equal(atSite(event.Channels, conn.site), event.Channels)
}

func clockColumns(channels []crutchlab.Channel) []crutchlab.Channel {
	return slices.DeleteFunc(slices.Clone(channels), func(c crutchlab.Channel) bool {
		return c.Quantity() != crutchlab.Time && c.Quantity() != crutchlab.Seq
	})
}

// refreshView follows a change of the header, the tip, the profile or a unit.
func (conn *connection) refreshView() {
	if conn.header.Channels == nil {
		return
	}
	v := &view{header: conn.headers, profile: conn.device.Profile, calibration: conn.tip.inForce()}
	v.channels = slices.Clone(conn.header.Channels)
	fits := v.calibration.Over(v.profile.Calibration)
	for i, c := range v.channels {
		if unit := conn.inferred[c.Name]; unit != "" && conn.header.Unstated[i] && !isFitted(c, fits) {
			v.channels[i].Unit = unit
			v.inferred = append(v.inferred, v.channels[i])
		}
	}
	v.channels = atSite(v.channels, conn.site)
	v.converter = crutchlab.NewConverter(v.channels, v.profile, v.calibration)
	conn.view = v
}

// isFitted reports whether a calibration was made for a channel as it is named, whatever its true unit.
func isFitted(c crutchlab.Channel, calibration crutchlab.Calibration) bool {
	for sensor, fit := range map[string]*crutchlab.Fit{crutchlab.Acc: calibration.Acc, crutchlab.Gyr: calibration.Gyr} {
		if fit != nil && slices.Contains(crutchlab.Axes(sensor), c.Quantity()) {
			return cmp.Or(fit.RawUnit, c.Unit) == c.Unit
		}
	}
	return false
}

// atSite prefixes the sensors of a device that does not do so itself.
func atSite(channels []crutchlab.Channel, site string) []crutchlab.Channel {
	channels = slices.Clone(channels)
	for i, c := range channels {
		if c.Site() == "" && !isBookkeeping(c.Name) {
			channels[i] = c.At(site)
		}
	}
	return channels
}

func isBookkeeping(name string) bool {
	return name == crutchlab.Time || name == crutchlab.Seq || name == crutchlab.Mark
}

// restate tells a running trial that its samples so far, too, are to be read by the present view.
func (conn *connection) restate() {
	c := conn.capture()
	if c == nil || conn.view == nil {
		return
	}
	for _, entries := range [][]entry{c.early, c.beforeTrigger} {
		for i, e := range entries {
			if e.part.connection == conn && e.view.header == conn.view.header {
				entries[i].view = conn.view
			}
		}
	}
	if p := c.parts[conn.index]; p.declared != nil && p.declared.header == conn.view.header {
		p.declared = conn.view
		c.journal.Restate(p.stream, conn.view.stream())
	}
}
