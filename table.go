package crutchlab

import "slices"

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
