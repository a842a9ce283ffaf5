// Package decode turns the bytes of a link into facts, channels and rows, and says what to
// send back. It does no I/O and reads no clock.
package decode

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
	Seen     []Seen
	Labelled bool // the rows have labels or frames, and so do not begin with a number
	Send     []byte
}

// Seen is a row as it came, whether or not it could be used. Its cells are never changed.
type Seen struct {
	Header []string // nil when the device sent none
	Cells  []string
}

// Clear empties the output and keeps its memory.
func (o *Output) Clear() { *o = Output{Events: o.Events[:0], Console: o.Console[:0], Seen: o.Seen[:0]} }

// Kind says which fields of an [Event] are set.
type Kind int

// The kinds of events.
const (
	Row      Kind = iota // Row
	Channels             // Channels, Unstated and Guessed, which describe the rows that follow
	Fact                 // Key and Text
	Fault                // Text: the device reports trouble of its own
	Inferred             // Channels: some whose unit was unstated, with the unit that the physics gives
	Chosen               // Profile: the saved one that matches the header
)

// Event is one thing that a device said.
type Event struct {
	Kind      Kind
	Row       timeline.Row
	Channels  []crutchlab.Channel
	Unstated  []bool // the channels whose unit is only the default
	Guessed   bool   // the device sends one bare number
	Key, Text string
	Profile   *crutchlab.Profile
}

func (o *Output) add(event Event) { o.Events = append(o.Events, event) }
