package tdms

import (
	"encoding/binary"
	"fmt"
	"math"
)

// dataType is NI's code for a kind of value.
type dataType uint32

const (
	typeInt8 dataType = iota + 1
	typeInt16
	typeInt32
	typeInt64
	typeUint8
	typeUint16
	typeUint32
	typeUint64
	typeSingle
	typeDouble

	typeSingleWithUnit dataType = 0x19
	typeDoubleWithUnit dataType = 0x1A
	typeText           dataType = 0x20
	typeBoolean        dataType = 0x21
	typeTime           dataType = 0x44
	typeComplexSingle  dataType = 0x08000C
	typeComplexDouble  dataType = 0x10000D
)

// daqmxTypes gives the type of each of DAQmx's own codes.
var daqmxTypes = map[uint32]dataType{
	0: typeUint8, 1: typeInt8, 2: typeUint16, 3: typeInt16, 4: typeUint32, 5: typeInt32, 6: typeUint64, 7: typeInt64,
	8: typeSingle, 9: typeDouble, math.MaxUint32: typeTime,
}

// size is a value's bytes, or 0 for text and for unknown types.
func (t dataType) size() int {
	switch t {
	case typeInt8, typeUint8, typeBoolean:
		return 1
	case typeInt16, typeUint16:
		return 2
	case typeInt32, typeUint32, typeSingle, typeSingleWithUnit:
		return 4
	case typeInt64, typeUint64, typeDouble, typeDoubleWithUnit, typeComplexSingle:
		return 8
	case typeTime, typeComplexDouble:
		return 16
	default:
		return 0
	}
}

// epochS is LabVIEW's zero of time, the start of 1904, in Unix seconds.
const epochS = -2082844800

func (t dataType) decode(raw []byte, order binary.ByteOrder) float64 {
	switch t {
	case typeInt8:
		return float64(int8(raw[0]))
	case typeInt16:
		return float64(int16(order.Uint16(raw)))
	case typeInt32:
		return float64(int32(order.Uint32(raw)))
	case typeInt64:
		return float64(int64(order.Uint64(raw)))
	case typeUint8, typeBoolean:
		return float64(raw[0])
	case typeUint16:
		return float64(order.Uint16(raw))
	case typeUint32:
		return float64(order.Uint32(raw))
	case typeUint64:
		return float64(order.Uint64(raw))
	case typeSingle, typeSingleWithUnit:
		return float64(math.Float32frombits(order.Uint32(raw)))
	case typeDouble, typeDoubleWithUnit:
		return math.Float64frombits(order.Uint64(raw))
	case typeTime: // one 128-bit number of 2⁻⁶⁴ s
		whole, fraction := order.Uint64(raw[8:]), order.Uint64(raw)
		if order == binary.BigEndian {
			whole, fraction = fraction, whole
		}
		return float64(int64(whole)+epochS) + float64(fraction)/(1<<64)
	default:
		return math.NaN()
	}
}

// layout says how a channel's values lie in a chunk.
type layout struct {
	kind      dataType
	count     int // of values
	textBytes int

	// A DAQmx chunk is buffers one after another, each a table of rows with the channels side by side.
	widths         []int // of each buffer's rows; nil for other data
	buffer, offset int
	bit            int // of a digital line within its byte, or -1
}

// What stands in place of the length of a layout.
const (
	noValues     = math.MaxUint32
	sameLayout   = 0
	daqmxAnalog  = 0x1269
	daqmxDigital = 0x126A
)

// bounded keeps sums and products of a file's sizes from overflowing. No real chunk comes near it.
func bounded(n uint64) int { return int(min(n, 1<<30)) }

