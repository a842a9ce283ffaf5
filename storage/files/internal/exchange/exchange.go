// Package exchange lays a recording out as one table with facts, and takes it apart again.
// What a table cannot hold, such as calibrations and marks between samples, travels as facts.
package exchange

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/timebase"
)

// The facts that carry JSON.
const (
	factStreams  = "crutchlab_streams"
	factMarks    = "crutchlab_marks"
	factWarnings = "crutchlab_warnings"
)

// part describes the columns of one device.
type part struct {
	Channels    []string              `json:"channels,omitempty"` // none means all
	Facts       crutchlab.Facts       `json:"facts,omitempty"`
	Profile     crutchlab.Profile     `json:"profile,omitzero"`
	Calibration crutchlab.Calibration `json:"calibration,omitzero"`
	Lost        int                   `json:"lost,omitempty"`
}

var seconds = crutchlab.Channel{Name: crutchlab.Time, Unit: "s"}

// Pack returns a recording as one table. A lone stream keeps its own time column if that gives
// the same times, unless timeFirst asks for seconds in the first column.
func Pack(rec crutchlab.Recording, calibrated, timeFirst bool) (crutchlab.Table, crutchlab.Facts, error) {
	streams := devices(rec, calibrated)
	whole, facts := streams[0], crutchlab.Facts{}
	parts := make([]part, len(streams))
	for i, s := range streams {
		parts[i] = part{
			Profile: withSensorsOf(crutchlab.Profile{}, s.Profile), Calibration: s.Calibration,
			Lost: s.Lost,
		}
	}
	if len(streams) == 1 {
		maps.Copy(facts, whole.Facts)
		if parts[0].Lost == timebase.Lost(whole) {
			parts[0].Lost = 0
		}
	} else {
		for i, s := range streams {
			streams[i], parts[i].Facts = sited(s), s.Facts
			for _, c := range streams[i].Channels {
				parts[i].Channels = append(parts[i].Channels, c.Name)
			}
		}
		whole = timebase.Merge(streams)
	}
	maps.Copy(facts, rec.Facts)
	if slices.ContainsFunc(streams, func(s crutchlab.Stream) bool { return s.Facts.Simulated() }) {
		facts[crutchlab.FactSimulated] = "true"
	}
	whole = withMarks(withTime(whole, calibrated || timeFirst), rec.Marks)
	var err error
	if !reflect.DeepEqual(parts, []part{{}}) {
		err = setJSON(facts, factStreams, parts)
	}
	if err == nil && !slices.Equal(timebase.Marks(whole), rec.Marks) {
		err = setJSON(facts, factMarks, rec.Marks)
	}
	if err == nil && len(rec.Warnings) > 0 {
		err = setJSON(facts, factWarnings, rec.Warnings)
	}
	return whole.Table, facts, err
}

func setJSON[T any](facts crutchlab.Facts, key string, value T) error {
	text, err := json.Marshal(value)
	facts[key] = string(text)
	return err
}

// withSensorsOf returns a profile with what it leaves open about the sensors taken from another.
// What the other says of a file's layout is left behind, since an export has its own.
func withSensorsOf(p, other crutchlab.Profile) crutchlab.Profile {
	p.Mounting, p.Calibration = cmp.Or(p.Mounting, other.Mounting), p.Calibration.Over(other.Calibration)
	p.Body = cmp.Or(p.Body, other.Body)
	for own, fallback := range map[*float64]float64{
		&p.IMUHeightM: other.IMUHeightM, &p.IMUForwardM: other.IMUForwardM, &p.IMULeftM: other.IMULeftM,
		&p.FerruleRadiusM: other.FerruleRadiusM, &p.ForceDelayS: other.ForceDelayS,
		&p.AccRangeG: other.AccRangeG, &p.GyrRangeDegS: other.GyrRangeDegS,
	} {
		*own = cmp.Or(*own, fallback)
	}
	return p
}

func sites(s crutchlab.Stream) []string {
	return crutchlab.Recording{Streams: []crutchlab.Stream{s}}.Sites()
}

// devices returns the streams that have rows, with those joined that continue one another.
func devices(rec crutchlab.Recording, calibrated bool) []crutchlab.Stream {
	var streams []crutchlab.Stream
	for _, s := range rec.Streams {
		if len(s.TimeS) == 0 {
			continue
		}
		if calibrated {
			s = s.Calibrated()
		}
		at := slices.IndexFunc(streams, func(earlier crutchlab.Stream) bool {
			return slices.Equal(sites(earlier), sites(s))
		})
		if at < 0 {
			streams = append(streams, s)
			continue
		}
		joined := timebase.Merge([]crutchlab.Stream{streams[at], s})
		streams[at].Table, streams[at].TimeS, streams[at].Lost = joined.Table, joined.TimeS, streams[at].Lost+s.Lost
	}
	return streams
}

