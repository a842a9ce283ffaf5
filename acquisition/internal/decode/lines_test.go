package decode

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/acquisition/internal/timeline"
	"crutchlab/internal/base/wire"
	"crutchlab/internal/base/xbus"
)

// run puts a whole link through a decoder, in reads of a size.
func run(d Decoder, data []byte, size int) Output {
	var out Output
	d.Opened(&out, 0)
	for part := range slices.Chunk(data, size) {
		d.Decode(&out, part, 0)
	}
	d.Closed(&out)
	return out
}

func describe(out Output) string {
	var parts []string
	for _, e := range out.Events {
		parts = append(parts, map[Kind]string{
			Row: fmt.Sprint(e.Row.Values), Channels: fmt.Sprint(e.Channels), Fact: e.Key + "=" + e.Text, Fault: e.Text,
		}[e.Kind])
	}
	return strings.Join(parts, " ")
}

func sealed(line string) string { return fmt.Sprintf("%s*%04x\r\n", line, wire.Checksum([]byte(line))) }

func TestLines(t *testing.T) {
	const header, named = "time,force\n", "[time [s] force [N]] "
	columns := crutchlab.Profile{Columns: []string{"time", "force"}}
	for name, c := range map[string]struct {
		in, want string
		rejected int
		profile  crutchlab.Profile
	}{
		"facts and comments": {
			in:   "# Weight_kg: 77.8\n# just a note\n" + header + "0,1\n",
			want: "weight_kg=77.8 " + named + "[0 1]",
		},
		"any line end":      {in: "time,force\r\n0,1\r\n\r\n1,2\r2,3\n", want: named + "[0 1] [1 2] [2 3]"},
		"byte-order mark":   {in: "\ufefftime,force\n0,1\n", want: named + "[0 1]"},
		"noise at power-up": {in: "\x00\xff\xfe" + header + "0,1\n", want: named + "[0 1]"},
		"semicolons":        {in: "time;force\n0;1,5\n", want: named + "[0 1.5]"},
		"trailing commas":   {in: "time,force,\n0,1,\n", want: named + "[0 1]"},
		"missing values": {
			in:   header + "0,\n1,nan\n2,ovf\n3,inf\n",
			want: named + "[0 NaN] [1 NaN] [2 NaN] [3 NaN]",
		},
		"boot chatter": {
			in: "rst:0x1 (POWERON_RESET),boot:0x13\nload:0x3fff0030,len:1184\nHello, world\n" + header +
				"Ready, go\n0,1\nOK, fine\n1,2\n",
			want: named + "[0 1] [1 2]",
		},
		"column of text": {
			in:   "time,force,mode,x\n0,1,S,2\n1,2,3,4z\n",
			want: "[time [s] force [N] mode x] [0 1 NaN 2]", rejected: 1,
		},
		"echo":              {in: header + "0,1\n?\nrate 50\n1,2\n", want: named + "[0 1] [1 2]"},
		"start in mid-line": {in: "7\n0,1\n" + header + "1,2\n", want: named + "[0 1] [1 2]"},
		"cut header":        {in: "me,force\n0,1\n" + header + "1,2\n", want: named + "[0 1] [1 2]"},
		"header again":      {in: header + "0,1\n" + header + "1,2\n", want: named + "[0 1] [1 2]"},
		"new header": {
			in:   header + "0,1\nseq,force,x\n1,2,3\n",
			want: named + "[0 1] [seq force [N] x] [1 2 3]",
		},
		"smaller header":     {in: header + "0,1\nforce\n2\n3\n4\n", want: named + "[0 1] [force [N]] [2] [3] [4]"},
		"chatter like one":   {in: header + "force\n0,1\nforce\n42\n1,2\n", want: named + "[0 1] [1 2]", rejected: 1},
		"damaged header":     {in: header + "0,1\ntime,for\n1,2\n", want: named + "[0 1] [1 2]"},
		"profile for header": {in: "0,1\n1,2\n", want: named + "[0 1] [1 2]", profile: columns},
		"header wins":        {in: "0,1\nseq,force\n1,2\n", want: "[seq force [N]] [0 1] [1 2]", profile: columns},
		"no header at all":   {in: "0,1\n1,2\n"},
		"checksums": {
			in:   sealed("time,force") + sealed("0,1") + "1,2*0000\n2,3\n",
			want: named + "[0 1] [2 3]", rejected: 1,
		},
		"cut and joined": {in: header + "0,1\n1\n2,3,4\n5,6x\n,7\n8,9\n", want: named + "[0 1] [8 9]", rejected: 4},
		"endless line": {
			in: header + strings.Repeat("1", 1<<20) + ",1\n0,1\n", want: named + "[0 1]",
			rejected: 1,
		},
		"torn end":   {in: header + "0,1\n1,2", want: named + "[0 1]"},
		"sealed end": {in: header + strings.TrimSpace(sealed("1,2")), want: named + "[1 2]"},
	} {
		for _, size := range []int{1, 20, 1 << 16} {
			out := run(NewLines(c.profile, 0), []byte(c.in), size)
			if got := describe(out); got != c.want || out.Rejected != c.rejected {
				t.Errorf("%s, in reads of %d: got %s with %d rejected, want %s with %d", name, size, got, out.Rejected,
					c.want, c.rejected)
			}
		}
	}
}

