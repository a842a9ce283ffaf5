package feed

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/figure"
)

// frozenS is how long an IMU may repeat its reading. A working one is never free of noise.
const frozenS = 3

// pulse notes when a channel's value last changed.
type pulse struct {
	seen, changed bool
	last          float64
	changedS      float64
}

func (p *pulse) take(timeS, value float64) {
	if math.IsNaN(value) {
		return
	}
	if p.seen && value != p.last {
		p.changed, p.changedS = true, timeS
	}
	p.seen, p.last = true, value
}

// Faults says which sensors the walk itself shows to be wrong.
func (f *Feed) Faults() []crutchlab.Warning { return slices.Clone(f.faults) }

// judgeSensors also makes each crutch withhold what a failing sensor would spoil.
func (f *Feed) judgeSensors() []crutchlab.Warning {
	var faults []crutchlab.Warning
	for _, c := range f.crutches {
		own := c.live.Faults()
		c.Doubted = c.LoadUnit() == "N" && (warning.ImplausibleLoad.In(own) || unbearable(c.force()))
		for _, fault := range own {
			if c.Site != "" {
				fault.Message = figure.SiteName(c.Site) + " crutch: " + fault.Message
			}
			faults = append(faults, fault)
		}
	}
	return faults
}

// unbearable reports whether some force is more than any crutch bears, if it is in newtons.
func unbearable(forces []float64) bool {
	var mostN float64
	for _, force := range forces {
		if math.Abs(force) > mostN { // unlike max, this passes over NaN
			mostN = math.Abs(force)
		}
	}
	newtons := crutchlab.Table{Channels: []crutchlab.Channel{{Name: crutchlab.Force, Unit: "N"}}}
	standing := calibration.Judge(nil, crutchlab.Stream{Table: newtons}, mostN, time.Time{})
	return warning.CalibrationImplausible.In(standing.Warnings)
}

// force is the crutch's recent force with no level taken off. The crutch must have one.
func (c *Crutch) force() []float64 { return c.unit.columns[c.channel(crutchlab.Force)] }

// channel is the position of one of the crutch's quantities, or −1.
func (c *Crutch) channel(quantity string) int {
	return crutchlab.Table{Channels: c.unit.channels}.Index(crutchlab.Channel{Name: quantity}.At(c.Site).Name)
}

// ForceN is the crutch's latest force with no level taken off, or NaN.
func (c *Crutch) ForceN() float64 {
	if force := c.pulse(crutchlab.Force); force != nil && force.seen {
		return force.last
	}
	return math.NaN()
}

// Lacks says, a sentence each, which of the crutches' sensors are missing or have given no sign of life.
func (f *Feed) Lacks() []string {
	var lacks []string
	add := func(format string, args ...any) { lacks = append(lacks, fmt.Sprintf(format, args...)) }
	for _, c := range f.crutches {
		crutch := strings.TrimSpace(strings.ToLower(figure.SiteName(c.Site)) + " crutch")
		// An unloaded force sensor may truly read the same for ever, so one change is enough.
		if force := c.pulse(crutchlab.Force); force == nil {
			add("The %s sends no force, so there will be no crutch load.", crutch)
		} else if !force.changed {
			add("The force of the %s has not moved yet. Press the tip on the floor to check it.", crutch)
		}
		var missing []string
		for _, sensor := range [][2]string{{crutchlab.Acc, "accelerometer"}, {crutchlab.Gyr, "gyroscope"}} {
			if present, alive := c.vectorPulse(sensor[0]); !present {
				missing = append(missing, sensor[1])
			} else if !alive {
				add("The %s of the %s is not responding. Swing the crutch, or switch it off and on.", sensor[1], crutch)
			}
		}
		if len(missing) > 0 {
			add("The %s sends no %s readings, so there will be no distance.", crutch, strings.Join(missing, " or "))
		}
	}
	return lacks
}

func (c *Crutch) pulse(quantity string) *pulse {
	if i := c.channel(quantity); i >= 0 {
		return &c.unit.pulses[i]
	}
	return nil
}

func (c *Crutch) vectorPulse(sensor string) (present, alive bool) {
	nowS := c.unit.timeS[len(c.unit.timeS)-1]
	alive = nowS-c.unit.firstS < frozenS
	for _, axis := range crutchlab.Axes(sensor) {
		p := c.pulse(axis)
		if p == nil {
			return false, false
		}
		alive = alive || p.changed && nowS-p.changedS < frozenS
	}
	return true, alive
}
