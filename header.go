package crutchlab

import "strings"

// ParseChannel reads a header cell such as "force [N]", "Left.AccX (g)" or "Timestamp(ms)".
// Common spellings become the standard names and units; any other name is kept as it is.
// The unit stays empty when the cell gives none: see [Profile.Channels].
func ParseChannel(cell string) Channel {
	name, unit := cutUnit(strings.TrimSpace(cell))
	prefix, rest := "", name
	if site, quantity, found := strings.Cut(name, "."); found && isWord(site) {
		prefix, rest = strings.ToLower(site)+".", quantity
	}
	quantity, known := spellings[squash(rest)]
	if !known && unit == "" {
		quantity, unit, known = cutUnitSuffix(rest)
	}
	if !known {
		if quantity, known = spellings[squash(name)]; !known { // "acc.x" has no site
			return Channel{Name: name, Unit: unit}
		}
		prefix = ""
	}
	return Channel{Name: prefix + quantity, Unit: standardUnit(quantity, unit)}
}

// cutUnit splits a trailing "[unit]" or "(unit)" from a cell.
func cutUnit(cell string) (name, unit string) {
	for _, pair := range []string{"[]", "()"} {
		if open := strings.LastIndexByte(cell, pair[0]); open > 0 && cell[len(cell)-1] == pair[1] {
			return strings.TrimSpace(cell[:open]), strings.TrimSpace(cell[open+1 : len(cell)-1])
		}
	}
	return cell, ""
}

// cutUnitSuffix reads names that end in their unit, such as "time_ms" and "Force N".
func cutUnitSuffix(name string) (quantity, unit string, ok bool) {
	cut := strings.LastIndexAny(name, "_ ")
	if cut < 0 {
		return "", "", false
	}
	quantity, unit = spellings[squash(name[:cut])], name[cut+1:]
	if quantity == "" || unit == "" {
		return "", "", false
	}
	unit = standardUnit(quantity, unit)
	if unit == "V" || unit == "counts" || (Channel{Name: quantity, Unit: unit}).Physical() {
		return quantity, unit, true
	}
	return "", "", false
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

// spellings maps squashed column names to quantities.
var spellings = func() map[string]string {
	names := map[string]string{}
	add := func(quantity string, others ...string) {
		for _, name := range append(others, quantity) {
			names[squash(name)] = quantity
		}
	}
	add(Time, "timestamp", "elapsedtime")
	add(Seq, "sequence", "packetcounter", "counter", "samplecounter")
	add(Force, "load", "axialforce")
	add(Mark, "mark")
	add(InclPitch, "inclinometer", "inclinometerpitch")
	add(InclRoll, "inclinometerroll")
	add("pressure")
	add("temperature", "temp")
	for _, axis := range []string{"x", "y", "z"} {
		add("acc_"+axis, "a"+axis, "accel"+axis, "acceleration"+axis, "accelerometer"+axis)
		add("gyr_"+axis, "g"+axis, "gyro"+axis, "gyroscope"+axis)
		add("mag_"+axis, "m"+axis, "magn"+axis, "magnetometer"+axis)
	}
	for i, part := range []string{"w", "x", "y", "z"} {
		digit := string(rune('0' + i))
		add("quat_"+part, "q"+part, "quaternion"+part, "q"+digit, "quatq"+digit)
	}
	return names
}()
