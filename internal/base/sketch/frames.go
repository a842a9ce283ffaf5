package sketch

import (
	"encoding/binary"
	"math"
	"slices"

	"crutchlab"
)

// maxFrameBytes is the longest array that a frame may hold.
const maxFrameBytes = 1 << 16

// number is one of the types that [crutchlab.Profile.Binary] names.
type number struct {
	bytes int
	read  func([]byte) float64
}

var big = binary.BigEndian

var numberTypes = map[string]number{
	"float64": {8, func(b []byte) float64 { return math.Float64frombits(big.Uint64(b)) }},
	"float32": {4, func(b []byte) float64 { return float64(math.Float32frombits(big.Uint32(b))) }},
	"int32":   {4, func(b []byte) float64 { return float64(int32(big.Uint32(b))) }},
	"uint32":  {4, func(b []byte) float64 { return float64(big.Uint32(b)) }},
	"int16":   {2, func(b []byte) float64 { return float64(int16(big.Uint16(b))) }},
	"uint16":  {2, func(b []byte) float64 { return float64(big.Uint16(b)) }},
}

// prefix is one way in which LabVIEW states an array's length, in 32-bit words before it.
type prefix struct {
	bytes      bool // a first word counts the bytes after it, as the TCP examples send
	dimensions int  // then come the array's own sizes, as Flatten To String writes them
}

// prefixes are tried in this order. The shortest reading of a length comes first, so none waits for a longer one.
var prefixes = []prefix{{true, 2}, {true, 1}, {true, 0}, {false, 2}, {false, 1}}

// Frames reads LabVIEW's usual binary framing: a big-endian length, then an array of big-endian
// numbers that holds one or more whole samples. How the length is stated is found from the frames.
type Frames struct {
	number  number
	columns int
	pending []byte
	prefix  prefix
	inStep  bool // pending starts at a frame with that prefix
	started bool
}

// NewFrames returns a reader for a valid profile that states Binary and Columns.
func NewFrames(profile crutchlab.Profile) *Frames {
	return &Frames{number: numberTypes[profile.Binary], columns: len(profile.Columns)}
}

// Read takes the next bytes, and returns the samples that they complete and how many frames were
// damaged. With atEnd no more bytes will come, and the reader starts afresh afterwards.
func (f *Frames) Read(data []byte, atEnd bool) (rows [][]float64, damaged int) {
	f.pending = append(f.pending, data...)
	for len(f.pending) > 0 {
		if !f.inStep {
			found, wait := f.findPrefix(atEnd)
			if wait {
				break
			}
			if !found {
				f.pending = f.pending[1:]
				continue
			}
		}
		head, end, state := f.measure(f.pending, f.prefix)
		if state == unfinished && !atEnd {
			break
		}
		if state != whole {
			f.inStep = false
			damaged++
			f.pending = f.pending[1:]
			continue
		}
		rows = slices.AppendSeq(rows, slices.Chunk(f.values(f.pending[head:end]), f.columns))
		f.pending, f.started = f.pending[end:], true
	}
	if atEnd {
		f.pending, f.inStep, f.started = nil, false, false
	}
	return rows, damaged
}

type frameState int

const (
	impossible frameState = iota
	unfinished
	whole
)

// findPrefix tests whether a frame starts here. Numbers can look like a length, so it must hold
// ordinary numbers, and another frame must follow.
func (f *Frames) findPrefix(atEnd bool) (found, wait bool) {
	for _, p := range prefixes {
		if f.started && p != f.prefix {
			continue
		}
		head, end, state := f.measure(f.pending, p)
		if state != impossible && slices.ContainsFunc(f.values(f.pending[head:end]), isWild) {
			continue
		}
		if state == whole && (!atEnd || end < len(f.pending)) {
			_, _, state = f.measure(f.pending[end:], p)
		}
		if state == whole {
			f.prefix, f.inStep = p, true
			return true, false
		}
		if state == unfinished && !atEnd {
			return false, true
		}
	}
	return false, false
}

// isWild is true of what bytes out of step give, and no sensor or clock does.
func isWild(value float64) bool {
	size := math.Abs(value)
	return size > 1e20 || size != 0 && size < 1e-30
}

// measure returns where the array of the frame at the start of some bytes lies, as far as it has come.
func (f *Frames) measure(data []byte, p prefix) (head, end int, state frameState) {
	words := p.dimensions
	if p.bytes {
		words++
	}
	head = 4 * words
	if len(data) < head {
		return 0, 0, unfinished
	}
	word := func(i int) int64 { return int64(big.Uint32(data[4*i:])) }
	size := word(0) - int64(4*p.dimensions)
	if p.dimensions > 0 {
		count := word(words - 1)
		if p.dimensions == 2 {
			if count != int64(f.columns) {
				return 0, 0, impossible
			}
			count *= word(words - 2)
		}
		if p.bytes && size != count*int64(f.number.bytes) {
			return 0, 0, impossible
		}
		size = count * int64(f.number.bytes)
	}
	switch {
	case size <= 0 || size > maxFrameBytes || int(size)%(f.columns*f.number.bytes) != 0:
		return 0, 0, impossible
	case len(data) < head+int(size):
		return head, len(data), unfinished
	}
	return head, head + int(size), whole
}

func (f *Frames) values(array []byte) []float64 {
	values := make([]float64, len(array)/f.number.bytes)
	for i := range values {
		values[i] = f.number.read(array[i*f.number.bytes:])
		if math.IsInf(values[i], 0) {
			values[i] = math.NaN()
		}
	}
	return values
}
