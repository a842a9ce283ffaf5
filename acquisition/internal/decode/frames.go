package decode

import (
	"fmt"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/sketch"
)

// Frames reads the binary arrays that a profile describes. It sends nothing, as such a device expects.
type Frames struct {
	profile    crutchlab.Profile
	frames     *sketch.Frames
	layout     layout
	announced  bool
	afterBreak bool
	heardS     float64
}

// NewFrames returns a decoder for a valid profile that states Binary.
func NewFrames(profile crutchlab.Profile) *Frames {
	return &Frames{profile: profile, frames: sketch.NewFrames(profile), layout: layoutOf(profile, nil)}
}

// Opened implements [Decoder].
func (f *Frames) Opened(*Output, float64) { f.afterBreak, f.heardS = true, 0 }

// Tick implements [Decoder].
func (*Frames) Tick(*Output, float64) {}

// Reset implements [Decoder].
func (*Frames) Reset(*Output, float64) {}

// Decode implements [Decoder].
func (f *Frames) Decode(out *Output, data []byte, nowS float64) {
	f.heardS = nowS
	f.read(out, data, false)
}

// Closed implements [Decoder].
func (f *Frames) Closed(out *Output) { f.read(out, nil, true) }

func (f *Frames) read(out *Output, data []byte, atEnd bool) {
	rows, damaged := f.frames.Read(data, atEnd)
	out.Rejected += damaged
	for _, values := range rows {
		cells := make([]string, len(values))
		for i, value := range values {
			cells[i] = strconv.FormatFloat(value, 'g', -1, 64)
		}
		out.Console, out.Seen = append(out.Console, strings.Join(cells, ",")), append(out.Seen, Seen{Cells: cells})
		timed, ok := f.layout.timed(row{values: values, arrivalS: f.heardS, afterBreak: f.afterBreak})
		if !ok {
			out.Rejected++
			continue
		}
		if !f.announced {
			out.add(f.layout.announcement())
		}
		f.announced, f.afterBreak = true, false
		out.add(Event{Kind: Row, Row: timed})
	}
}

// Advice implements [Decoder].
func (f *Frames) Advice() string {
	if f.heardS == 0 {
		return nothingCame
	}
	return fmt.Sprintf("what it sends is not a length followed by rows of %d big-endian %s numbers; "+
		"check the profile's binary and columns", len(f.profile.Columns), f.profile.Binary)
}
