package acquisition

import (
	"math"

	"crutchlab"
)

// markReader finds the marks in a device's marker columns. It runs between trials too, so that a
// counter which already stands above zero makes no mark when one begins.
type markReader struct {
	view    *view
	columns map[string]*markColumn
	order   []*markColumn
}

type markColumn struct {
	index int
	rows  int
	last  float64
	lastS float64
}

// read returns the marks that a sample shows, with their times on the live time base.
func (m *markReader) read(v *view, values []float64, timeS float64) (marks []crutchlab.Marker) {
	if m.view != v {
		m.follow(v)
	}
	for _, c := range m.order {
		value := values[c.index]
		if !(value >= 1 && value < math.MaxInt32) {
			value = 0
		}
		switch {
		case c.rows == 1 && c.last > 0 && value == 0: // only now is the very first value seen to be no counter's
			marks = append(marks, crutchlab.Marker{Number: int(c.last), TimeS: c.lastS, Source: crutchlab.MarkDevice})
		case c.rows > 0 && value > 0 && value != c.last: // a value that is held is one mark
			marks = append(marks, crutchlab.Marker{Number: int(value), TimeS: timeS, Source: crutchlab.MarkDevice})
		}
		c.rows, c.last, c.lastS = c.rows+1, value, timeS
	}
	return marks
}

func (m *markReader) follow(v *view) {
	before := m.columns
	m.view, m.columns, m.order = v, map[string]*markColumn{}, nil
	for i, channel := range v.channels {
		if channel.Quantity() != crutchlab.Mark {
			continue
		}
		c := markColumn{}
		if known := before[channel.Name]; known != nil {
			c = *known
		}
		c.index = i
		m.columns[channel.Name], m.order = &c, append(m.order, &c)
	}
}
