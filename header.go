package crutchlab

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// ParseChannel reads a header cell such as "force [N]", "Left.AccX (g)" or "Timestamp(ms)".
// Common spellings become the standard names and units; any other name is kept as it is.
// The unit stays empty when the cell gives none: see [Profile.Channels].
func ParseChannel(cell string) Channel {
	name, unit := cutUnit(strings.TrimSpace(cell))
	if site, rest, ok := cutSite(name); ok {
		if c, known := parseQuantity(rest, unit); known {
			return c.At(site)
		}
	}
	if c, known := parseQuantity(name, unit); known {
		return c
	}
	return Channel{Name: name, Unit: unit}
}

var (
	dottedSite = regexp.MustCompile(`^([A-Za-z]\w*)\.(.+)$`)
	spokenSite = regexp.MustCompile(`(?i)^((?:left|right)(?:[ _](?:thigh|shank|foot))?|pelvis)[ _.]+(.+)$`)
)

// cutSite splits "left.force", and for the usual sites also "Left Force" and "left_force".
func cutSite(name string) (site, rest string, ok bool) {
	parts := dottedSite.FindStringSubmatch(name)
	if parts == nil {
		parts = spokenSite.FindStringSubmatch(name)
	}
	if parts == nil {
		return "", "", false
	}
	return strings.ToLower(strings.ReplaceAll(parts[1], " ", "_")), parts[2], true
}

// parseQuantity reads a name without a site. It may end in its unit, as "time_ms" and "Force / N" do.
func parseQuantity(name, unit string) (Channel, bool) {
	name = width.Fold.String(name)
	if quantity, known := spellings[squash(name)]; known {
		return Channel{Name: quantity, Unit: standardUnit(quantity, cmp.Or(unit, impliedUnits[squash(name)]))}, true
	}
	for cut, r := range name {
		if unit != "" || !strings.ContainsRune("_ /,", r) || cut > longestSpelling {
			continue
		}
		c := Channel{Name: spellings[squash(name[:cut])]}
		c.Unit = standardUnit(c.Name, strings.TrimPrefix(strings.TrimLeft(name[cut:], "_ /,"), "in "))
		if slices.Contains(c.Units(), c.Unit) {
			return c, true
		}
	}
	return Channel{}, false
}

const longestSpelling = 32

var trailingUnit = regexp.MustCompile(`^(.*?\S)(\s*)(?:[\[［]([^\[\]［］]*)[\]］]|[(（]([^()（）]*)[)）])$`)

// cutUnit splits a trailing "[unit]" or "(unit)" from a cell. An index, as in "Mat[1][2]", is no unit.
func cutUnit(cell string) (name, unit string) {
	parts := trailingUnit.FindStringSubmatch(cell)
	if parts == nil {
		return cell, ""
	}
	unit = strings.TrimSpace(parts[3] + parts[4])
	if parts[2] == "" && unit != "" && strings.Trim(unit, "0123456789") == "" {
		return cell, ""
	}
	return parts[1], unit
}

// squash drops case and punctuation, so that "Acc_X", "acc x" and "AccX" compare equal.
func squash(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.\u00a0", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// impliedUnits are those of the squashed names that say their own.
var impliedUnits = map[string]string{
	"seconds": "s", "ms": "ms", "millis": "ms", "milliseconds": "ms", "timems": "ms", "timestampms": "ms",
	"micros": "us", "sampletimefine": "100us",
}

// spellings maps squashed column names to quantities.
var spellings = func() map[string]string {
	names := map[string]string{}
	add := func(quantity string, others ...string) {
		for _, name := range append(others, quantity) {
			names[squash(name)] = quantity
		}
	}
	add(Time, "timestamp", "elapsedtime", "elapsed", "t", "xvalue", "datetime", "sampletime", "relativetime", "zeit", "tiempo", "temps")
	add(Time, slices.Collect(maps.Keys(impliedUnits))...)
	add(Seq, "sequence", "packetcounter", "counter", "samplecounter", "sequencenumber", "seqno")
	add(Force, "load", "axialforce", "crutchload", "loadcell", "kraft", "fuerza")
	add(Mark, "mark", "markers", "marks")
	add(InclPitch, "inclinometer", "inclinometerpitch")
	add(InclRoll, "inclinometerroll")
	add("pressure")
	add("temperature", "temp")
	for _, axis := range []string{"x", "y", "z"} {
		add("acc_"+axis, "a"+axis, "accel"+axis, "acceleration"+axis, "accelerometer"+axis, axis+"acc", axis+"accel",
			axis+"acceleration", axis+"accelerometer", "imuacc"+axis, "acc"+axis+"axis")
		add("gyr_"+axis, "g"+axis, "gyro"+axis, "gyroscope"+axis, "angularvelocity"+axis, "angularrate"+axis, axis+"gyro",
			axis+"gyr", axis+"gyroscope", "imugyr"+axis, "imugyro"+axis, "gyro"+axis+"axis")
		add("mag_"+axis, "m"+axis, "magn"+axis, "magnetometer"+axis, "magneticfield"+axis, axis+"mag")
	}
	for i, part := range []string{"w", "x", "y", "z"} {
		digit := string(rune('0' + i))
		add("quat_"+part, "q"+part, "quaternion"+part, "q"+digit, "quatq"+digit)
	}
	return names
}()
