package crutchlab

import (
	"math"
	"slices"
)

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
