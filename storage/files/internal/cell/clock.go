package cell

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The reasons why a cell gives no time.
var (
	ErrNotStamp  = errors.New("is not a time such as 14:03:59.250 or 2024-01-31 14:03:59.250")
	ErrDateOrder = errors.New("could have its day or its month first")
)

const day = 24 * time.Hour

// Clock turns a column of clock or date stamps into seconds since the column's first stamp.
// Only differences count, so 01/02/2024 need not be resolved until the date changes.
type Clock struct {
	// Start is the first stamp, if it has a date that can be read in only one way.
	Start time.Time

	begun       bool
	date        string
	readings    []time.Time   // what the date may mean
	days        time.Duration // from the first date to the present one
	first, last time.Duration

	wholeMillis bool // "10:00:00.20" is 20 ms: firmware printed the milliseconds as a number of their own

	// The last stamp's text before and after its fraction, which the next one mostly shares, and its whole seconds.
	before, after []byte
	second        time.Duration
}

// NewClock returns the clock for a column that begins with some stamps.
func NewClock(first [][]byte) *Clock {
	padded, kept := false, false
	for _, cell := range first {
		if parts := stampPattern.FindSubmatch(bytes.Trim(Trim(cell), `"[]`)); parts != nil {
			fraction := parts[5]
			padded = padded || len(fraction) > 3 || len(fraction) > 1 && fraction[0] == '0'
			kept = kept || len(fraction) == 3 && fraction[2] == '0'
		}
	}
	// A writer that keeps a last zero shortens no decimals, so its short fractions have lost their first zeros.
	asDecimals, asMillis := stepsBack(first, false), stepsBack(first, true)
	return &Clock{wholeMillis: !padded && (asMillis < asDecimals || asMillis == asDecimals && kept)}
}

func stepsBack(stamps [][]byte, wholeMillis bool) int {
	clock, steps, last := Clock{wholeMillis: wholeMillis}, 0, 0.0
	for _, stamp := range stamps {
		if at, err := clock.Parse(stamp); err == nil && !math.IsNaN(at) {
			if at < last {
				steps++
			}
			last = at
		}
	}
	return steps
}

// IsDateOf reports whether one cell is a date, and another a time of day without one.
func IsDateOf(date, stamp []byte) bool {
	parts := stampPattern.FindSubmatch(Trim(stamp))
	isNumber := KindOf(date) == Number
	return parts != nil && len(parts[1]) == 0 && len(parts[4]) > 0 && !isNumber && len(readDate(Text(date))) > 0
}

// The groups are: date, hours or minutes, minutes or seconds, seconds, fraction, AM or PM, zone.
var stampPattern = regexp.MustCompile(
	`(?i)^(?:(.{6,30}?)(?:T|_|,? +))??(\d{1,3}):(\d\d?)(?::(\d\d?))?(?:(?:[.,:_]|::)(\d+))?` +
		` *([ap]m)? *(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$`)

var dateLayouts = []string{
	"2006-1-2", "20060102", "2-1-2006", "1-2-2006", "2-1-06", "1-2-06",
	"2-Jan-2006", "2-Jan-06", "2-January-2006", "Jan-2-2006", "January-2-2006", "Mon-2-Jan-2006",
}

// Parse returns the seconds from the first stamp to this one, or NaN for an empty cell.
func (c *Clock) Parse(cell []byte) (float64, error) {
	cell = bytes.Trim(Trim(cell), `"[]`)
	if fraction, ok := c.sameSecond(cell); ok {
		c.last = c.second + c.fraction(fraction)
		return c.elapsed(), nil
	}
	text := Text(cell)
	var parts []string
	if strings.Contains(text, ":") { // every word of a header comes here, and the pattern is slow
		parts = stampPattern.FindStringSubmatch(text)
	}
	if parts == nil || parts[4] == "" && len(parts[3]) < 2 {
		if value, ok := words[strings.ToLower(text)]; ok && math.IsNaN(value) {
			return value, nil
		}
		return 0, ErrNotStamp
	}
	second, wrap, ok := timeOfDay(parts)
	if !ok {
		return 0, ErrNotStamp
	}
	if err := c.setDate(parts[1]); err != nil {
		return 0, err
	}
	at := second + c.fraction([]byte(parts[5]))
	if !c.begun {
		c.begin(at, parts[7] != "")
	} else if parts[1] == "" && c.last-at > wrap/2 {
		c.days += wrap
	}
	c.last, c.second, c.before = at, second, nil
	if span := stampPattern.FindSubmatchIndex(cell); span != nil && span[10] >= 0 {
		c.before, c.after = bytes.Clone(cell[:span[10]]), bytes.Clone(cell[span[11]:])
	}
	return c.elapsed(), nil
}

