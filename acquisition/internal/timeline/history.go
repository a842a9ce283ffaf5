package timeline

import "math"

// history remembers the rows placed lately, to know them if they come again.
type history struct {
	prints [1024]uint64
	count  int // since the run began
}

func (h *history) clear() { h.count = 0 }

func (h *history) add(row Row) {
	h.prints[h.count%len(h.prints)] = fingerprint(row)
	h.count++
}

// find returns how many rows back an equal one lies, or 0, and whether that was at the start of the run.
func (h *history) find(row Row) (back int, first bool) {
	depth := len(h.prints)
	if math.IsNaN(row.TimeS) {
		depth = 120 // further back, a sensor at rest repeats its row when an 8-bit counter wraps
	}
	wanted := fingerprint(row)
	for back = 1; back <= min(depth, h.count); back++ {
		if h.prints[(h.count-back)%len(h.prints)] == wanted {
			return back, h.count-back < 3
		}
	}
	return 0, false
}

// fingerprint hashes a row, a word at a time.
func fingerprint(row Row) uint64 {
	mix := func(hash uint64, value float64) uint64 {
		hash = (hash ^ math.Float64bits(value)) * 0x9E3779B97F4A7C15
		return hash ^ hash>>29
	}
	hash := mix(mix(1, row.Seq), row.TimeS)
	for _, value := range row.Values {
		hash = mix(hash, value)
	}
	return hash
}
