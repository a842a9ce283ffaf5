package tip

import (
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/signal"
)

const (
	railShare = 0.99 // of a stated range

	// A rail is hit at leastRailRows, and at heldRailRows if that is in one go.
	leastRailRows, heldRailRows = 3, 8
)

// checkRanges warns of sensors that reached the end of their range, and marks those samples of
// the IMU as doubtful. Raw and calibrated are the same stream before and after conversion.
func (s *Signals) checkRanges(raw, calibrated crutchlab.Stream) {
	var names []string
	for _, sensor := range []struct {
		name, key    string
		limit, least float64 // the stated range, and the least movement that could reach a range
	}{
		{"accelerometer", crutchlab.Acc, raw.Profile.AccRangeG * crutchlab.StandardGravity, 3},
		{"gyroscope", crutchlab.Gyr, raw.Profile.GyrRangeDegS / geom.Degrees, 0.5},
	} {
		if s.imu.Acc == nil {
			break
		}
		converted := calibrated.Vector(sensor.key)
		rows := rowsBeyond(converted, railShare*sensor.limit)
		moves := func(column []float64) bool {
			low, high := extremes(column)
			return high-low > sensor.least
		}
		if slices.ContainsFunc(converted, moves) {
			for _, column := range raw.Vector(sensor.key) {
				rows = append(rows, rowsOnRails(column)...)
			}
		}
		if len(rows) > 0 {
			names = append(names, sensor.name)
			s.doubt(rows)
		}
	}
	if names != nil {
		s.note(warning.Saturated.New(strings.Join(names, " and the ")))
	}
}

func (s *Signals) doubt(rows []int) {
	slices.Sort(rows)
	for i := range s.imu.Doubtful {
		if _, found := slices.BinarySearch(rows, s.Row(i)); found {
			s.imu.Doubtful[i] = true
		}
	}
}

// rowsBeyond lists the rows at which an axis passes a limit; none if the limit is 0.
func rowsBeyond(columns [][]float64, limit float64) (rows []int) {
	for _, column := range columns {
		for row := 0; limit > 0 && row < len(column); row++ {
			if math.Abs(column[row]) >= limit {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// rowsOnRails lists the rows at a column's greatest and least values, if those are rails: levels
// that are hit again and again, and more often than those just inside them.
func rowsOnRails(column []float64) (rows []int) {
	for _, sign := range [...]float64{1, -1} {
		rail, piled := signal.PiledAtTop(column, sign, series.Absurd)
		if !piled {
			continue
		}
		var hits []int
		for row, value := range column {
			if value == rail {
				hits = append(hits, row)
			}
		}
		inOneGo := hits[len(hits)-1]-hits[0] == len(hits)-1
		if len(hits) >= leastRailRows && (!inOneGo || len(hits) >= heldRailRows) {
			rows = append(rows, hits...)
		}
	}
	return rows
}

func extremes(column []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range column {
		if value < low && value >= -series.Absurd {
			low = value
		}
		if value > high && value <= series.Absurd {
			high = value
		}
	}
	return low, high
}
