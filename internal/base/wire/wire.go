// Package wire writes the lines that a device sends on a link: facts, a header and rows of
// numbers, each sealed with a checksum.
package wire

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
)

// FactReplay tells a host where a replay is, with one of the stages below. A host that has heard
// it sends "reset" at the start of each trial.
const (
	FactReplay = "replay"
	Starting   = "starting"
	Ended      = "ended"
)

// AppendStage appends the line that gives [FactReplay].
func AppendStage(lines []byte, stage string) []byte {
	return seal(append(lines, "# "+FactReplay+": "+stage...), len(lines))
}

// Checksum is the CRC-16/CCITT-FALSE: polynomial 0x1021, initial value 0xFFFF, no reflection.
func Checksum(data []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		x := crc>>8 ^ uint16(b)
		x ^= x >> 4
		crc = crc<<8 ^ x<<12 ^ x<<5 ^ x
	}
	return crc
}

// AppendPreamble appends the facts, in order of their keys, and then the header.
func AppendPreamble(lines []byte, facts crutchlab.Facts, channels []crutchlab.Channel) []byte {
	for _, key := range slices.Sorted(maps.Keys(facts)) {
		value := strings.Join(strings.Fields(facts[key]), " ") // a line end would start another line
		lines = seal(fmt.Appendf(lines, "# %s: %s", key, value), len(lines))
	}
	cells := make([]string, len(channels))
	for i, c := range channels {
		cells[i] = c.String()
	}
	return seal(append(lines, strings.Join(cells, ",")...), len(lines))
}

// AppendRow appends one sample, with the digits needed to read the same numbers back.
// NaN becomes an empty cell.
func AppendRow(lines []byte, values []float64) []byte {
	start := len(lines)
	for i, value := range values {
		if i > 0 {
			lines = append(lines, ',')
		}
		if !math.IsNaN(value) {
			lines = strconv.AppendFloat(lines, value, 'f', -1, 64)
		}
	}
	return seal(lines, start)
}

// seal ends the line that begins at start.
func seal(lines []byte, start int) []byte {
	return fmt.Appendf(lines, "*%04X\n", Checksum(lines[start:]))
}
