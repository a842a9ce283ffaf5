package decode

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/xbus"
)

const (
	replyWaitS   = 0.3 // for the answer to a request
	requestTries = 3
	surveyS      = 0.2 // the messages of this time show which items a tracker sends
)

// Xsens configures an MTi and reads its data. A tracker that answers nothing but is already
// streaming is joined as it is.
type Xsens struct {
	rateHz float64

	pending  []xbus.Frame // the requests still to be answered; the first has been sent
	sentS    float64
	tries    int
	partial  []byte
	heardS   float64
	synced   bool // a frame has been read on this link
	damaged  bool // bytes were skipped since the last frame
	anyBytes bool

	survey     []xbus.Sample // data that waits for the columns to be settled
	surveyAt   []float64
	columns    []int
	layout     layout
	other      int // messages without motion, which take a number from the counter
	afterBreak bool
}

// NewXsens returns a decoder that asks for one of [xbus.Rates], or for 100 Hz when given 0.
func NewXsens(rateHz float64) *Xsens {
	return &Xsens{rateHz: cmp.Or(rateHz, 100)}
}

// Opened implements [Decoder].
func (x *Xsens) Opened(out *Output, nowS float64) {
	x.partial, x.synced, x.damaged, x.anyBytes = nil, false, false, false
	x.Reset(out, nowS)
}

// Reset implements [Decoder].
func (x *Xsens) Reset(out *Output, nowS float64) {
	x.pending = []xbus.Frame{
		{ID: xbus.GoToConfig},
		{ID: xbus.RequestDeviceID},
		xbus.Configure(uint16(x.rateHz)),
		{ID: xbus.GoToMeasurement},
	}
	x.tries, x.afterBreak = 0, true
	x.request(out, nowS)
}

func (x *Xsens) request(out *Output, nowS float64) {
	if len(x.pending) > 0 {
		x.sentS, x.tries = nowS, x.tries+1
		sendFrame(out, x.pending[0])
	}
}

func (x *Xsens) nextRequest(out *Output, nowS float64) {
	x.pending, x.tries = x.pending[1:], 0
	x.request(out, nowS)
}

func sendFrame(out *Output, frame xbus.Frame) {
	out.Send = frame.Append(out.Send)
	out.Console = append(out.Console, fmt.Sprintf("> % X", frame.Append(nil)))
}

// Tick implements [Decoder].
func (x *Xsens) Tick(out *Output, nowS float64) {
	// A false start may hide whole frames. Without any, the link has only stalled in mid-frame.
	if nowS-x.heardS > replyWaitS/2 {
		if _, _, _, hidden := xbus.Cut(x.partial, true); hidden {
			x.cut(out, true)
		}
	}
	x.release(out, nowS)
	switch {
	case len(x.pending) == 0 || nowS-x.sentS < replyWaitS:
	case x.tries < requestTries:
		x.request(out, nowS)
	case x.pending[0].ID != xbus.GoToConfig:
		x.nextRequest(out, nowS)
	case x.synced: // it streams and does not listen
		x.pending = nil
	default: // it may still be starting
		x.request(out, nowS)
	}
}

// Closed implements [Decoder].
func (x *Xsens) Closed(out *Output) {
	x.cut(out, true)
	x.pending = nil
	x.release(out, math.Inf(1))
}

// Decode implements [Decoder].
func (x *Xsens) Decode(out *Output, data []byte, nowS float64) {
	x.partial, x.heardS, x.anyBytes = append(x.partial, data...), nowS, true
	x.cut(out, false)
	x.release(out, nowS)
}

func (x *Xsens) cut(out *Output, atEnd bool) {
	for {
		frame, skipped, rest, found := xbus.Cut(x.partial, atEnd)
		x.partial, x.damaged = rest, x.damaged || skipped > 0
		if !found {
			return
		}
		if x.damaged && x.synced {
			out.Rejected++
		}
		x.synced, x.damaged = true, false
		if frame.ID == xbus.Data {
			x.data(out, frame.Data)
		} else {
			out.Console = append(out.Console, fmt.Sprintf("% X", frame.Append(nil)))
			x.reply(out, frame)
		}
	}
}

