package decode

import (
	"bytes"
	"fmt"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/sketch"
)

const (
	// firstAskS delays the first "?". A sender that never reads, and closes with a command unread,
	// resets a TCP link and loses what it has not sent yet.
	firstAskS = 0.1
	askEveryS = 1.0
	// sealedRun is how many rows with a checksum make one without suspect of being cut short.
	sealedRun = 16
)

// Lines speaks the line protocol: facts, a header and rows of numbers, as in a file.
type Lines struct {
	rateHz float64
	table  table
	reader *sketch.Reader

	partial    []byte
	overlong   bool
	number     int // of the line being received, from 1 on each link
	afterBreak bool
	labelled   bool
	sealedRows int
	sealedEnd  string // the ending of the last row with a checksum
	unsealed   *row   // waits for the next row, to see whether the checksums have ended

	nextAskS   float64
	asks       int
	rateSentS  float64
	heardBytes int
	rejected   int
	lastText   string
}

// NewLines returns a decoder that asks for a rate, unless that is 0.
func NewLines(profile crutchlab.Profile, rateHz float64) *Lines {
	return &Lines{rateHz: rateHz, table: newTable(profile), reader: sketch.NewReader(profile)}
}

// ChooseProfile gives the decoder a way to find a saved profile by the header. It may be nil.
func (l *Lines) ChooseProfile(choose func(header []string) (crutchlab.Profile, bool)) {
	l.table.choose = choose
}

// SetProfile names the columns again, for the rows that come from now on.
func (l *Lines) SetProfile(profile crutchlab.Profile) {
	l.table.setProfile(profile)
	l.table.waiting, l.table.labelsWaiting = nil, nil
}

// Opened implements [Decoder].
func (l *Lines) Opened(out *Output, nowS float64) {
	l.partial, l.overlong, l.number, l.afterBreak = l.partial[:0], false, 1, true
	l.greet(out, nowS)
}

// Reset implements [Decoder].
func (l *Lines) Reset(out *Output, nowS float64) {
	command(out, "reset")
	l.greet(out, nowS)
}

func (l *Lines) greet(out *Output, nowS float64) {
	l.nextAskS, l.asks, l.heardBytes, l.rejected, l.lastText = nowS+firstAskS, 0, 0, 0, ""
	l.table.rows = 0
	l.askRate(out, nowS)
}

func (l *Lines) askRate(out *Output, nowS float64) {
	l.rateSentS = nowS
	if l.rateHz > 0 {
		command(out, l.rateCommand())
	}
}

func (l *Lines) rateCommand() string { return fmt.Sprintf("rate %g", l.rateHz) }

func command(out *Output, line string) {
	out.Send = append(append(out.Send, line...), '\n')
	out.Console = append(out.Console, "> "+line)
}

// Tick implements [Decoder]. It asks again until rows come, since a booting board hears nothing.
func (l *Lines) Tick(out *Output, nowS float64) {
	if nowS >= l.nextAskS && (l.asks == 0 || l.table.rows == 0) {
		command(out, "?")
		l.nextAskS, l.asks = nowS+askEveryS, l.asks+1
	}
	l.table.release(out, nowS)
}

// Closed implements [Decoder]. A last line without its end counts only if a checksum vouches for it.
func (l *Lines) Closed(out *Output) {
	if _, sealed, _ := unseal(string(l.partial)); sealed && !l.overlong {
		l.line(out, string(l.partial), l.table.lastArrivalS)
	}
	for _, entry := range l.reader.Flush() {
		l.take(out, entry, false)
	}
	l.partial, l.unsealed = l.partial[:0], nil
	l.table.flush(out)
}

// Decode implements [Decoder].
func (l *Lines) Decode(out *Output, data []byte, nowS float64) {
	l.heardBytes += len(data)
	for len(data) > 0 {
		end := bytes.IndexAny(data, "\r\n")
		part := data
		if end >= 0 {
			part = data[:end]
		}
		l.overlong = l.overlong || len(l.partial)+len(part) > sketch.MaxLineBytes
		if !l.overlong {
			l.partial = append(l.partial, part...)
		}
		if end < 0 {
			break
		}
		if l.overlong {
			l.reject(out, false)
		} else if len(l.partial) > 0 {
			l.line(out, string(l.partial), nowS)
		}
		l.partial, l.overlong, data = l.partial[:0], false, data[end+1:]
		l.number++
	}
	out.Labelled = l.labelled
	l.table.release(out, nowS)
}