// without returns a stream less the columns of some quantities.
func without(s crutchlab.Stream, quantities ...string) crutchlab.Stream {
	all := s.Table
	s.Table = crutchlab.Table{}
	for i, c := range all.Channels {
		if !slices.Contains(quantities, c.Quantity()) {
			s.Channels, s.Columns = append(s.Channels, c), append(s.Columns, all.Columns[i])
		}
	}
	return s
}

// sited prepares a stream to stand beside others: the time and the marks will be shared, and
// its other columns take its site so that they stay its own.
func sited(s crutchlab.Stream) crutchlab.Stream {
	s = without(s, crutchlab.Time, crutchlab.Mark)
	if own := sites(s); len(own) > 0 {
		for i, c := range s.Channels {
			if c.Site() == "" && (!c.Known() || c.Name == crutchlab.Seq) {
				s.Channels[i] = c.At(own[0])
			}
		}
	}
	return s
}

func withTime(s crutchlab.Stream, first bool) crutchlab.Stream {
	// A clock that wraps would mislead other programs.
	if !first && timebase.HasOwnTime(s) && slices.IsSorted(s.Column(crutchlab.Time)) {
		return s
	}
	s = without(s, crutchlab.Time)
	s.Channels, s.Columns = slices.Insert(s.Channels, 0, seconds), slices.Insert(s.Columns, 0, s.TimeS)
	return s
}

// withMarks leaves the marker channel as it came if it gives these marks, or else writes it anew.
func withMarks(s crutchlab.Stream, marks []crutchlab.Marker) crutchlab.Stream {
	if slices.Equal(timebase.Marks(s), marks) {
		return s
	}
	s = without(s, crutchlab.Mark)
	s.Channels = append(s.Channels, crutchlab.Channel{Name: crutchlab.Mark})
	s.Columns = append(s.Columns, timebase.MarkerColumn(s.TimeS, marks))
	return s
}

// Unpack makes a recording of a file's rows and facts. The stream's own profile wins over the
// file's wherever it says something of the sensors.
func Unpack(whole crutchlab.Stream, facts crutchlab.Facts) (crutchlab.Recording, error) {
	rec := crutchlab.Recording{Facts: maps.Clone(facts), Marks: timebase.Marks(whole)}
	delete(rec.Facts, factStreams)
	delete(rec.Facts, factMarks)
	delete(rec.Facts, factWarnings)
	if text := facts[factWarnings]; text != "" && json.Unmarshal([]byte(text), &rec.Warnings) != nil {
		rec.Warnings = []crutchlab.Warning{warning.DamagedFact.New(factWarnings)}
	}
	// Exact marks count only while the marker column agrees, since a person may have edited either.
	var exact []crutchlab.Marker
	if json.Unmarshal([]byte(facts[factMarks]), &exact) == nil &&
		slices.Equal(timebase.MarkerColumn(whole.TimeS, exact), whole.Column(crutchlab.Mark)) {
		rec.Marks = exact
	}
	parts := []part{{}}
	if text := facts[factStreams]; text != "" {
		err := json.Unmarshal([]byte(text), &parts)
		if err != nil || len(parts) == 0 || len(parts) > len(whole.Channels) ||
			slices.ContainsFunc(parts, part.invalid) {
			return rec, fmt.Errorf(`its "# %s" line, which holds the mounting and calibration, is damaged; `+
				`export the trial again, or delete that line and choose a profile`, factStreams)
		}
	}
	for _, p := range parts {
		s := p.cut(whole)
		if s.Facts == nil {
			s.Facts = maps.Clone(rec.Facts)
		}
		if len(s.TimeS) > 0 {
			rec.Streams = append(rec.Streams, s)
		}
	}
	if rec.Streams == nil {
		rec.Streams = []crutchlab.Stream{whole}
	}
	return rec, nil
}

func (p part) invalid() bool {
	return p.Profile.Validate() != nil || p.Calibration.Validate() != nil || p.Lost < 0
}

// cut takes a device's columns, and the rows in which they have a value, from the whole table.
func (p part) cut(whole crutchlab.Stream) crutchlab.Stream {
	s := whole
	s.Facts, s.Calibration, s.Lost = p.Facts, p.Calibration, cmp.Or(p.Lost, whole.Lost)
	s.Profile = withSensorsOf(s.Profile, p.Profile)
	if p.Channels == nil {
		return s
	}
	s.Table, s.Lost = crutchlab.Table{}, p.Lost
	for i, c := range whole.Channels {
		if slices.Contains(p.Channels, c.Name) {
			s.Channels, s.Columns = append(s.Channels, c), append(s.Columns, whole.Columns[i])
		}
	}
	var rows []int
	for row := range s.TimeS {
		if slices.ContainsFunc(s.Columns, func(column []float64) bool { return !math.IsNaN(column[row]) }) {
			rows = append(rows, row)
		}
	}
	return timebase.Pick(s, rows)
}
