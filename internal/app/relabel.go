package app

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage"
)

// relabel names a stored stream's columns as a repair would have them. The file's header is not
// stored, so the old profile's renaming is undone to find it. A unit that the repair gives always wins.
func relabel(s crutchlab.Stream, r Repair) ([]crutchlab.Channel, error) {
	p := r.Profile
	if p != nil && (conflict(p.DecimalMark, s.Profile.DecimalMark) || conflict(p.Sheet, s.Profile.Sheet)) {
		return nil, errors.New("another decimal mark or sheet gives other samples; delete the trial, " +
			"and import its file again")
	}
	channels := slices.Clone(s.Channels)
	for i, old := range s.Channels {
		c := old
		if r.Profile != nil {
			c = underProfile(beforeProfile(s, i), *r.Profile, positional(s, *r.Profile, i))
		}
		c.Unit = cmp.Or(unitIn(r.Units, c), c.Unit)
		c = crutchlab.Profile{}.Channels([]string{c.String()})[0] // gives the default unit, and the usual spelling
		if !c.Known() && !old.Known() {
			c = old
		}
		if ordersRows(old) != ordersRows(c) {
			return nil, fmt.Errorf("the repair would make %s of %s, which changes the rows' times; "+
				"delete the trial, and import its file again with the profile", c.Name, old.Name)
		}
		if c.Known() && c.Name != old.Name && slices.ContainsFunc(channels[:i], named(c.Name)) {
			return nil, fmt.Errorf("the profile would give two columns the name %s; check its renaming", c.Name)
		}
		channels[i] = c
	}
	known := func(c crutchlab.Channel) bool { return c.Known() && ordersRows(c) == "" }
	if slices.ContainsFunc(s.Channels, known) && !slices.ContainsFunc(channels, known) {
		return nil, errors.New("the profile names none of its columns; choose one that was made for these files")
	}
	return channels, nil
}

func conflict(a, b string) bool { return a != "" && b != "" && a != b }

func named(name string) func(crutchlab.Channel) bool {
	return func(c crutchlab.Channel) bool { return strings.EqualFold(c.Name, name) }
}

// ordersRows returns the name of a channel from which the times or marks were made, and "" for others.
func ordersRows(c crutchlab.Channel) string {
	if c.Name == crutchlab.Time || c.Name == crutchlab.Seq || c.Name == crutchlab.Mark {
		return c.Name
	}
	return ""
}

// beforeProfile returns a column's channel without what the stream's profile did to it.
func beforeProfile(s crutchlab.Stream, column int) crutchlab.Channel {
	c := s.Channels[column]
	if unitIn(s.Profile.Units, c) != "" {
		c.Unit = ""
	}
	for _, cell := range slices.Sorted(maps.Keys(s.Profile.Rename)) {
		to := crutchlab.ParseChannel(s.Profile.Rename[cell])
		if to.Name != c.Name && to.Name != c.Quantity() {
			continue
		}
		from := crutchlab.ParseChannel(cell)
		if to.Unit == "" {
			from.Unit = cmp.Or(from.Unit, c.Unit)
		}
		if to.Name != c.Name {
			return from.At(c.Site())
		}
		return from
	}
	return c
}

// positional returns the cell that a profile gives a column of a source without a header, or "".
func positional(s crutchlab.Stream, p crutchlab.Profile, column int) string {
	headerless := len(s.Profile.Columns) > 0 || !slices.ContainsFunc(s.Channels, crutchlab.Channel.Known)
	if !headerless || len(p.Columns) != len(s.Channels) {
		return ""
	}
	return p.Columns[column]
}

// underProfile returns a channel as a profile names it.
func underProfile(c crutchlab.Channel, p crutchlab.Profile, cell string) crutchlab.Channel {
	site, unit := c.Site(), c.Unit
	if cell != "" {
		c, unit = crutchlab.ParseChannel(cell), ""
	} else {
		c.Unit = ""
	}
	for _, key := range slices.Sorted(maps.Keys(p.Rename)) {
		if from := named(crutchlab.ParseChannel(key).Name); from(c) || from(crutchlab.Channel{Name: c.Quantity()}) {
			c = crutchlab.ParseChannel(p.Rename[key])
			break
		}
	}
	if c.Site() == "" && site != "" {
		c = c.At(site)
	}
	c.Unit = cmp.Or(c.Unit, unitIn(p.Units, c), unit)
	return c
}

// unitIn looks a channel up in a profile's units, by its name, its quantity or its sensor.
func unitIn(units map[string]string, c crutchlab.Channel) string {
	if !c.Known() {
		return ""
	}
	return cmp.Or(units[c.Name], units[c.Quantity()], units[sensorOf(c)])
}

func sensorOf(c crutchlab.Channel) string {
	sensor, _, _ := strings.Cut(c.Quantity(), "_")
	return sensor
}

// nearly allows for a device's clock that was corrected against the computer's.
func nearly(a, b float64) bool { return math.Abs(a/b-1) < 1e-3 }

// timeScale returns the factor by which a new unit of time, or a new rate, changes a stream's times.
func timeScale(rec crutchlab.Recording, s crutchlab.Stream, to storage.Reading) float64 {
	if i := slices.IndexFunc(s.Channels, named(crutchlab.Time)); i >= 0 {
		return secondsPer(to.Channels[i]) / secondsPer(s.Channels[i])
	}
	_, stated := rec.Facts.Number(crutchlab.FactRate)
	_, statedByDevice := s.Facts.Number(crutchlab.FactRate)
	if stated || statedByDevice || s.Profile.RateHz == 0 || to.Profile.RateHz == 0 {
		return 1 // the profile's rate did not make the times, or would not
	}
	return s.Profile.RateHz / to.Profile.RateHz
}

func secondsPer(clock crutchlab.Channel) float64 {
	one := []float64{1}
	crutchlab.NewConverter([]crutchlab.Channel{clock}, crutchlab.Profile{}, crutchlab.Calibration{}).Convert(one)
	return one[0]
}

// describeRepair words what a new reading changes in a stream.
func describeRepair(s crutchlab.Stream, to storage.Reading, timeScale float64) (changes []string) {
	note := func(what, before, after string) {
		if before != after {
			changes = append(changes, fmt.Sprintf("%s: %s → %s", what, cmp.Or(before, "none"), cmp.Or(after, "none")))
		}
	}
	for i, c := range s.Channels {
		if now := to.Channels[i]; now.Name != c.Name {
			note("column", c.String(), now.String())
		} else {
			note(sensorOf(c)+" unit", c.Unit, now.Unit)
		}
	}
	if timeScale != 1 {
		changes = append(changes, fmt.Sprintf("times × %.6g", timeScale))
	}
	metres := func(value float64) string { return strings.TrimPrefix(fmt.Sprintf("%g m", value), "0 m") }
	before, after := s.Profile, to.Profile
	note("mounting", string(before.Mounting), string(after.Mounting))
	note("IMU height", metres(before.IMUHeightM), metres(after.IMUHeightM))
	if !reflect.DeepEqual(s.Calibration.Over(before.Calibration), to.Calibration.Over(after.Calibration)) {
		changes = append(changes, "another calibration")
	}
	note("profile", before.Name, after.Name)
	// The rest counts only if nothing else does, so that a changed profile is still stored.
	after.Name, after.Description, after.Units = before.Name, before.Description, before.Units
	after.Mounting, after.IMUHeightM, after.Calibration = before.Mounting, before.IMUHeightM, before.Calibration
	if len(changes) == 0 && fmt.Sprint(before) != fmt.Sprint(after) {
		changes = append(changes, "the profile's other settings")
	}
	return changes
}
