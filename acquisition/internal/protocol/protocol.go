// Package protocol turns the bytes of a link into facts, channels and rows, and says what to
// send back. It does no I/O and reads no clock.
package protocol

import (
	"crutchlab"
	"crutchlab/acquisition/internal/timeline"
)

// Decoder speaks one device's protocol. It outlives a link, so that it still knows the channels
// after a reconnection. Each method adds to the output.
type Decoder interface {
	// Opened starts a new link.
	Opened(out *Output, nowS float64)
	// Decode takes the bytes that arrived at a time.
	Decode(out *Output, data []byte, nowS float64)
	// Tick lets time pass. It is called several times a second while a link is open.
	Tick(out *Output, nowS float64)
	// Reset asks the device to initialise itself again.
	Reset(out *Output, nowS float64)
	// Closed ends a link and gives up whatever was held back.
	Closed(out *Output)
	// Advice explains, from what came, why there are no samples.
	Advice() string
}

// Output is what a [Decoder] found, and what it wants sent.
type Output struct {
	Events   []Event
	Rejected int      // damaged lines or frames
	Console  []string // the traffic, for a person: received lines, and sent ones after "> "
	Send     []byte
}

// Clear empties the output and keeps its memory.
func (o *Output) Clear() { *o = Output{Events: o.Events[:0], Console: o.Console[:0]} }

// Kind says which fields of an [Event] are set.
type Kind int

// The kinds of events.
const (
	Row      Kind = iota // Row
	Channels             // Channels, which describe the rows that follow
	Fact                 // Key and Text
	Fault                // Text: the device reports trouble of its own
)

// Event is one thing that a device said.
type Event struct {
	Kind      Kind
	Row       timeline.Row
	Channels  []crutchlab.Channel
	Key, Text string
}

func (o *Output) add(event Event) { o.Events = append(o.Events, event) }