func TestLineThatLostItsChecksumIsCut(t *testing.T) {
	lines := "force\n" + strings.Repeat(sealed("125"), sealedRun)
	out := run(NewLines(crutchlab.Profile{}, 0), []byte(lines+"12\n"+sealed("125")), 64)
	if out.Rejected != 1 || strings.Contains(describe(out), "[12]") {
		t.Errorf("a cut line passed: %s", describe(out))
	}
	if out := run(NewLines(crutchlab.Profile{}, 0), []byte(lines+"126\n"+sealed("125")), 64); out.Rejected != 0 ||
		!strings.Contains(describe(out), "[126]") {
		t.Errorf("a whole line was refused for having no checksum: %s", describe(out))
	}
	if out := run(NewLines(crutchlab.Profile{}, 0), []byte(lines+"1\n2\n"), 64); out.Rejected != 0 ||
		!strings.HasSuffix(describe(out), "[1] [2]") {
		t.Errorf("a device that stops sending checksums lost rows: %s", describe(out))
	}
}

func TestBootingBoardIsAskedAgain(t *testing.T) {
	var out Output
	l := NewLines(crutchlab.Profile{}, 50)
	l.Opened(&out, 0)
	for nowS := 0.0; nowS < 5; nowS += 0.05 {
		l.Tick(&out, nowS)
		if math.Abs(nowS-1.5) < 0.01 {
			l.Decode(&out, []byte("time,force\n0,1\n"), nowS)
		}
	}
	if want := "rate 50\n?\n?\nrate 50\n"; string(out.Send) != want {
		t.Errorf("sent %q, want %q", out.Send, want)
	}
}

func TestAdviceNamesTheCause(t *testing.T) {
	for in, want := range map[string]string{
		"":                          "switched on",
		"1,2,3\n1,2,3\n":            "rows of 3 numbers but no header",
		"time,force\n1,2,3\n":       "rows have 3 values but 2 columns",
		"IMU not found\n":           `"IMU not found"`,
		"\x80\x91\n\xf8\x00a\xf8\n": "baud rate",
	} {
		l := NewLines(crutchlab.Profile{}, 0)
		run(l, []byte(in), 64)
		if !strings.Contains(l.Advice(), want) {
			t.Errorf("after %q the advice is %q, want %q in it", in, l.Advice(), want)
		}
	}
}

