package crutchlab

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// dimension lists the units of one kind of quantity, each with its factor to the default unit.
type dimension struct {
	unit    string
	factors map[string]float64
}

var dimensions = func() map[string]dimension {
	bare := dimension{"", map[string]float64{"": 1}}
	angle := dimension{"deg", map[string]float64{"deg": 1, "rad": 180 / math.Pi}}
	all := map[string]dimension{
		Seq: bare, Mark: bare, InclPitch: angle, InclRoll: angle,
		Time: {"s", map[string]float64{"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "100us": 1e-4, "min": 60, "h": 3600, "d": 86400}},
		Force: {"N", map[string]float64{
			"N": 1, "kN": 1e3, "kgf": StandardGravity, "gf": StandardGravity / 1e3, "lbf": 0.45359237 * StandardGravity,
		}},
		"pressure":    {"Pa", map[string]float64{"Pa": 1, "hPa": 100, "kPa": 1e3}},
		"temperature": {"degC", map[string]float64{"degC": 1}},
	}
	for sensor, d := range map[string]dimension{
		Acc:  {"m/s2", map[string]float64{"m/s2": 1, "g": StandardGravity, "mg": StandardGravity / 1e3}},
		Gyr:  {"rad/s", map[string]float64{"rad/s": 1, "deg/s": math.Pi / 180}},
		Mag:  {"uT", map[string]float64{"uT": 1, "gauss": 100, "nT": 1e-3, "mT": 1e3}}, // a.u. has no factor: only its direction counts
		Quat: bare,
	} {
		for _, name := range Axes(sensor) {
			all[name] = d
		}
	}
	return all
}()

// unitSpellings maps lower-case units, without spaces, to their standard form.
var unitSpellings = map[string]string{
	"sec": "s", "secs": "s", "second": "s", "seconds": "s", "msec": "ms", "millis": "ms", "milliseconds": "ms",
	"µs": "us", "μs": "us", "microseconds": "us", "usec": "us", "nanoseconds": "ns", "minutes": "min", "hours": "h", "days": "d",
	"newton": "N", "newtons": "N", "kg": "kgf", "lb": "lbf", "lbs": "lbf",
	"m/s²": "m/s2", "m/s^2": "m/s2", "m/s/s": "m/s2", "ms-2": "m/s2", "ms^-2": "m/s2",
	"ms⁻²": "m/s2", "m·s⁻²": "m/s2", "m/sec2": "m/s2", "m/sec^2": "m/s2", "ms2": "m/s2", "m_s2": "m/s2", "mps2": "m/s2",
	"deg_s": "deg/s", "rad_s": "rad/s", "°/sec": "deg/s", "degs": "deg/s", "rads": "rad/s", "radians/s": "rad/s",
	"rads-1": "rad/s", "rads^-1": "rad/s", "rad·s⁻¹": "rad/s", "rads⁻¹": "rad/s", "m/s**2": "m/s2", "˚/s": "deg/s", "â°/s": "deg/s", "m/sâ²": "m/s2",
	"°/s": "deg/s", "º/s": "deg/s", "dps": "deg/s", "deg/sec": "deg/s", "degrees/s": "deg/s", "rad/sec": "rad/s",
	"°": "deg", "º": "deg", "degree": "deg", "degrees": "deg", "radians": "rad",
	"µt": "uT", "μt": "uT", "au": "a.u.", "a.u.": "a.u.", "°c": "degC", "c": "degC", "mbar": "hPa",
	"v": "V", "volt": "V", "volts": "V", "mv": "mV", "count": "counts", "counts": "counts", "lsb": "counts", "raw": "counts", "adc": "counts",
}

// standardUnit spells a quantity's unit in the standard way, or returns it as it came.
func standardUnit(quantity, unit string) string {
	key := strings.ToLower(strings.ReplaceAll(unit, " ", ""))
	for standard := range dimensions[quantity].factors {
		if strings.ToLower(standard) == key {
			return standard
		}
	}
	switch {
	case key == "-" || dimensions[quantity].unit == "" && (key == "#" || key == "1" || unitSpellings[key] == "counts"):
		return ""
	case key == "g" && quantity == Force:
		return "gf"
	case key == "g" && strings.HasPrefix(quantity, Mag):
		return "gauss"
	case unitSpellings[key] != "":
		return unitSpellings[key]
	}
	return unit
}

// scale returns the factor from the channel's unit to its default unit.
func (c Channel) scale() (float64, bool) {
	d, known := dimensions[c.Quantity()]
	if known && c.Unit == "" {
		return 1, true
	}
	factor, ok := d.factors[c.Unit]
	return factor, ok
}

// Units lists the units that a known channel may be in: its default first, and last the raw ones
// that need a calibration. It is empty for channels without a unit, and for foreign ones.
func (c Channel) Units() []string {
	d := dimensions[c.Quantity()]
	if d.unit == "" {
		return nil
	}
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(d.factors)), func(unit string) bool { return unit == d.unit })
	units := append([]string{d.unit}, others...)
	switch {
	case c.Quantity() == Time:
		return units
	case slices.Contains(Axes(Mag), c.Quantity()):
		units = append(units, "a.u.")
	}
	return append(units, "V", "mV", "counts")
}

// defaultUnit is the unit that a bare column name stands for, and that conversion ends in.
func (c Channel) defaultUnit() string { return dimensions[c.Quantity()].unit }