// FirstS is the first stamp's time of day, in seconds.
func (c *Clock) FirstS() float64 { return c.first.Seconds() }

func (c *Clock) elapsed() float64 { return float64(c.days+c.last-c.first) / float64(time.Second) }

func (c *Clock) begin(at time.Duration, zoned bool) {
	c.begun, c.first = true, at
	if len(c.readings) == 1 && zoned {
		c.Start = c.readings[0].Add(at)
	} else if len(c.readings) == 1 {
		year, month, date := c.readings[0].Date()
		c.Start = time.Date(year, month, date, 0, 0, int(at/time.Second), int(at%time.Second), time.Local)
	}
}

// sameSecond returns the fraction of a stamp that differs from the last in nothing else. That spares
// the pattern, which would take most of the time of reading a long file.
func (c *Clock) sameSecond(cell []byte) ([]byte, bool) {
	rest, begins := bytes.CutPrefix(cell, c.before)
	fraction, ends := bytes.CutSuffix(rest, c.after)
	digits := len(fraction) > 0 && !slices.ContainsFunc(fraction, func(b byte) bool { return b-'0' > 9 })
	return fraction, c.before != nil && begins && ends && digits
}

// fraction reads the digits after the seconds.
func (c *Clock) fraction(digits []byte) time.Duration {
	var sum time.Duration
	place := time.Second
	if c.wholeMillis && len(digits) < 3 {
		place = []time.Duration{0, 10, 100}[len(digits)] * time.Millisecond
	}
	for _, digit := range digits {
		place /= 10
		sum += time.Duration(digit-'0') * place
	}
	return sum
}

// timeOfDay returns a stamp's whole seconds since midnight, less its zone, and the span after which it wraps.
func timeOfDay(parts []string) (at, wrap time.Duration, ok bool) {
	hours, minutes, seconds, wrap := digits(parts[2]), digits(parts[3]), digits(parts[4]), day
	if parts[4] == "" && parts[1] == "" && parts[6] == "" { // a stopwatch: minutes and seconds
		hours, minutes, seconds, wrap = 0, hours, minutes, time.Hour
	} else if minutes > 59 {
		return 0, 0, false
	}
	if parts[6] != "" {
		hours %= 12
		if strings.EqualFold(parts[6], "pm") {
			hours += 12
		}
	}
	at = hours*time.Hour + minutes*time.Minute + seconds*time.Second
	if zone := strings.ReplaceAll(parts[7], ":", "") + "00"; zone[0] == '+' {
		at -= digits(zone[1:3])*time.Hour + digits(zone[3:5])*time.Minute
	} else if zone[0] == '-' {
		at += digits(zone[1:3])*time.Hour + digits(zone[3:5])*time.Minute
	}
	return at, wrap, seconds <= 60
}

// digits reads a group of the stamp pattern; one that is absent is zero.
func digits(text string) time.Duration {
	n, _ := strconv.Atoi(text)
	return time.Duration(n)
}

// setDate moves to a stamp's date. Of several readings, the one that makes it the next day wins.
func (c *Clock) setDate(date string) error {
	if date == c.date {
		return nil
	}
	readings := readDate(date)
	if len(readings) == 0 || c.begun && c.date == "" {
		return ErrNotStamp
	}
	var steps []time.Duration
	for _, from := range c.readings {
		for _, to := range readings {
			steps = append(steps, to.Sub(from))
		}
	}
	switch {
	case len(steps) == 1:
		c.days += steps[0]
	case slices.Contains(steps, day):
		c.days += day
	case len(steps) > 1:
		return ErrDateOrder
	}
	c.date, c.readings = date, readings
	return nil
}

func readDate(date string) []time.Time {
	date = strings.Join(strings.FieldsFunc(date, func(r rune) bool { return strings.ContainsRune("-/., ", r) }), "-")
	var readings []time.Time
	for _, layout := range dateLayouts {
		if reading, err := time.Parse(layout, date); err == nil && !slices.ContainsFunc(readings, reading.Equal) {
			readings = append(readings, reading)
		}
	}
	return readings
}
