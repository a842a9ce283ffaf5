// Package block packs columns of numbers into checksummed bytes, without losing a bit.
//
// Libraries hold this format for good. A block is
//
//	format (1 byte) · rows (uvarint) · columns (uvarint) · each column · CRC-32C of all that (4 bytes)
//
// A column starts with one byte. 255 means that plain IEEE 754 doubles follow. Otherwise it is a
// number of decimal places p, and each value is a uvarint: 1 + zigzag(n − the previous n) for the
// value n/10^p, or 0 and then a plain double. Fixed-size numbers are little-endian.
//
// Devices and files send short decimals that change slowly, so most values take a byte or two.
package block

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"slices"
)

const (
	format       = 1
	plain        = 255
	checksumSize = 4
)

var (
	scales     = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// ErrDamaged says that bytes are not the block that was written.
var ErrDamaged = errors.New("a block of samples is damaged")

// Checksum returns the CRC-32C of data.
func Checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Encode packs rows from up to, but not including, to.
func Encode(columns [][]float64, from, to int) []byte {
	data := append(make([]byte, 0, 16+len(columns)*(1+2*(to-from))), format)
	data = binary.AppendUvarint(data, uint64(to-from))
	data = binary.AppendUvarint(data, uint64(len(columns)))
	for _, column := range columns {
		data = appendColumn(data, column[from:to])
	}
	return binary.LittleEndian.AppendUint32(data, Checksum(data))
}

func appendColumn(data []byte, values []float64) []byte {
	places := decimalPlaces(values)
	data = append(data, byte(places))
	var previous int64
	for _, v := range values {
		if places != plain {
			if n, exact := scaled(v, places); exact {
				step := n - previous
				data, previous = binary.AppendUvarint(data, 1+uint64(step<<1^step>>63)), n
				continue
			}
			data = append(data, 0)
		}
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return data
}

// decimalPlaces returns how many places write every ordinary value exactly, or plain.
func decimalPlaces(values []float64) int {
	places := 0
	for _, v := range values {
		for v != 0 && !math.IsNaN(v) && !math.IsInf(v, 0) {
			if _, exact := scaled(v, places); exact {
				break
			}
			places++
			if places == len(scales) {
				return plain
			}
		}
	}
	return places
}

// scaled returns v·10^places, and whether dividing that again gives the very bits of v.
func scaled(v float64, places int) (int64, bool) {
	rounded := math.RoundToEven(v * scales[places])
	if math.IsNaN(rounded) || math.Abs(rounded) > 1<<53 {
		return 0, false
	}
	n := int64(rounded)
	return n, math.Float64bits(float64(n)/scales[places]) == math.Float64bits(v)
}

// Rows verifies a block's checksum and returns how many rows it holds.
func Rows(data []byte) (int, error) {
	rows, _, _, err := open(data)
	return rows, err
}

func open(data []byte) (rows, columns int, body []byte, err error) {
	end := len(data) - checksumSize
	if end < 1 || data[0] != format || Checksum(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return 0, 0, nil, ErrDamaged
	}
	body = data[1:end]
	var sizes [2]int
	for i := range sizes {
		size, n := binary.Uvarint(body)
		if n <= 0 || size > uint64(len(body)) { // each value and each column takes a byte at least
			return 0, 0, nil, ErrDamaged
		}
		sizes[i], body = int(size), body[n:]
	}
	return sizes[0], sizes[1], body, nil
}

// Append adds a block's rows to columns of equal length. After an error they hold what they held.
func Append(columns [][]float64, data []byte) error {
	rows, width, body, err := open(data)
	if err != nil || width != len(columns) {
		return ErrDamaged
	}
	for i, column := range columns {
		columns[i] = slices.Grow(column, rows)
		if body, err = readColumn(columns[i][len(column):len(column)+rows], body); err != nil {
			return err
		}
	}
	for i, column := range columns {
		columns[i] = column[:len(column)+rows]
	}
	return nil
}

func readColumn(values []float64, body []byte) (rest []byte, err error) {
	if len(body) == 0 || body[0] != plain && int(body[0]) >= len(scales) {
		return nil, ErrDamaged
	}
	places, body := body[0], body[1:]
	var n int64
	for i := range values {
		if places != plain {
			code, size := binary.Uvarint(body)
			if size <= 0 {
				return nil, ErrDamaged
			}
			body = body[size:]
			if code > 0 {
				code--
				n += int64(code>>1) ^ -int64(code&1)
				values[i] = float64(n) / scales[places]
				continue
			}
		}
		if len(body) < 8 {
			return nil, ErrDamaged
		}
		values[i], body = math.Float64frombits(binary.LittleEndian.Uint64(body)), body[8:]
	}
	return body, nil
}
