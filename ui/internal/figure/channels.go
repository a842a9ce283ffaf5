package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"crutchlab"
)

var (
	sensorNames = map[string]string{
		crutchlab.Force: "force as measured", crutchlab.Acc: "acceleration", crutchlab.Gyr: "angular rate",
		crutchlab.Mag: "magnetic field", crutchlab.Quat: "device quaternion", "incl": "inclinometer",
		crutchlab.Seq: "sample counter", crutchlab.Mark: "marker channel",
	}
	unitNames = map[string]string{"m/s2": "m/s²", "deg": "°", "deg/s": "°/s", "uT": "µT", "degC": "°C"}
)

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + cmp.Or(unitNames[unit], unit) + ")"
}

// ChannelNames returns the title, with its unit, of the panel that a channel belongs in, and the
// channel's name among the others there: "Left acceleration (m/s²)" and "x".
func ChannelNames(c crutchlab.Channel) (panel, trace string) {
	if !c.Known() {
		return withUnit(c.Name, c.Unit), ""
	}
	sensor, axis, _ := strings.Cut(c.Quantity(), "_")
	return withUnit(SiteName(strings.TrimSpace(c.Site()+" "+cmp.Or(sensorNames[sensor], sensor))), c.Unit), axis
}

// ChannelPanels holds everything that was measured, calibrated and in the crutch's frame, with a
// panel to each sensor and to each other column.
func ChannelPanels(rec crutchlab.Recording) []Panel {
	var sensors, counters []Panel
	for _, raw := range rec.Streams {
		s := raw.Calibrated()
		for i, c := range s.Channels {
			switch c.Quantity() {
			case crutchlab.Time:
			case crutchlab.Seq, crutchlab.Mark:
				counters = addChannel(counters, c, s.TimeS, s.Columns[i])
			default:
				sensors = addChannel(sensors, c, s.TimeS, s.Columns[i])
			}
		}
	}
	return slices.DeleteFunc(append(sensors, counters...), func(p Panel) bool { return len(p.Traces) == 0 })
}

func addChannel(panels []Panel, c crutchlab.Channel, timeS, values []float64) []Panel {
	title, name := ChannelNames(c)
	at := slices.IndexFunc(panels, func(p Panel) bool { return p.Y.Label == title })
	if at < 0 {
		at, panels = len(panels), append(panels, Panel{Y: Axis{Label: title}})
	}
	traces := panels[at].Traces
	trace := Trace{Name: name, Color: len(traces)}
	if earlier := slices.IndexFunc(traces, func(t Trace) bool { return t.Name == name }); earlier >= 0 {
		trace = Trace{Color: traces[earlier].Color} // the same channel, after a reconnection
	}
	timeS, values = withoutEmptyCells(timeS, values)
	panels[at].add(trace, timeS, values)
	return panels
}

// withoutEmptyCells lets a channel that is slower than its table be drawn as a line.
func withoutEmptyCells(timeS, values []float64) (x, y []float64) {
	if !slices.ContainsFunc(values, math.IsNaN) {
		return timeS, values
	}
	for i, v := range values {
		if !math.IsNaN(v) {
			x, y = append(x, timeS[i]), append(y, v)
		}
	}
	return x, y
}
