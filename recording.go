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
// continue a site, as after a reconnection, are joined. Sensors that take turns in the rows, as a
// phone's do, are interpolated onto the gyroscope's rows.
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
	return whole.aligned(), found
}

func (s Stream) site(site string) Stream {
	part := s
	part.Table = Table{}
	part.Calibration, part.Profile.Calibration = s.Calibration.At(site), s.Profile.Calibration.At(site)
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

// continuesWith is true of a later stream, whichever channels it gained or lost, unless one changed its unit.
func (s Stream) continuesWith(next Stream) bool {
	for _, c := range next.Channels {
		if i := s.Index(c.Name); i >= 0 && s.Channels[i] != c {
			return false
		}
	}
	return len(s.TimeS) == 0 || len(next.TimeS) == 0 || next.TimeS[0] >= s.TimeS[len(s.TimeS)-1]
}

func (s Stream) joined(next Stream) Stream {
	whole := s
	whole.TimeS, whole.Lost = slices.Concat(s.TimeS, next.TimeS), s.Lost+next.Lost
	whole.Table = Table{Channels: slices.Clone(s.Channels)}
	for _, c := range next.Channels {
		if s.Index(c.Name) < 0 {
			whole.Channels = append(whole.Channels, c)
		}
	}
	for _, c := range whole.Channels {
		whole.Columns = append(whole.Columns, slices.Concat(s.columnOrEmpty(c.Name), next.columnOrEmpty(c.Name)))
	}
	return whole
}

func (s Stream) columnOrEmpty(name string) []float64 {
	if i := s.Index(name); i >= 0 {
		return s.Columns[i]
	}
	return slices.Repeat([]float64{math.NaN()}, len(s.TimeS))
}

// aligned returns a site's stream on the gyroscope's rows, if the accelerometer or the force has rows of its own.
func (s Stream) aligned() Stream {
	lead := s.Column("gyr_x")
	if !slices.ContainsFunc(lead, math.IsNaN) ||
		!takeTurns(lead, s.Column("acc_x")) && !takeTurns(lead, s.Column(Force)) {
		return s
	}
	s.Columns = slices.Clone(s.Columns)
	for i, c := range s.Channels {
		// An attitude may change its sign from one sample to the next, so it has no straight line between them.
		if !isBookkeeping(c) && !slices.Contains(Axes(Gyr), c.Name) && !slices.Contains(Axes(Quat), c.Name) {
			s.Columns[i] = bridged(s.TimeS, s.Columns[i])
		}
	}
	return s.rowsWhere(func(row int) bool { return !math.IsNaN(lead[row]) })
}

// takeTurns is true of two columns that alternate for much of their length, each where the other is empty.
// A sensor that is merely slower, or that drops out for a while, does not.
func takeTurns(a, b []float64) bool {
	turns, counts, last := 0, [2]int{}, 0
	for row := range min(len(a), len(b)) {
		hasA, hasB := !math.IsNaN(a[row]), !math.IsNaN(b[row])
		for i, has := range [2]bool{hasA, hasB} {
			if has {
				counts[i]++
			}
			if has && hasA != hasB && i != last {
				turns, last = turns+1, i
			}
		}
	}
	return turns > 2 && 10*turns > min(counts[0], counts[1])
}

// bridged fills a column's empty cells on straight lines between its samples, but not across its own gaps.
func bridged(timesS, column []float64) []float64 {
	const mostSteps = 3.5
	var rows []int
	for row, value := range column {
		if !math.IsNaN(value) {
			rows = append(rows, row)
		}
	}
	if len(rows) < 2 {
		return column
	}
	meanStepS := (timesS[rows[len(rows)-1]] - timesS[rows[0]]) / float64(len(rows)-1)
	filled := slices.Clone(column)
	for i, to := range rows[1:] {
		from := rows[i]
		stepS := timesS[to] - timesS[from]
		for row := from + 1; row < to && stepS > 0 && stepS <= mostSteps*meanStepS; row++ {
			filled[row] = column[from] + (column[to]-column[from])*(timesS[row]-timesS[from])/stepS
		}
	}
	return filled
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
