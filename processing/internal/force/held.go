package force

import (
	"math"

	"crutchlab/processing/internal/signal"
)

const (
	longestHoldS = 0.26 // between two readings of the slowest amplifier
	fewestHolds  = 10
)

// Hold returns for how many rows a slow amplifier's reading is repeated; 1 if each row has its own.
func Hold(values []float64, periodS float64) int {
	const enough = 2000
	var lengths []float64
	for from, i := 0, 1; i < len(values) && len(lengths) < enough; i++ {
		if values[i] != values[i-1] {
			lengths = append(lengths, float64(i-from))
			from = i
		}
	}
	// A coarse sensor repeats itself too, but not on the flanks, where each run is one row.
	usual := signal.Quantiles(lengths, 0.05, 0.3)
	if len(lengths) < fewestHolds || usual[0] < 2 || usual[1] > usual[0]+1 || usual[1]*periodS > longestHoldS {
		return 1
	}
	return int(usual[1])
}

// Readings returns the rows at which a held force takes a new reading.
func Readings(values []float64, hold int) []int {
	var rows []int
	for from := 0; from < len(values); {
		to := from + 1
		for to < len(values) && values[to] == values[from] {
			to++
		}
		count := max(1, int(math.Round(float64(to-from)/float64(hold)))) // it may read the same again
		for k := range count {
			rows = append(rows, from+k*(to-from)/count)
		}
		from = to
	}
	return rows
}

// Clean takes the spikes out of a force, in place, and turns the steps of a held one into a curve
// through its readings. The values must be finite.
func Clean(values []float64, periodS float64) (spikes Spikes, held bool) {
	hold := Hold(values, periodS)
	if hold == 1 {
		return Despike(values, periodS), false
	}
	rows := Readings(values, hold)
	readings := make([]float64, len(rows))
	for k, row := range rows {
		readings[k] = values[row]
	}
	spikes = Despike(readings, periodS*float64(hold))
	spikes.First = rows[spikes.First]
	for k, row := range rows {
		next, end := readings[k], len(values)
		if k+1 < len(rows) {
			next, end = readings[k+1], rows[k+1]
		}
		for i := row; i < end; i++ {
			values[i] = readings[k] + (next-readings[k])*float64(i-row)/float64(end-row)
		}
	}
	return spikes, true
}

// Clipped returns the samples at which a force sat at the end of its range: the same greatest
// value, held in two loadings or more, and more often than the values just under it. A single flat
// top is only a steady lean.
func (s Signal) Clipped() []signal.Run {
	const apartS = 0.4
	high, piled := signal.PiledAtTop(s.Values, 1, math.Inf(1))
	if !piled {
		return nil
	}
	visits := 0
	tops := signal.Runs(len(s.Values), func(i int) bool { return s.Values[i] == high })
	lastS := math.Inf(-1)
	for _, top := range tops {
		if top.Len() > 1 && s.TimeS[top.From]-lastS > apartS {
			visits++
		}
		if top.Len() > 1 {
			lastS = s.TimeS[top.To-1]
		}
	}
	if visits < 2 {
		return nil
	}
	return tops
}
