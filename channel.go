package crutchlab

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// The quantities with a single column. Vectors add an axis: see [Axes].
const (
	Time      = "time"
	Seq       = "seq"
	Force     = "force"
	InclPitch = "incl_pitch"
	InclRoll  = "incl_roll"
	Mark      = "marker"

	RangeFront = "range_front" // a shoe's two rangers, which look at the other foot
	RangeRear  = "range_rear"
)

// The sensors with a column for each axis.
const (
	Acc  = "acc"
	Gyr  = "gyr"
	Mag  = "mag"
	Quat = "quat"
)

// Axes names the columns of a vector sensor: acc_x, acc_y, acc_z, or quat_w to quat_z.
func Axes(sensor string) []string {
	xyz := []string{sensor + "_x", sensor + "_y", sensor + "_z"}
	if sensor == Quat {
		return append([]string{"quat_w"}, xyz...)
	}
	return xyz
}

// Channel describes one column of samples.
type Channel struct {
	Name string `json:"name"` // "force", "left.acc_x", or a foreign column's own name
	Unit string `json:"unit"`
}

// Site is the channel's prefix, or "" for a lone crutch and for foreign columns.
func (c Channel) Site() string {
	site, _ := splitSite(c.Name)
	return site
}

// Quantity is the channel's name without its site.
func (c Channel) Quantity() string {
	_, quantity := splitSite(c.Name)
	return quantity
}

// Known reports whether CrutchLab gives the channel a meaning. Others are only kept and plotted.
func (c Channel) Known() bool {
	_, ok := dimensions[c.Quantity()]
	return ok
}

// Physical reports whether a known channel is in a unit that converts to its default one
// without a calibration: newtons and kgf do, volts and counts do not.
func (c Channel) Physical() bool {
	_, ok := c.scale()
	return ok
}

// At returns the channel moved to a site.
func (c Channel) At(site string) Channel {
	c.Name = c.Quantity()
	if site != "" {
		c.Name = site + "." + c.Name
	}
	return c
}

// String writes the channel as a header cell: "force [N]".
func (c Channel) String() string {
	if c.Unit == "" {
		return c.Name
	}
	return c.Name + " [" + c.Unit + "]"
}

// CrutchSites lists the sites of a pair of crutches. A lone crutch has none.
func CrutchSites() []string { return []string{"left", "right"} }

// BodySites lists the sites of the units that are worn: the pelvis, then each leg from the top.
func BodySites() []string {
	return []string{"pelvis", "left_thigh", "left_shank", "left_foot", "right_thigh", "right_shank", "right_foot"}
}

// IsCrutch reports whether a site is a crutch rather than a part of the body.
func IsCrutch(site string) bool {
	return site != "pelvis" && !slices.ContainsFunc([]string{"_thigh", "_shank", "_foot"},
		func(segment string) bool { return strings.HasSuffix(site, segment) })
}

