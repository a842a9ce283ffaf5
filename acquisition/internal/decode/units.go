package decode

import (
	"math"
	"slices"

	"crutchlab"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/infer"
	"crutchlab/internal/base/timing"
)

const (
	// Rows wait for their clock's unit until so many have come, or for so long.
	clockRows  = 5
	clockWaitS = 1.5
	// A sensor's unit is tried so often, on so many of the latest rows.
	tryEveryS  = 0.5
	motionRows = 1000
)

// Units finds the units that a device left unstated, from the physics, and adds [Inferred] events.
// The zero value is ready for use.
type Units struct {
	channels []crutchlab.Channel
	unstated []bool
	found    map[string]string // by channel

	clock int     // the column whose unit is unstated, or -1
	held  []Event // from the first row on, until that unit is known

	motion []timeline.Row // the latest rows, while a sensor's unit is sought
	triedS float64
}

// Apply takes over a decoder's events, and leaves those that are ready. With atEnd it holds none back.
func (u *Units) Apply(out *Output, nowS float64, atEnd bool) {
	events := out.Events
	if len(u.held) == 0 && !slices.Contains(u.unstated, true) && !slices.ContainsFunc(events, isAnnouncement) {
		return
	}
	out.Events = make([]Event, 0, len(events))
	for _, event := range events {
		if event.Kind == Channels {
			u.releaseClock(out)
			u.start(event)
		}
		if len(u.held) > 0 || event.Kind == Row && u.clock >= 0 && u.found[u.channels[u.clock].Name] == "" {
			u.held = append(u.held, event)
		} else {
			u.pass(out, event)
		}
	}
	if len(u.held) > 0 && (atEnd || len(u.heldRows()) >= clockRows || nowS-u.held[0].Row.ArrivalS > clockWaitS) {
		u.releaseClock(out)
	}
	if len(u.motion) > 0 && (atEnd || nowS-u.triedS >= tryEveryS) {
		u.triedS = nowS
		u.trySensors(out)
	}
}

func isAnnouncement(event Event) bool { return event.Kind == Channels }

func (u *Units) start(event Event) {
	if u.found == nil {
		u.found = map[string]string{}
	}
	u.channels, u.unstated, u.motion = event.Channels, event.Unstated, nil
	u.clock = newLayout(u.channels, false).time
	if u.clock >= 0 && !u.unstated[u.clock] {
		u.clock = -1
	}
}

func (u *Units) pass(out *Output, event Event) {
	if event.Kind == Row {
		if u.clock >= 0 {
			event.Row.TimeS *= secondsIn[u.found[u.channels[u.clock].Name]]
		}
		if u.seeksSensor() {
			u.motion = append(u.motion[max(0, len(u.motion)-motionRows):], event.Row)
		}
	}
	out.add(event)
}

var secondsIn = map[string]float64{"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}

func (u *Units) seeksSensor() bool {
	for i, c := range u.channels {
		if u.unstated[i] && c.Quantity() != crutchlab.Time && u.found[c.Name] == "" {
			return true
		}
	}
	return false
}

func (u *Units) heldRows() []Event {
	return slices.DeleteFunc(slices.Clone(u.held), func(event Event) bool { return event.Kind != Row })
}

func (u *Units) releaseClock(out *Output) {
	if len(u.held) == 0 {
		return
	}
	rows := u.heldRows()
	var ticks []float64
	for _, event := range rows {
		ticks = append(ticks, event.Row.TimeS)
	}
	step, _ := timing.Period(ticks)
	arrivalStepS := (rows[len(rows)-1].Row.ArrivalS - rows[0].Row.ArrivalS) / float64(len(rows)-1)
	unit := "s"
	if len(rows) >= clockRows || arrivalStepS > 0 {
		unit = clockUnit(step, arrivalStepS)
	}
	u.settle(out, []int{u.clock}, unit)
	for _, event := range u.held {
		u.pass(out, event)
	}
	u.held = nil
}

// clockUnit goes by the rates at which walks are recorded. A device that is slower than any of
// them is judged by when its rows come.
func clockUnit(step, arrivalStepS float64) string {
	const (
		slowS   = 0.1
		between = 31.6 // halfway from one unit to the next, by ratio
	)
	unit := infer.ClockUnit(step)
	if unit != "" && (arrivalStepS < slowS || arrivalStepS < between*step*secondsIn[unit]) {
		return unit
	}
	for unit, seconds := range secondsIn {
		if arrivalStepS >= slowS && math.Abs(math.Log(step*seconds/arrivalStepS)) < math.Log(between) {
			return unit
		}
	}
	return "s"
}

// settle notes the unit of some columns, and announces it unless it is their default.
func (u *Units) settle(out *Output, columns []int, unit string) {
	var channels []crutchlab.Channel
	for _, column := range columns {
		u.found[u.channels[column].Name] = unit
		channels = append(channels, crutchlab.Channel{Name: u.channels[column].Name, Unit: unit})
	}
	if unit != "" && unit != u.channels[columns[0]].Unit {
		out.add(Event{Kind: Inferred, Channels: channels})
	}
}

func (u *Units) trySensors(out *Output) {
	for _, c := range u.channels {
		switch c.Quantity() {
		case crutchlab.Axes(crutchlab.Acc)[0]:
			if columns := u.columns(c.Site(), crutchlab.Acc); u.isOpen(columns) {
				u.settle(out, columns, infer.AccUnit(u.vectors(columns)))
			}
		case crutchlab.Axes(crutchlab.Gyr)[0]:
			if columns := u.columns(c.Site(), crutchlab.Gyr); u.isOpen(columns) {
				acc := u.vectors(u.columns(c.Site(), crutchlab.Acc))
				u.settle(out, columns, infer.GyrUnit(u.timesS(), acc, u.vectors(columns)))
			}
		}
	}
	if !u.seeksSensor() {
		u.motion = nil
	}
}

func (u *Units) isOpen(columns []int) bool {
	return columns != nil && u.found[u.channels[columns[0]].Name] == "" &&
		!slices.ContainsFunc(columns, func(column int) bool { return !u.unstated[column] })
}

// columns returns where a sensor's axes are, or nil when one is missing.
func (u *Units) columns(site, sensor string) (columns []int) {
	for _, axis := range crutchlab.Axes(sensor) {
		column := crutchlab.Table{Channels: u.channels}.Index(crutchlab.Channel{Name: axis}.At(site).Name)
		if column < 0 {
			return nil
		}
		columns = append(columns, column)
	}
	return columns
}

func (u *Units) vectors(columns []int) (sensor [][]float64) {
	for _, column := range columns {
		values := make([]float64, len(u.motion))
		for i, row := range u.motion {
			values[i] = row.Values[column]
		}
		sensor = append(sensor, values)
	}
	return sensor
}

// timesS are those of the latest rows: by their clock, or else evenly spread over their arrival.
func (u *Units) timesS() []float64 {
	first, last := u.motion[0], u.motion[len(u.motion)-1]
	timesS := make([]float64, len(u.motion))
	for i, row := range u.motion {
		timesS[i] = row.TimeS
		if math.IsNaN(row.TimeS) {
			timesS[i] = (last.ArrivalS - first.ArrivalS) * float64(i) / float64(len(timesS))
		}
	}
	return timesS
}
