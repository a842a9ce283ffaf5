package crutchlab

import (
	"math"
	"slices"
)

// Recording is everything measured in one walk, whether it came from devices or from a file.
// All its times are seconds from its first sample.
type Recording struct {
	Facts    Facts
	Streams  []Stream
	Marks    []Marker
	Warnings []Warning // what happened while it was captured or read
}

// Stream is the samples of one device or file, with the values exactly as they came, and the
// profile and calibration that were in force. It may hold several sites.
type Stream struct {
	Table                 // includes the source's own time, seq and marker columns
	TimeS       []float64 // each row's time on the recording's time base; never decreasing
	Facts       Facts     // what this device said of itself
	Profile     Profile
	Calibration Calibration // the tip's own; for each sensor, it wins over the profile's
	Lost        int         // samples known never to have arrived
}

// Marker is a numbered instant, such as the crossing of a photocell.
type Marker struct {
	Number int        `json:"number"`
	TimeS  float64    `json:"time_s"`
	Source MarkSource `json:"source"`
}

// MarkSource says who made a mark.
type MarkSource string

// The sources of marks.
const (
	MarkDevice MarkSource = "device" // the marker channel: photocells
	MarkKey    MarkSource = "key"    // a key, a button or a clicker
	MarkEdited MarkSource = "edited" // placed or moved afterwards
)

// Warning tells a person how far to trust a recording or a result. Scripts match the code.
type Warning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Samples counts the rows of all streams.
func (r Recording) Samples() int {
	total := 0
	for _, s := range r.Streams {
		total += len(s.TimeS)
	}
	return total
}

// DurationS is the time of the last sample.
func (r Recording) DurationS() float64 {
	end := 0.0
	for _, s := range r.Streams {
		if n := len(s.TimeS); n > 0 {
			end = max(end, s.TimeS[n-1])
		}
	}
	return end
}

// Sites lists the sites that have a sensor, in order of appearance. A lone crutch is "".
func (r Recording) Sites() []string {
	var sites []string
	for _, s := range r.Streams {
		for _, site := range sensorSites(s.Channels) {
			if !slices.Contains(sites, site) {
				sites = append(sites, site)
			}
		}
	}
	return sites
}

// Site returns one site's raw channels without their prefix, beside the stream's shared time,
// seq and marker columns. Rows in which the site has no value at all are left out. Streams that
// continue a site with the same channels, as after a reconnection, are joined.
func (r Recording) Site(site string) (Stream, bool) {
	var whole Stream
	found := false
	for _, s := range r.Streams {
		if !slices.Contains(sensorSites(s.Channels), site) {
			continue
		}
		if part := s.site(site); !found {
			whole, found = part, true
		} else if whole.continuesWith(part) {
			whole = whole.joined(part)
		}
	}
	return whole, found
}

func (s Stream) site(site string) Stream {
	part := s
	part.Table = Table{}
	if !sensorsApply(s.Channels, site) {
		part.Profile.Mounting, part.Profile.Calibration, part.Calibration = "", Calibration{}, Calibration{}
	}
	var sensors [][]float64
	for i, c := range s.Channels {
		shared := c.Site() == "" && isBookkeeping(c) && s.Index(c.At(site).Name) < 0
		if c.Site() != site && !shared {
			continue
		}
		part.Channels = append(part.Channels, c.At(""))
		part.Columns = append(part.Columns, s.Columns[i])
		if !isBookkeeping(c) {
			sensors = append(sensors, s.Columns[i])
		}
	}
	return part.rowsWhere(func(row int) bool {
		return slices.ContainsFunc(sensors, func(column []float64) bool { return !math.IsNaN(column[row]) })
	})
}

// rowsWhere returns the rows that pass a test, sharing the columns when all do.
func (s Stream) rowsWhere(keep func(row int) bool) Stream {
	first := 0
	for first < len(s.TimeS) && keep(first) {
		first++
	}
	if first == len(s.TimeS) {
		return s
	}
	var rows []int
	for row := range s.TimeS {
		if keep(row) {
			rows = append(rows, row)
		}
	}
	pick := func(column []float64) []float64 {
		picked := make([]float64, len(rows))
		for i, row := range rows {
			picked[i] = column[row]
		}
		return picked
	}
	s.TimeS, s.Columns = pick(s.TimeS), slices.Clone(s.Columns)
	for i, column := range s.Columns {
		s.Columns[i] = pick(column)
	}
	return s
}

func (s Stream) continuesWith(next Stream) bool {
	return slices.Equal(s.Channels, next.Channels) &&
		(len(s.TimeS) == 0 || len(next.TimeS) == 0 || next.TimeS[0] >= s.TimeS[len(s.TimeS)-1])
}

func (s Stream) joined(next Stream) Stream {
	s.TimeS, s.Columns, s.Lost = slices.Concat(s.TimeS, next.TimeS), slices.Clone(s.Columns), s.Lost+next.Lost
	for i := range s.Columns {
		s.Columns[i] = slices.Concat(s.Columns[i], next.Columns[i])
	}
	return s
}

// isBookkeeping is true of the channels that describe a row rather than measure something.
func isBookkeeping(c Channel) bool {
	quantity := c.Quantity()
	return quantity == Time || quantity == Seq || quantity == Mark
}

func sensorSites(channels []Channel) []string {
	var sites []string
	for _, c := range channels {
		if c.Known() && !isBookkeeping(c) && !slices.Contains(sites, c.Site()) {
			sites = append(sites, c.Site())
		}
	}
	return sites
}