// splitSite cuts a name at its first dot, unless the dot belongs to a foreign name such as "No. 3".
func splitSite(name string) (site, quantity string) {
	site, quantity, found := strings.Cut(name, ".")
	if !found || !isWord(site) || quantity == "" || !isLetter(rune(quantity[0])) {
		return "", name
	}
	if _, known := dimensions[quantity]; !known && IsCrutch(site) && site != "left" && site != "right" {
		return "", name
	}
	return site, quantity
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isWord(s string) bool {
	return s != "" && isLetter(rune(s[0])) && !strings.ContainsFunc(s, func(r rune) bool {
		return !isLetter(r) && r != '_' && (r < '0' || r > '9')
	})
}

// dimension lists the units of one kind of quantity, each with its factor to the default unit.
type dimension struct {
	unit    string
	factors map[string]float64
}

var dimensions = func() map[string]dimension {
	bare := dimension{"", map[string]float64{"": 1}}
	angle := dimension{"deg", map[string]float64{"deg": 1, "rad": 180 / math.Pi}}
	length := dimension{"mm", map[string]float64{"mm": 1, "cm": 10, "m": 1000}}
	all := map[string]dimension{
		Seq: bare, Mark: bare, InclPitch: angle, InclRoll: angle, RangeFront: length, RangeRear: length,
		Time: {"s", map[string]float64{
			"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "100us": 1e-4, "min": 60, "h": 3600, "d": 86400,
		}},
		Force: {"N", map[string]float64{
			"N": 1, "kN": 1e3, "kgf": StandardGravity, "gf": StandardGravity / 1e3,
			"lbf": 0.45359237 * StandardGravity,
		}},
		"pressure":    {"Pa", map[string]float64{"Pa": 1, "hPa": 100, "kPa": 1e3}},
		"temperature": {"degC", map[string]float64{"degC": 1}},
	}
	for sensor, d := range map[string]dimension{
		Acc:  {"m/s2", map[string]float64{"m/s2": 1, "g": StandardGravity, "mg": StandardGravity / 1e3}},
		Gyr:  {"rad/s", map[string]float64{"rad/s": 1, "deg/s": math.Pi / 180, "mdeg/s": math.Pi / 180e3}},
		Mag:  {"uT", map[string]float64{"uT": 1, "gauss": 100, "nT": 1e-3, "mT": 1e3}}, // a.u. has no factor
		Quat: bare,
	} {
		for _, name := range Axes(sensor) {
			all[name] = d
		}
	}
	return all
}()

// unitNoise drops what says nothing in a unit, as in "m / (s^2)".
var unitNoise = strings.NewReplacer(" ", "", "(", "", ")", "")

// unitSpellings maps lower-case units, without [unitNoise], to their standard form.
var unitSpellings = func() map[string]string {
	all := map[string]string{}
	for standard, others := range map[string]string{
		"s":      "sec secs second seconds",
		"ms":     "msec msecs millis millisecond milliseconds",
		"us":     "µs μs usec microsecond microseconds",
		"ns":     "nanoseconds",
		"min":    "minutes",
		"h":      "hours",
		"d":      "days",
		"N":      "newton newtons",
		"kgf":    "kg",
		"lbf":    "lb lbs",
		"m/s2":   "m/s² m/s^2 m/s/s ms-2 ms^-2 ms⁻² m·s⁻² m/sec2 m/sec^2 m/sec² ms2 m_s2 mps2 m/s**2 m/sâ²",
		"mg":     "millig milli-g",
		"deg/s":  "deg_s °/sec degs ˚/s â°/s °/s º/s dps deg/sec degrees/s degrees/sec degree/s degrees/second",
		"mdeg/s": "mdps",
		"rad/s":  "rad_s rads radians/s radians/sec rads-1 rads^-1 rad·s⁻¹ rads⁻¹ rad/sec",
		"deg":    "° º degree degrees",
		"rad":    "radians",
		"uT":     "µt μt microtesla",
		"a.u.":   "au a.u.",
		"degC":   "°c c",
		"hPa":    "mbar",
		"V":      "v volt volts",
		"mV":     "mv",
		"counts": "count counts lsb raw adc",
	} {
		for other := range strings.FieldsSeq(others) {
			all[other] = standard
		}
	}
	return all
}()

// standardUnit spells a quantity's unit in the standard way, or returns it as it came.
func standardUnit(quantity, unit string) string {
	key := strings.ToLower(unitNoise.Replace(unit))
	for standard := range dimensions[quantity].factors {
		if strings.ToLower(standard) == key {
			return standard
		}
	}
	switch {
	case key == "-":
		return ""
	case dimensions[quantity].unit == "" && (key == "#" || key == "1" || unitSpellings[key] == "counts"):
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
	others := slices.Sorted(maps.Keys(d.factors))
	others = slices.DeleteFunc(others, func(unit string) bool { return unit == d.unit })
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
		unit = cmp.Or(unit, impliedUnits[squash(name)])
		return Channel{Name: quantity, Unit: standardUnit(quantity, unit)}, true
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

var trailingUnit = regexp.MustCompile(`^(.*?\S)(\s*)(?:[\[［]([^\[\]［］]*)[\]］]|[(（]((?:[^()（）]|/\([^()]*\))*)[)）])$`)

// cutUnit splits a trailing "[unit]" or "(unit)" from a cell. An index, as in "Mat[1][2]", is no unit.
func cutUnit(cell string) (name, unit string) {
	if last, _ := utf8.DecodeLastRuneInString(cell); !strings.ContainsRune("])］）", last) { // spares the slow pattern
		return cell, ""
	}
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
	add(Time, "timestamp", "elapsedtime", "elapsed", "t", "xvalue", "datetime", "sampletime", "relativetime")
	add(Time, "zeit", "tiempo", "temps")
	add(Time, slices.Collect(maps.Keys(impliedUnits))...)
	add(Seq, "sequence", "packetcounter", "counter", "samplecounter", "sequencenumber", "seqno")
	add(Force, "load", "axialforce", "crutchload", "loadcell", "kraft", "fuerza")
	add(Mark, "mark", "markers", "marks")
	add(InclPitch, "inclinometer", "inclinometerpitch")
	add(InclRoll, "inclinometerroll")
	add(RangeFront)
	add(RangeRear)
	add("pressure")
	add("temperature", "temp")
	for _, axis := range []string{"x", "y", "z"} {
		// A star stands for the axis.
		for sensor, patterns := range map[string]string{
			Acc: "a* ac* accel* acceleration* accelerometer* *acc *accel *acceleration *accelerometer imuacc* acc*axis",
			Gyr: "g* gy* gyro* gyroscope* angularvelocity* angularrate* *gyro *gyr *gyroscope imugyr* imugyro* " +
				"gyro*axis",
			Mag: "m* magn* magnetometer* magneticfield* *mag",
		} {
			add(sensor+"_"+axis, strings.Fields(strings.ReplaceAll(patterns, "*", axis))...)
		}
	}
	for i, part := range []string{"w", "x", "y", "z"} {
		digit := string(rune('0' + i))
		add("quat_"+part, "q"+part, "quaternion"+part, "q"+digit, "quatq"+digit)
	}
	return names
}()
