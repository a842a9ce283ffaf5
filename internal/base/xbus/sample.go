package xbus

import (
	"encoding/binary"
	"math"
	"slices"

	"crutchlab"
)

// The items of a data message, without the four low bits that give axes and precision.
const (
	itemTemperature   = 0x0810
	itemCounter       = 0x1020
	itemTime          = 0x1060
	itemQuaternion    = 0x2010
	itemEuler         = 0x2030
	itemPressure      = 0x3010
	itemAcceleration  = 0x4020
	itemRateOfTurn    = 0x8020
	itemMagneticField = 0xC020
	itemStatus        = 0xE020
)

// The positions in a [Sample] of the packet counter, which wraps at 65536, and of the time.
const (
	SeqColumn  = 0
	TimeColumn = 1
)

const ticksPerSecond = 1e4

// Sample holds a value for each of [Channels], or NaN where the message had none.
type Sample [21]float64

// item says where in a Sample the values of one item go.
type item struct {
	id        uint16
	names     []string
	unit      string
	wordBytes int // the size of an unsigned integer; 0 for reals, whose identifier gives their format
}

var items = []item{
	{itemCounter, []string{crutchlab.Seq}, "", 2},
	{itemTime, []string{crutchlab.Time}, "s", 4},
	{itemAcceleration, crutchlab.Axes(crutchlab.Acc), "m/s2", 0},
	{itemRateOfTurn, crutchlab.Axes(crutchlab.Gyr), "rad/s", 0},
	{itemMagneticField, crutchlab.Axes(crutchlab.Mag), "a.u.", 0},
	{itemQuaternion, crutchlab.Axes(crutchlab.Quat), "", 0},
	{itemEuler, []string{"euler_roll", "euler_pitch", "euler_yaw"}, "deg", 0},
	{itemPressure, []string{"pressure"}, "Pa", 4},
	{itemTemperature, []string{"temperature"}, "degC", 0},
	{itemStatus, []string{"status"}, "", 4},
}

// Channels names the values of a [Sample].
func Channels() []crutchlab.Channel {
	var channels []crutchlab.Channel
	for _, it := range items {
		for _, name := range it.names {
			channels = append(channels, crutchlab.Channel{Name: name, Unit: it.unit})
		}
	}
	return channels
}

// ParseSample reads the data of a [Data] frame. Unknown items, and items of the wrong size, are
// skipped. It reports false when the items do not fill the message exactly.
func ParseSample(data []byte) (Sample, bool) {
	var sample Sample
	for i := range sample {
		sample[i] = math.NaN()
	}
	for len(data) >= 3 && len(data) >= 3+int(data[2]) {
		size := 3 + int(data[2])
		sample.read(binary.BigEndian.Uint16(data), data[3:size])
		data = data[size:]
	}
	sample[TimeColumn] /= ticksPerSecond
	return sample, len(data) == 0
}

// Measured reports whether the sample holds any motion. Trackers also send messages without,
// such as satellite fixes, which take a number from the counter but carry a time of their own.
func (s *Sample) Measured() bool {
	const after = 3 // pressure, temperature and status
	return slices.ContainsFunc(s[TimeColumn+1:len(s)-after], func(v float64) bool { return !math.IsNaN(v) })
}

func (s *Sample) read(id uint16, data []byte) {
	column := 0
	for _, it := range items {
		if it.id != id&0xFFF0 {
			column += len(it.names)
			continue
		}
		size, decode := it.format(id)
		if len(data) == size*len(it.names) {
			for i := range it.names {
				if value := decode(data[i*size:]); !math.IsInf(value, 0) {
					s[column+i] = value
				}
			}
		}
		return
	}
}

// format returns the size and the decoder of one of the item's values.
func (it item) format(id uint16) (size int, decode func([]byte) float64) {
	order := binary.BigEndian
	switch {
	case it.wordBytes == 2:
		return 2, func(b []byte) float64 { return float64(order.Uint16(b)) }
	case it.wordBytes == 4:
		return 4, func(b []byte) float64 { return float64(order.Uint32(b)) }
	case id&3 == 0:
		return 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case id&3 == 1: // fixed point 12.20
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) / (1 << 20) }
	case id&3 == 2: // fixed point 16.32, with the fraction first
		return 6, func(b []byte) float64 {
			return float64(int16(order.Uint16(b[4:]))) + float64(order.Uint32(b))/(1<<32)
		}
	}
	return 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
}

// Present lists the columns that have a value in any of the samples.
func Present(samples []Sample) []int {
	var columns []int
	for column := range len(Sample{}) {
		for i := range samples {
			if !math.IsNaN(samples[i][column]) {
				columns = append(columns, column)
				break
			}
		}
	}
	return columns
}

// Rates lists the rates, in Hz, at which an MTi-3 can send.
func Rates() []float64 { return []float64{1, 2, 4, 5, 10, 20, 25, 50, 100} }

// Configure asks for the counter, time, status, quaternion and the three sensors as float32.
// That is 88 bytes a message, within the 115 that 115200 baud carries at 100 Hz.
func Configure(rateHz uint16) Frame {
	const everyMessage = 0xFFFF
	frame := Frame{ID: SetOutputConfiguration}
	for _, word := range []uint16{
		itemCounter, everyMessage, itemTime, everyMessage, itemQuaternion, rateHz, itemAcceleration, rateHz,
		itemRateOfTurn, rateHz, itemMagneticField, rateHz, itemStatus, everyMessage,
	} {
		frame.Data = binary.BigEndian.AppendUint16(frame.Data, word)
	}
	return frame
}

// ConfiguredRate returns the rate of acceleration in the data of an [OutputConfiguration], or 0.
func ConfiguredRate(data []byte) float64 {
	for ; len(data) >= 4; data = data[4:] {
		rate := binary.BigEndian.Uint16(data[2:])
		if binary.BigEndian.Uint16(data)&0xFFF0 == itemAcceleration && rate != 0xFFFF {
			return float64(rate)
		}
	}
	return 0
}