// checkSound runs a decoder's output through a timeline and checks what the recorder relies on.
func checkSound(t *testing.T, out Output) {
	var line timeline.Timeline
	width, rows, placed, lastS := -1, 0, 0, 0.0
	take := func(samples []timeline.Sample) {
		for _, s := range samples {
			if !(s.TimeS >= lastS) || math.IsInf(s.TimeS, 0) || s.Lost < 0 {
				t.Fatalf("a sample at %g s with %d lost follows one at %g s", s.TimeS, s.Lost, lastS)
			}
			placed, lastS = placed+1, s.TimeS
		}
	}
	for i, e := range out.Events {
		switch e.Kind {
		case Channels:
			take(line.Flush())
			line.Break()
			width = len(e.Channels)
		case Row:
			rows++
			if len(e.Row.Values) != width || slices.ContainsFunc(e.Row.Values, func(v float64) bool {
				return math.IsInf(v, 0)
			}) {
				t.Fatalf("the row %v for %d channels", e.Row.Values, width)
			}
			e.Row.ArrivalS = float64(i) / 16
			line.Push(e.Row)
			take(line.Take(e.Row.ArrivalS))
		}
	}
	take(line.Flush())
	if placed+line.Repeats+line.Strays > rows {
		t.Fatalf("%d rows became %d samples, %d repeats and %d strays", rows, placed, line.Repeats, line.Strays)
	}
}

func FuzzLines(f *testing.F) {
	f.Add([]byte("# rate_hz: 100\nseq,time [ms],force\n254,10,1\n255,20,2\n1,40,2\n0,30,3\n"+
		sealed("2,50,1")+"boot\n0,0,1\n1,10,1\n"), uint8(7))
	f.Add([]byte("time;force\n0;1\n0,1;2\n0,1;3\n0,4;2\n0,5;1\n9e9;1\n-3;2\n"), uint8(0))
	f.Add([]byte("1,2\nseq,force\n65534,1\n65535,1\n3,1\n4,1\nforce\n1\n2\n"), uint8(99))
	f.Fuzz(func(t *testing.T, data []byte, size uint8) {
		whole := run(NewLines(crutchlab.Profile{}, 0), data, len(data)+1)
		parts := run(NewLines(crutchlab.Profile{}, 0), data, int(size)+1)
		if describe(whole) != describe(parts) || whole.Rejected != parts.Rejected {
			t.Fatalf("the size of the reads matters:\n%s\n%s", describe(whole), describe(parts))
		}
		checkSound(t, whole)
	})
}

func FuzzXsens(f *testing.F) {
	motion := append([]byte{0x10, 0x20, 2, 0, 1, 0x10, 0x60, 4, 0, 0, 0, 100, 0x40, 0x21, 12}, make([]byte, 12)...)
	f.Add(slices.Concat([]byte{xbus.GoToConfigAck, 0, xbus.Error, 1, 3, xbus.Data, 27}, motion, []byte{xbus.Data, 27},
		motion), uint8(5))
	f.Fuzz(func(t *testing.T, script []byte, size uint8) {
		// Chance seldom gets a checksum right, so the input is also read as identifiers, lengths and data.
		stream := slices.Clone(script)
		for len(script) >= 2 {
			end := min(len(script), 2+int(script[1]))
			stream, script = xbus.Frame{ID: script[0], Data: script[2:end]}.Append(stream), script[end:]
		}
		var out Output
		x := NewXsens(0)
		x.Opened(&out, 0)
		for i, part := range slices.Collect(slices.Chunk(stream, int(size)+1)) {
			x.Decode(&out, part, float64(i)/4)
			x.Tick(&out, float64(i)/4)
		}
		x.Closed(&out)
		checkSound(t, out)
	})
}

func TestXsensStallInMidFrameLosesNothing(t *testing.T) {
	frame := xbus.Frame{ID: xbus.Data, Data: append([]byte{0x40, 0x20, 12}, make([]byte, 12)...)}.Append(nil)
	var out Output
	x := NewXsens(0)
	x.Opened(&out, 0)
	x.Decode(&out, slices.Concat(frame, frame[:9]), 0)
	for _, nowS := range []float64{0.5, 1, 1.5, 2} {
		x.Tick(&out, nowS)
	}
	x.Decode(&out, slices.Concat(frame[9:], []byte{0xFA, 0xFF, xbus.Data, 200}, frame), 2) // and then a false start
	x.Tick(&out, 4)
	if got := strings.Count(describe(out), "[0 0 0]"); got != 3 || out.Rejected != 1 {
		t.Errorf("%d samples and %d rejected, want 3 and 1", got, out.Rejected)
	}
}
