// Package xbus reads and writes the binary messages of Xsens motion trackers, as they travel on
// a serial link and as they lie in .mtb captures.
package xbus

import (
	"bytes"
	"encoding/binary"
)

// The identifiers of the messages in use. A reply has its request's identifier plus one.
const (
	RequestDeviceID        = 0x00
	DeviceID               = 0x01
	GoToMeasurement        = 0x10
	GoToMeasurementAck     = 0x11
	GoToConfig             = 0x30
	GoToConfigAck          = 0x31
	Data                   = 0x36 // MTData2
	WakeUp                 = 0x3E
	WakeUpAck              = 0x3F
	Error                  = 0x42
	SetOutputConfiguration = 0xC0
	OutputConfiguration    = 0xC1
)

const (
	preamble     = 0xFA
	masterBus    = 0xFF
	firstBus     = 0x01 // a lone tracker may also answer as the first of a bus
	extended     = 0xFF // in place of the length: a 16-bit length follows
	maxDataBytes = 8185
)

// Frame is one message.
type Frame struct {
	ID   byte
	Data []byte
}

// Append appends the frame as it is sent: preamble, bus, identifier, length, data and checksum.
func (f Frame) Append(to []byte) []byte {
	start := len(to)
	to = append(to, preamble, masterBus, f.ID)
	if len(f.Data) < extended {
		to = append(to, byte(len(f.Data)))
	} else {
		to = binary.BigEndian.AppendUint16(append(to, extended), uint16(len(f.Data)))
	}
	to = append(to, f.Data...)
	return append(to, -sum(to[start+1:]))
}

// Cut returns the first whole frame in data, the number of bytes skipped before it, and the
// bytes after it. The frame shares data's memory. When there is none, rest is what could still
// begin one once more bytes come; atEnd says that none will.
func Cut(data []byte, atEnd bool) (frame Frame, skipped int, rest []byte, found bool) {
	// Nothing is escaped, so after a false start the search resumes at the very next byte.
	for ; ; skipped++ {
		next := bytes.IndexByte(data[skipped:], preamble)
		if next < 0 {
			return Frame{}, len(data), nil, false
		}
		skipped += next
		rest = data[skipped:]
		header, size, plausible := measure(rest)
		switch {
		case !plausible:
		case size > len(rest) && !atEnd:
			return Frame{}, skipped, rest, false
		case size <= len(rest) && sum(rest[1:size]) == 0:
			return Frame{ID: rest[2], Data: rest[header : size-1]}, skipped, rest[size:], true
		}
	}
}

// measure reads the header at the start of data. When that is cut short, size exceeds len(data).
func measure(data []byte) (header, size int, plausible bool) {
	switch {
	case len(data) > 1 && data[1] != masterBus && data[1] != firstBus:
		return 0, 0, false
	case len(data) < 4 || data[3] == extended && len(data) < 6:
		return 0, len(data) + 1, true
	case data[3] != extended:
		return 4, 4 + int(data[3]) + 1, true
	}
	length := int(binary.BigEndian.Uint16(data[4:]))
	return 6, 6 + length + 1, length <= maxDataBytes
}

func sum(data []byte) (total byte) {
	for _, b := range data {
		total += b
	}
	return total
}
