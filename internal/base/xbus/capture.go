package xbus

import (
	"math"

	"crutchlab"
)

// Capture is the content of an .mtb file, or of any dump of a tracker's link.
type Capture struct {
	// Table has a row for each message with motion in it, and a column for each item that occurs.
	// Its seq and time are the tracker's own: they may wrap, and seq also counts Other messages.
	crutchlab.Table
	Other        int // data messages without motion, such as satellite fixes
	SkippedBytes int // bytes between frames, or in damaged ones
}

// ReadCapture decodes every data message in data.
func ReadCapture(data []byte) Capture {
	var capture Capture
	var columns [len(Sample{})][]float64
	rows := 0
	for len(data) > 0 {
		frame, skipped, rest, found := Cut(data, true)
		data, capture.SkippedBytes = rest, capture.SkippedBytes+skipped
		if !found || frame.ID != Data {
			continue
		}
		switch sample, ok := ParseSample(frame.Data); {
		case !ok:
			capture.SkippedBytes += len(frame.Data)
		case !sample.Measured():
			capture.Other++
		default:
			for i, value := range sample {
				if !math.IsNaN(value) {
					columns[i] = append(padded(columns[i], rows), value)
				}
			}
			rows++
		}
	}
	for i, channel := range Channels() {
		if columns[i] != nil {
			capture.Channels = append(capture.Channels, channel)
			capture.Columns = append(capture.Columns, padded(columns[i], rows))
		}
	}
	return capture
}

// padded fills a column with empty cells up to a length.
func padded(column []float64, rows int) []float64 {
	for len(column) < rows {
		column = append(column, math.NaN())
	}
	return column
}