func (o *object) readLayout(c *cursor) {
	start := c.uint32()
	o.active = start != noValues
	if start == noValues || start == sameLayout {
		return
	}
	l := layout{kind: dataType(c.uint32()), bit: -1}
	c.uint32() // the dimension, always 1
	l.count = bounded(c.uint64())
	switch {
	case start == daqmxAnalog || start == daqmxDigital:
		l.readDAQmx(c, start == daqmxDigital)
	case l.kind == typeText:
		l.textBytes = bounded(c.uint64())
	case l.kind.size() == 0 && l.count > 0:
		c.failed = true
	}
	o.layout, o.IsTime = l, l.kind == typeTime
}

// readDAQmx keeps the first of a channel's scalers, which is its reading.
func (l *layout) readDAQmx(c *cursor, digital bool) {
	const mostBuffers = 256
	for i, scalers := 0, bounded(uint64(c.uint32())); i < scalers && !c.failed; i++ {
		kind, buffer, offset := daqmxTypes[c.uint32()], bounded(uint64(c.uint32())), bounded(uint64(c.uint32()))
		bit := -1
		if digital {
			offset, bit = offset/8, offset%8
			c.take(1 + 4) // its format and its scale's number
		} else {
			c.take(4 + 4)
		}
		if i == 0 {
			l.kind, l.buffer, l.offset, l.bit = kind, buffer, offset, bit
		}
	}
	for n := c.uint32(); n > 0 && !c.failed && len(l.widths) < mostBuffers; n-- {
		l.widths = append(l.widths, int(min(c.uint32(), 1<<20)))
	}
	if l.buffer >= len(l.widths) || l.kind.size() == 0 || l.offset+l.kind.size() > l.widths[l.buffer] {
		c.failed = true
	}
}

// place is where a channel's values start within a chunk, and how far apart they are.
type place struct {
	*object
	start, stride int
}

// places lays out a chunk, and returns its size.
func (r *reader) places(sideBySide bool) (places []place, size int) {
	var active []*object
	for _, o := range r.listed {
		if o.active && o.layout.count > 0 {
			active = append(active, o)
		}
	}
	if len(active) > 0 && active[0].layout.widths != nil {
		return daqmxPlaces(active)
	}
	rowBytes := 0
	for _, o := range active {
		p := place{o, size, o.layout.kind.size()}
		if sideBySide {
			p.start = rowBytes
		}
		places = append(places, p)
		rowBytes += p.stride
		size += p.stride*o.layout.count + o.layout.textBytes
	}
	for i := range places {
		if sideBySide {
			places[i].stride = rowBytes
		}
	}
	return places, size
}

func daqmxPlaces(active []*object) (places []place, size int) {
	for buffer, width := range active[0].layout.widths {
		rows := 0
		for _, o := range active {
			if o.layout.buffer == buffer && width > 0 {
				places = append(places, place{o, size + o.layout.offset, width})
				rows = max(rows, o.layout.count)
			}
		}
		size += rows * width
	}
	return places, size
}

// chunks appends a segment's values to their channels. It takes only what the data holds, whatever was declared.
func (r *reader) chunks(data []byte, order binary.ByteOrder, sideBySide bool) error {
	places, size := r.places(sideBySide)
	for ; size > 0 && len(data) > 0; data = data[min(size, len(data)):] {
		for _, p := range places {
			r.values += max(1, p.read(data[:min(size, len(data))], order))
			if r.values > r.limits.Values {
				return fmt.Errorf("it holds over the limit of %d million values; split it into shorter files",
					r.limits.Values/1_000_000)
			}
		}
	}
	return nil
}

func (p place) read(chunk []byte, order binary.ByteOrder) (count int) {
	l := p.layout
	size := l.kind.size()
	if size == 0 || l.kind == typeComplexSingle || l.kind == typeComplexDouble {
		return 0
	}
	for at := p.start; count < l.count && at+size <= len(chunk); at, count = at+p.stride, count+1 {
		value := l.kind.decode(chunk[at:], order)
		if l.bit >= 0 {
			value = float64(chunk[at] >> l.bit & 1)
		}
		p.Values = append(p.Values, value)
	}
	return count
}
