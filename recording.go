package crutchlab

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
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

// Table is named columns of numbers, all of one length. An empty cell is NaN.
type Table struct {
	Channels []Channel
	Columns  [][]float64 // Columns[i] holds the values of Channels[i]
}

// Rows is the number of rows.
func (t Table) Rows() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return len(t.Columns[0])
}

// Index returns the position of the first channel with a name, or -1.
func (t Table) Index(name string) int {
	return slices.IndexFunc(t.Channels, func(c Channel) bool { return c.Name == name })
}

// Column returns a channel's values, or nil. The slice is shared: do not change it.
func (t Table) Column(name string) []float64 {
	if i := t.Index(name); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// Vector returns the columns of a sensor in the order of [Axes], or nil if one is missing.
func (t Table) Vector(sensor string) [][]float64 {
	var columns [][]float64
	for _, name := range Axes(sensor) {
		i := t.Index(name)
		if i < 0 {
			return nil
		}
		columns = append(columns, t.Columns[i])
	}
	return columns
}

// The facts that CrutchLab reads. Any other is kept and exported.
const (
	FactWeight        = "weight_kg"
	FactIMUHeight     = "imu_height_m"
	FactTimedDistance = "timed_distance_m"
	FactRate          = "rate_hz"
	FactDevice        = "device"    // the tip's own name; calibrations are filed under it
	FactSimulated     = "simulated" // "true" when no person walked while the samples were taken
	FactProtocol      = "protocol"  // a [Protocol] ID
	FactStarted       = "started"   // when the recording began, as in RFC 3339
	FactTargetLow     = "target_low_pbw"
	FactTargetHigh    = "target_high_pbw"
)

// Facts are the "# key: value" lines of a file or a device.
type Facts map[string]string

// Number returns a fact as a finite number. A decimal comma is accepted.
func (f Facts) Number(key string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(f[key]), ",", ".", 1), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}

// SetNumber stores a number as a fact.
func (f Facts) SetNumber(key string, value float64) { f[key] = strconv.FormatFloat(value, 'g', -1, 64) }

// Simulated reports whether the facts mark their samples as not coming from a person's walk.
func (f Facts) Simulated() bool { return strings.EqualFold(f[FactSimulated], "true") }

// ParseFact reads a "# key: value" line. Other comments give false.
func ParseFact(line string) (key, value string, ok bool) {
	text, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
	key, value, found := strings.Cut(text, ":")
	key = strings.ToLower(strings.TrimSpace(key))
	if !isComment || !found || !isWord(key) {
		return "", "", false
	}
	return key, strings.TrimSpace(value), true
}

// Trial returns what a file's facts say of its walk, as a trial that is in no library.
// It undoes [Trial.Facts].
func (f Facts) Trial(source string) Trial {
	t := Trial{Source: source, Status: Complete, Simulated: f.Simulated(), Test: f.Test()}
	t.Started, _ = time.Parse(time.RFC3339, f[FactStarted]) // zero when unknown
	t.Visit.WeightKg, _ = f.Number(FactWeight)
	if crutches, _ := f.Number(FactCrutches); crutches == 1 || crutches == 2 {
		t.Visit.Crutches = int(crutches)
	}
	return t
}