func (x *Xsens) reply(out *Output, frame xbus.Frame) {
	switch frame.ID {
	case xbus.WakeUp: // it has restarted, and waits half a second for this answer
		sendFrame(out, xbus.Frame{ID: xbus.WakeUpAck})
		x.Reset(out, x.heardS)
	case xbus.GoToConfigAck: // what came so far had the old settings
		x.survey, x.surveyAt, x.columns, x.afterBreak = nil, nil, nil, true
		if len(x.pending) == 0 { // so late that it had been joined as it was, and now it has stopped
			x.Reset(out, x.heardS)
		}
	case xbus.DeviceID:
		out.add(Event{Kind: Fact, Key: crutchlab.FactDevice, Text: Printable(fmt.Sprintf("Xsens %X", frame.Data), 40)})
	case xbus.OutputConfiguration:
		if hz := xbus.ConfiguredRate(frame.Data); hz > 0 {
			out.add(Event{Kind: Fact, Key: crutchlab.FactRate, Text: fmt.Sprint(hz)})
		}
	case xbus.Error:
		out.add(Event{Kind: Fault, Text: xsensFault(frame.Data)})
	}
	if len(x.pending) == 0 {
		return
	}
	if asked := x.pending[0].ID; frame.ID == asked+1 || frame.ID == xbus.Error && asked != xbus.GoToConfig {
		x.nextRequest(out, x.heardS)
	}
}

func xsensFault(data []byte) string {
	if len(data) == 0 {
		return "an error"
	}
	meaning := map[byte]string{
		0x03: "a rate that it cannot give", 0x04: "a message that it does not know", 0x1E: "a timer overflow",
		0x20: "a baud rate that it cannot give", 0x21: "a setting that it cannot use", 0x28: "a fault in its hardware",
		0x29: "more data than the baud rate carries", 0x2A: "a buffer overflow",
	}[data[0]]
	return fmt.Sprintf("%s (code %02X)", cmp.Or(meaning, "an error"), data[0])
}

func (x *Xsens) data(out *Output, data []byte) {
	sample, ok := xbus.ParseSample(data)
	switch {
	case !ok:
		out.Rejected++
	case x.columns == nil:
		x.survey, x.surveyAt = append(x.survey, sample), append(x.surveyAt, x.heardS)
	default:
		x.pass(out, sample, x.heardS)
	}
}

// release settles the columns, once the tracker has had its chance to stop for configuration.
func (x *Xsens) release(out *Output, nowS float64) {
	if len(x.survey) == 0 || len(x.pending) > 0 || nowS-x.surveyAt[0] < surveyS {
		return
	}
	survey, at := x.survey, x.surveyAt
	x.survey, x.surveyAt = nil, nil
	measured := slices.DeleteFunc(slices.Clone(survey), func(s xbus.Sample) bool { return !s.Measured() })
	x.columns = xbus.Present(measured)
	if x.columns == nil {
		return
	}
	var channels []crutchlab.Channel
	all := xbus.Channels()
	for _, column := range x.columns {
		channels = append(channels, all[column])
	}
	if !slices.Equal(channels, x.layout.channels) {
		x.layout = newLayout(channels, true)
		out.add(x.layout.announcement())
	}
	for i, sample := range survey {
		x.pass(out, sample, at[i])
	}
}

func (x *Xsens) pass(out *Output, sample xbus.Sample, arrivalS float64) {
	if !sample.Measured() {
		x.other++
		return
	}
	values := make([]float64, len(x.columns))
	for i, column := range x.columns {
		values[i] = sample[column]
	}
	timed, ok := x.layout.timed(row{values: values, arrivalS: arrivalS, afterBreak: x.afterBreak})
	if !ok {
		out.Rejected++
		return
	}
	if x.layout.seq >= 0 {
		timed.Seq = float64(uint16(int(timed.Seq) - x.other))
	}
	x.afterBreak = false
	out.add(Event{Kind: Row, Row: timed})
}

// Advice implements [Decoder].
func (x *Xsens) Advice() string {
	switch {
	case !x.anyBytes:
		return "it does not answer; check that it is powered and that this is its port"
	case !x.synced:
		return "what it sends is not Xbus; check the port and the baud rate"
	}
	return "it answers but sends no motion data; check its settings in MT Manager"
}