func (l *Lines) line(out *Output, line string, nowS float64) {
	out.Console = append(out.Console, line)
	text, sealed, intact := unseal(line)
	switch {
	case !intact:
		l.reject(out, l.number == 1)
	case text == "?" || text == "reset" || l.rateHz > 0 && text == l.rateCommand(): // an echo
	default:
		for _, entry := range l.reader.Read(sketch.Line{Text: text, Number: l.number, ArrivalS: nowS}) {
			l.take(out, entry, sealed)
		}
	}
}

// take uses what some lines said. Sealed is true of the last line, which is that of a plain row.
func (l *Lines) take(out *Output, entry sketch.Entry, sealed bool) {
	const longestKey, longestValue = 64, 1024
	first := entry.Number == 1
	switch entry.Kind {
	case sketch.Comment:
		if key, value, ok := crutchlab.ParseFact(entry.Text); ok && len(key) <= longestKey {
			out.add(Event{Kind: Fact, Key: key, Text: Printable(value, longestValue)})
			l.afterBreak = true
		}
	case sketch.Header:
		l.table.setLabels(out, entry.Cells)
	case sketch.Row:
		r := row{entry.Values, entry.Cells, entry.ArrivalS, l.afterBreak, first && !sealed}
		l.labelled = entry.Labelled || strings.IndexAny(entry.Text, "+-.0123456789") != 0
		if entry.Labelled {
			l.accept(out, r, l.table.addLabelled)
		} else {
			l.row(out, r, ending(entry.Text), sealed)
		}
	case sketch.Damaged:
		l.reject(out, first)
	case sketch.Message, sketch.Names: // either may mean that the device has restarted
		l.afterBreak, l.lastText = true, entry.Text
		isHeader := entry.Kind == sketch.Names && l.table.offerHeader(entry.Cells, first)
		if isHeader && entry.ArrivalS-l.rateSentS > askEveryS/2 { // and has forgotten its rate
			l.askRate(out, entry.ArrivalS)
		}
	}
}

func (l *Lines) row(out *Output, r row, end string, sealed bool) {
	waiting := l.unsealed
	l.unsealed = nil
	switch {
	case sealed && waiting != nil:
		l.reject(out, false)
	case waiting != nil:
		l.sealedRows = 0
		l.accept(out, *waiting, l.table.add)
	case !sealed && l.sealedRows < sealedRun:
		l.sealedRows = 0
	case !sealed && (len(end) < len(l.sealedEnd) || end[0] != l.sealedEnd[0]):
		l.unsealed = &r
		return
	}
	if sealed {
		l.sealedRows, l.sealedEnd = l.sealedRows+1, end
	}
	l.accept(out, r, l.table.add)
}

func (l *Lines) accept(out *Output, r row, add func(*Output, row) bool) {
	first := l.table.rows == 0
	if !add(out, r) {
		l.reject(out, l.number == 1)
		return
	}
	l.afterBreak = false
	if first && l.table.rows > 0 && r.arrivalS-l.rateSentS > askEveryS/2 { // it was still booting
		l.askRate(out, r.arrivalS)
	}
}

// reject counts a damaged line. Joining a link in mid-line is no fault.
func (l *Lines) reject(out *Output, firstLine bool) {
	if !firstLine {
		out.Rejected++
		l.rejected++
	}
}

const nothingCame = "nothing came; check that it is switched on and that this is its port"

// Advice implements [Decoder].
func (l *Lines) Advice() string {
	switch {
	case l.heardBytes == 0:
		return nothingCame
	case len(l.table.waiting) > 0 && l.table.offered.certain:
		return misfit(len(l.table.waiting[len(l.table.waiting)-1].values), l.table.offered)
	case len(l.table.waiting) > 0:
		return fmt.Sprintf("it sends rows of %d numbers but no header; "+
			"set it up in the window, or choose a profile that names the columns",
			len(l.table.waiting[len(l.table.waiting)-1].values))
	case l.table.misfit > 0:
		return misfit(l.table.misfit, l.table.layout)
	case l.rejected == 0 && l.lastText != "" && l.lastText == Printable(l.lastText, len(l.lastText)):
		return fmt.Sprintf("it sent only text, ending in %q; check its firmware", Printable(l.lastText, 60))
	}
	return "what it sends cannot be read; check the baud rate and the checksums"
}

func misfit(values int, named layout) string {
	return fmt.Sprintf("its rows have %d values but %d columns are named; mend the header or choose another profile",
		values, len(named.channels))
}
