package xbus

import (
	"encoding/binary"
	"math"
	"slices"

	"crutchlab"
)

// The increments of velocity and of attitude since the sample before, which a tracker may send in
// place of acceleration and rate of turn.
var incrementItems = []item{
	{id: 0x4010, names: []string{"dv_x", "dv_y", "dv_z"}, unit: "m/s"},
	{id: 0x8030, names: []string{"dq_w", "dq_x", "dq_y", "dq_z"}},
}

// ReadIncrements returns a row for each data message that has increments: those, and whatever else it has.
func ReadIncrements(data []byte) crutchlab.Table {
	channels := Channels()
	for _, it := range incrementItems {
		for _, name := range it.names {
			channels = append(channels, crutchlab.Channel{Name: name, Unit: it.unit})
		}
	}
	columns, rows := make([][]float64, len(channels)), 0
	for len(data) > 0 {
		frame, _, rest, found := Cut(data, true)
		data = rest
		if !found || frame.ID != Data {
			continue
		}
		sample, whole := ParseSample(frame.Data)
		increments := slices.Concat(incrementItems[0].find(frame.Data), incrementItems[1].find(frame.Data))
		if !whole || math.IsNaN(increments[0]) && math.IsNaN(increments[len(increments)-1]) {
			continue
		}
		for i, value := range slices.Concat(sample[:], increments) {
			if !math.IsNaN(value) {
				columns[i] = append(padded(columns[i], rows), value)
			}
		}
		rows++
	}
	var table crutchlab.Table
	for i, column := range columns {
		if column != nil {
			table.Channels = append(table.Channels, channels[i])
			table.Columns = append(table.Columns, padded(column, rows))
		}
	}
	return table
}

// find returns an item's values in the data of a message, or NaN for each.
func (it item) find(data []byte) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(it.names))
	for ; len(data) >= 3 && len(data) >= 3+int(data[2]); data = data[3+int(data[2]):] {
		id := binary.BigEndian.Uint16(data)
		size, decode := it.format(id)
		if id&0xFFF0 != it.id || int(data[2]) != size*len(values) {
			continue
		}
		for i := range values {
			values[i] = decode(data[3+i*size:])
		}
	}
	return values
}
