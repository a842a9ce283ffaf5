package protocol

import (
	"bytes"
	"fmt"
	"strings"

	"crutchlab"
)

const (
	maxLineBytes = 32 << 10
	maxColumns   = 256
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

	partial    []byte
	overlong   bool
	firstLine  bool
	afterBreak bool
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
	return &Lines{rateHz: rateHz, table: newTable(profile)}
}

// Opened implements [Decoder].
func (l *Lines) Opened(out *Output, nowS float64) {
	l.partial, l.overlong, l.firstLine, l.afterBreak = l.partial[:0], false, true, true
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
	if l.rateSentS = nowS; l.rateHz > 0 {
		command(out, fmt.Sprintf("rate %g", l.rateHz))
	}
}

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
		if l.overlong = l.overlong || len(l.partial)+len(part) > maxLineBytes; !l.overlong {
			l.partial = append(l.partial, part...)
		}
		if end < 0 {
			break
		}
		if l.overlong {
			l.reject(out)
		} else if len(l.partial) > 0 {
			l.line(out, string(l.partial), nowS)
		}
		l.partial, l.overlong, l.firstLine, data = l.partial[:0], false, false, data[end+1:]
	}
	l.table.release(out, nowS)
}

func (l *Lines) line(out *Output, line string, nowS float64) {
	out.Console = append(out.Console, line)
	text, sealed, intact := unseal(line)
	if !intact {
		l.reject(out)
		return
	}
	if comment := withoutNoise(text); strings.HasPrefix(strings.TrimSpace(comment), "#") {
		if key, value, ok := crutchlab.ParseFact(comment); ok && len(key) <= 64 {
			out.add(Event{Kind: Fact, Key: key, Text: Printable(value, 1024)})
			l.afterBreak = true
		}
		return
	}
	values, numeric, words := numbers(cells(text))
	switch {
	case numeric > words:
		l.row(out, row{values, nowS, l.afterBreak, l.firstLine && !sealed}, ending(text), sealed)
	case words > numeric:
		l.text(out, withoutNoise(text), numeric == 0, nowS)
	case words > 0:
		l.reject(out)
	}
}

// text takes a header or a boot message. Either may mean that the device has forgotten its rate.
func (l *Lines) text(out *Output, text string, mayBeHeader bool, nowS float64) {
	if text == "?" || text == "reset" || strings.HasPrefix(text, "rate ") { // an echo
		return
	}
	l.afterBreak, l.lastText = true, text
	if mayBeHeader && l.table.offerHeader(cells(text), l.firstLine) && nowS-l.rateSentS > askEveryS/2 {
		l.askRate(out, nowS)
	}
}

func (l *Lines) row(out *Output, r row, end string, sealed bool) {
	waiting := l.unsealed
	l.unsealed = nil
	switch {
	case sealed && waiting != nil:
		l.reject(out)
	case waiting != nil:
		l.sealedRows = 0
		l.accept(out, *waiting)
	case !sealed && l.sealedRows < sealedRun:
		l.sealedRows = 0
	case !sealed && (len(end) < len(l.sealedEnd) || end[0] != l.sealedEnd[0]):
		l.unsealed = &r
		return
	}
	if sealed {
		l.sealedRows, l.sealedEnd = l.sealedRows+1, end
	}
	l.accept(out, r)
}

func (l *Lines) accept(out *Output, r row) {
	first := l.table.rows == 0
	if !l.table.add(out, r) {
		l.reject(out)
		return
	}
	l.afterBreak = false
	if first && l.table.rows > 0 && r.arrivalS-l.rateSentS > askEveryS/2 { // it was still booting
		l.askRate(out, r.arrivalS)
	}
}

func (l *Lines) reject(out *Output) {
	if !l.firstLine || l.overlong { // joining in mid-line is no fault
		out.Rejected++
		l.rejected++
	}
}

// Advice implements [Decoder].
func (l *Lines) Advice() string {
	switch {
	case l.heardBytes == 0:
		return "nothing came; check that it is switched on and that this is its port"
	case len(l.table.waiting) > 0 && l.table.offered.certain:
		return misfit(len(l.table.waiting[len(l.table.waiting)-1].values), l.table.offered)
	case len(l.table.waiting) > 0:
		return fmt.Sprintf("it sends rows of %d numbers but no header; choose a profile that names the columns",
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
