package xbus

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
)

func TestFramesAreWrittenAsDocumented(t *testing.T) {
	for id, want := range map[byte]string{
		GoToConfig: "faff3000d1", GoToMeasurement: "faff1000f1", RequestDeviceID: "faff000001", WakeUpAck: "faff3f00c2",
	} {
		if got := hex.EncodeToString(Frame{ID: id}.Append(nil)); got != want {
			t.Errorf("message %02X is %s, want %s", id, got, want)
		}
	}
	if got := ConfiguredRate(Configure(25).Data); got != 25 {
		t.Errorf("the configuration for 25 Hz reads as %g Hz", got)
	}
}

func TestCutFindsFramesAmongNoise(t *testing.T) {
	long := Frame{ID: 0x91, Data: bytes.Repeat([]byte{preamble, masterBus}, 700)}
	short := Frame{ID: Data, Data: []byte{1, 2, 3}}
	damaged := short.Append(nil)
	damaged[5]++
	stream := short.Append(append(long.Append([]byte{0x12, preamble, masterBus, Data, 200}), damaged...))

	var got []Frame
	var buffer []byte
	for _, b := range stream { // a byte at a time, as a slow link gives them
		frame, _, rest, found := Cut(append(buffer, b), false)
		buffer = rest
		if found {
			got = append(got, frame)
		}
	}
	if len(got) != 2 || !bytes.Equal(got[0].Data, long.Data) || !bytes.Equal(got[1].Data, short.Data) {
		t.Fatalf("found %d frames, want the long and the short one", len(got))
	}
}

func TestNumberFormats(t *testing.T) {
	const value = -7.25
	order := binary.BigEndian
	for precision, encoded := range [][]byte{
		order.AppendUint32(nil, math.Float32bits(value)),
		{0xFF, 0x8C, 0x00, 0x00},
		{0xC0, 0x00, 0x00, 0x00, 0xFF, 0xF8},
		order.AppendUint64(nil, math.Float64bits(value)),
	} {
		unknown := []byte{0x70, 0x10, 2, 0xAB, 0xCD}
		data := append(unknown, 0x40, 0x20|byte(precision), byte(3*len(encoded)))
		sample, ok := ParseSample(append(data, bytes.Repeat(encoded, 3)...))
		if !ok || !slices.Equal(sample[2:5], []float64{value, value, value}) ||
			!slices.Equal(Present([]Sample{sample}), []int{2, 3, 4}) {
			t.Errorf("precision %d gives %v, %v", precision, sample, ok)
		}
	}
	if len(Channels()) != len(Sample{}) {
		t.Errorf("%d channels for %d values", len(Channels()), len(Sample{}))
	}
}

func readShared(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(fixture.Shared(t, "data/xsens/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// parseDecoding reads one message of xsens-go's text: a title for each item, then its values.
func parseDecoding(t *testing.T, text string) map[string]float64 {
	names := map[string][]string{
		"PacketCounter": {"seq"}, "SampleTimeFine": {"time"}, "Temperature": {"temperature"},
		"BaroPressure": {"pressure"},
		"Acceleration": crutchlab.Axes("acc"), "RateOfTurn": crutchlab.Axes("gyr"),
		"MagneticField": crutchlab.Axes("mag"),
		"Quaternion":    crutchlab.Axes("quat"), "EulerAngles": {"euler_roll", "euler_pitch", "euler_yaw"},
	}
	values := map[string]float64{}
	var next []string
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, " ") {
			next = names[line[:strings.IndexAny(line, "(:")]]
		} else if len(next) > 0 {
			value, err := strconv.ParseFloat(strings.TrimSpace(line[strings.Index(line, ":")+1:]), 64)
			if err != nil {
				t.Fatal(err)
			}
			values[next[0]], next = value, next[1:]
		}
	}
	values["time"] /= 1e4
	return values
}

func TestRealCapturesAgreeWithTheirDecodings(t *testing.T) {
	for _, name := range []string{
		"einride_1_float32", "einride_2_fp1220", "einride_3_fp1632",
		"einride_5_float32_quat_mag",
	} {
		data := readShared(t, name+".bin")
		messages := strings.Split(strings.TrimSpace(string(readShared(t, name+".decoded.txt"))), "\n\n")
		if len(messages) != 100 {
			t.Fatalf("%s has %d decoded messages", name, len(messages))
		}
		for i, message := range messages {
			var frame Frame
			frame, _, data, _ = Cut(data, true)
			sample, ok := ParseSample(frame.Data)
			want := parseDecoding(t, message)
			for c, channel := range Channels() {
				value, present := want[channel.Name]
				if channel.Name != "status" && (!ok || present == math.IsNaN(sample[c]) ||
					present && math.Abs(sample[c]-value) > 1e-9) {
					t.Fatalf("%s, message %d: %s is %v, want %v (present: %v)", name, i, channel.Name, sample[c], value,
						present)
				}
			}
		}
	}
}

func TestReadCapture(t *testing.T) {
	stream := ReadCapture(readShared(t, "markvilar_stream.bin"))
	if stream.Rows() != 4746 || stream.Other != 190 || math.Abs(stream.Column("acc_z")[0]-9.44692) > 1e-5 {
		t.Errorf("the stream has %d rows and %d others, and begins with %g", stream.Rows(), stream.Other,
			stream.Column("acc_z")[0])
	}
	log := ReadCapture(readShared(t, "thatbeer_logfile.mtb"))
	if log.Rows() != 6856 || log.SkippedBytes != 0 || len(log.Column("quat_w")) != 6856 {
		t.Errorf("the log has %d rows, and %d bytes were skipped", log.Rows(), log.SkippedBytes)
	}
}

func FuzzReadCapture(f *testing.F) {
	f.Add(Frame{ID: Data, Data: append([]byte{0x10, 0x20, 2, 0, 9, 0x40, 0x22, 18}, make([]byte, 18)...)}.Append(nil))
	f.Add(Frame{ID: Data, Data: make([]byte, 300)}.Append([]byte{preamble}))
	f.Fuzz(func(t *testing.T, data []byte) {
		wrapped := Frame{ID: Data, Data: data[:min(len(data), maxDataBytes)]}
		frame, skipped, rest, found := Cut(wrapped.Append(nil), false)
		if !found || skipped+len(rest) > 0 || !bytes.Equal(frame.Data, wrapped.Data) {
			t.Fatal("a frame does not read back")
		}
		capture := ReadCapture(wrapped.Append(slices.Clone(data)))
		for _, column := range capture.Columns {
			if len(column) != capture.Rows() || slices.ContainsFunc(column, func(v float64) bool {
				return math.IsInf(v, 0)
			}) {
				t.Fatalf("a column of %d rows is %v", capture.Rows(), column)
			}
		}
	})
}
