package reader

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"crutchlab"
)

var optiTrackStart = regexp.MustCompile(`(?i)` + afterTitles + `[^\r\n]*?([\t,;]) *"?Export\W{1,2}Frame\W{1,2}Rate`)

// OptiTrack is Motive's CSV export of markers and rigid bodies.
var OptiTrack = Format{read: readOptiTrack, matches: func(head []byte) bool { return optiTrackStart.Match(head) }}

var lengthUnits = map[string]string{"meters": "m", "centimeters": "cm", "millimeters": "mm"}

func readOptiTrack(in input) (*File, error) {
	m := newMotion(in, optiTrackStart.FindSubmatch(in.head)[1][0])
	for m.err == nil && indexFold(m.row.texts(), "Export Frame Rate") < 0 {
		m.step()
	}
	line, settings := m.row.line, m.row.texts()
	m.step()
	setting := func(key string) string {
		if i := indexFold(settings, key); i >= 0 {
			return strings.ToLower(cellAt(settings, i+1))
		}
		return ""
	}
	rate, err := m.rate(setting("Export Frame Rate"), line)
	if err != nil {
		return nil, err
	}
	// Rows of types, names and ids, and the one that tells positions from rotations, come before the axes.
	rows := map[string][]string{}
	var measures []string
	for m.err == nil && !strings.EqualFold(m.cell(0), "Frame") {
		measures = m.advance()
		rows[strings.ToLower(cellAt(measures, 1))] = measures
	}
	axes, unit := m.advance(), lengthUnits[setting("Length Units")]
	if len(axes) < 3 || rows["name"] == nil || unit == "" {
		return nil, errors.New("its names or its length units are missing; export it from Motive with its header")
	}
	columns, err := m.table(len(axes), nil)
	if err != nil {
		return nil, err
	}
	f := m.file(rate, columns[1])
	for i := 2; i < len(axes); i++ {
		c := crutchlab.Channel{Name: cellAt(rows["name"], i)}
		if strings.EqualFold(cellAt(rows["type"], i), "Rigid Body Marker") { // where the body's model puts it
			c.Name += " solved"
		}
		axis := strings.ToLower(axes[i])
		switch measure := strings.ToLower(cellAt(measures, i)); {
		case measure == "position":
			c.Name, c.Unit = c.Name+"_"+axis, unit
		case measure == "rotation" && indexFold(axes, "W") >= 0:
			c.Name += "_q" + axis
		case measure == "rotation":
			c.Name, c.Unit = c.Name+" rotation "+axis, "deg"
		default: // errors and qualities
			continue
		}
		f.Add(c, columns[i])
	}
	return f, nil
}

func indexFold(cells []string, text string) int {
	return slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, text) })
}
