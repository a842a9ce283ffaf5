package files_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/xbus"
	"crutchlab/storage/files"
)

// packed lays values end to end. A string takes a 32-bit length before it, as in TDMS.
func packed(order binary.ByteOrder, values ...any) []byte {
	var data []byte
	for _, value := range values {
		switch v := value.(type) {
		case string:
			data = append(append(data, packed(order, len(v))...), v...)
		case int:
			data, _ = binary.Append(data, order, uint32(v))
		default:
			data, _ = binary.Append(data, order, v)
		}
	}
	return data
}

func tdmsSegment(order binary.ByteOrder, flags int, objects, values []any) []byte {
	meta, raw := packed(order, objects...), packed(order, values...)
	if order == binary.BigEndian {
		flags |= 1 << 6
	}
	return slices.Concat([]byte("TDSm"), packed(binary.LittleEndian, flags),
		packed(order, 4713, uint64(len(meta)+len(raw)), uint64(len(meta))), meta, raw)
}

func tdmsFiles() map[string][]byte {
	const described, valuesOnly, sideBySide, daqmx, double, text, none = 0x0E, 0x08, 0x20, 0x80, 10, 0x20,
		math.MaxUint32
	channel := func(name, unit string, stepS float64, count uint64) []any {
		return []any{
			"/'Walk'/'" + name + "'", 20, double, 1, count, 2, "wf_increment", double, stepS, "unit_string",
			text, unit,
		}
	}
	two := slices.Concat([]any{2}, channel("Force", "kg", 0.5, 2), channel("Knee", "deg", 0.5, 2))
	little, big := binary.LittleEndian, binary.BigEndian
	raw := func(name string, offset int, scale ...any) []any {
		layout := []any{"/'Walk'/'" + name + "'", 0x1269, none, 1, uint64(4), 1, 3, 0, offset, 0, 0, 1, 4}
		return slices.Concat(layout, []any{
			3 + len(scale)/3, "wf_increment", double, 0.5, "unit_string", text, "kg",
			"NI_Number_Of_Scales", 7, 2,
		}, scale)
	}
	return map[string][]byte{
		"segments": slices.Concat(tdmsSegment(little, described, two, []any{[]float64{1, 2, 7, 7}}),
			tdmsSegment(little, valuesOnly, nil, []any{[]float64{3, 4, 7, 7}})),
		"chunks, big-endian": tdmsSegment(big, described, two, []any{[]float64{1, 2, 7, 7, 3, 4, 7, 7}}),
		"interleaved":        tdmsSegment(little, described|sideBySide, two, []any{[]float64{1, 7, 2, 7, 3, 7, 4, 7}}),
		"two rates": tdmsSegment(little, described, slices.Concat([]any{2}, channel("Knee", "deg", 0.75, 1),
			channel("Force", "kg", 0.5, 4)), []any{[]float64{7, 1, 2, 3, 4}}),
		"DAQmx": tdmsSegment(little, described|daqmx, slices.Concat([]any{2}, raw("Knee", 0), raw("Force", 2,
			"NI_Scale[1]_Scale_Type", text, "Linear", "NI_Scale[1]_Linear_Slope", double, 0.5,
			"NI_Scale[1]_Linear_Y_Intercept", double, 3.0)), []any{[]int16{7, -4, 7, -2, 7, 0, 7, 2}}),
	}
}

func TestTDMSLayouts(t *testing.T) {
	for name, content := range tdmsFiles() {
		rec := readText(t, "walk.tdms", string(content), crutchlab.Profile{})
		s := rec.Streams[0]
		if got := fmt.Sprint(s.TimeS, s.Channels[s.Index("force")],
			s.Column("force")); got != "[0 0.5 1 1.5] force [kgf] [1 2 3 4]" ||
			s.Column("Knee")[0] != 7 || len(rec.Warnings) > 0 {
			t.Errorf("%s gives %s in %v, %v", name, got, s.Table, rec.Warnings)
		}
	}
	whole := tdmsFiles()["interleaved"]
	if rec := readText(t, "cut.tdms", string(whole[:len(whole)-20]), crutchlab.Profile{}); rec.Samples() != 3 ||
		warningCodes(rec) != "torn_end" {
		t.Errorf("a cut file gives %d samples and %v", rec.Samples(), rec.Warnings)
	}
	strain := strings.ReplaceAll(string(tdmsFiles()["DAQmx"]), "Linear", "Strain")
	if s := readText(t, "a.tdms", strain,
		crutchlab.Profile{}).Streams[0]; s.Channels[s.Index("force")].Unit != "counts" {
		t.Errorf("a scale that is not applied gives %v", s.Channels)
	}
}

// c3dFile has one marker at 100 Hz, unseen in its second frame, and a plate with a calibration matrix at 200 Hz.
func c3dFile(order binary.ByteOrder, cpu byte) []byte {
	entry := func(group int8, name string, body ...any) []byte {
		rest := append(packed(order, body...), 0)
		return slices.Concat(packed(order, int8(len(name)), group, []byte(name), uint16(2+len(rest))), rest)
	}
	matrix := make([]float32, 36)
	matrix[2*6+2], matrix[0*6+2] = 10, 1
	parameters := slices.Concat([]byte{1, 0x50, 1, cpu}, entry(-1, "POINT"), entry(-2, "ANALOG"),
		entry(-3, "FORCE_PLATFORM"),
		entry(1, "LABELS", []byte{0xFF, 2, 4, 1}, []byte("Top ")), entry(1, "UNITS", []byte{0xFF, 1, 1, 'm'}),
		entry(2, "GEN_SCALE", []byte{4, 0}, float32(2)), entry(2, "OFFSET", []byte{2, 1, 6}, []int16{0, 0, 1, 0, 0, 0}),
		entry(3, "USED", []byte{2, 0}, int16(1)), entry(3, "TYPE", []byte{2, 1, 1}, int16(4)),
		entry(3, "CHANNEL", []byte{2, 2, 6, 1}, []int16{1, 2, 3, 4, 5, 6}),
		entry(3, "CAL_MATRIX", []byte{4, 3, 6, 6, 1}, matrix))
	header := packed(order, []byte{2, 0x50}, []uint16{1, 12, 11, 12, 0}, float32(0.5), []uint16{3, 2}, float32(100))
	block := func(data []byte) []byte { return append(data, make([]byte, 512-len(data))...) }
	analog := []int16{1, 0, 3, 0, 0, 0, 1, 0, 4, 0, 0, 0}
	return slices.Concat(block(header), block(parameters),
		packed(order, []int16{2, 4, -6, 0}, analog, []int16{9, 9, 9, -1}, analog))
}

func TestC3DGivesMarkersAndPlates(t *testing.T) {
	for _, content := range [][]byte{c3dFile(binary.LittleEndian, 84), c3dFile(binary.BigEndian, 86)} {
		rec, err := files.ReadBench(t.Context(), fixture.File(t, "walk.c3d", string(content)), crutchlab.Profile{})
		fixture.Must(t, err)
		markers, plates := rec.Streams[0], rec.Streams[1]
		const want = "[time [s] Top_x [m] Top_y [m] Top_z [m]] [[0.1 0.11] [1 NaN] [2 NaN] [-3 NaN]] [42 62 42 62] " +
			"0.005"
		if got := fmt.Sprint(markers.Channels, markers.Columns, plates.Column("Plate 1 Fz"),
			plates.TimeS[1]); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestRealBinaryFilesAgreeWithOtherReaders(t *testing.T) {
	for name, want := range map[string]struct {
		rows        int
		first, last float64 // of the first channel; NaN when none is published
	}{
		"tdms/big_endian.tdms": {3500, 0, 5.06799},
		"tdms/raw1.tdms":       {2000, -0.18403, math.NaN()},
		"mocap/Qualisys.c3d":   {340, -220.123, math.NaN()},
	} {
		summary, err := files.InspectFile(t.Context(), fixture.Shared(t, "data/"+name), crutchlab.Profile{})
		fixture.Must(t, err)
		c := summary.Channels[0]
		if summary.Rows != want.rows || math.Abs(*c.First-want.first) > 1e-3 || math.Abs(*c.Last-want.last) > 1e-3 {
			t.Errorf("%s: %d rows from %g to %g, want %v", name, summary.Rows, *c.First, *c.Last, want)
		}
	}
}

func TestACaptureOfIncrementsGivesRateAndAcceleration(t *testing.T) {
	var content []byte
	half := 0.005 // of the angle in 10 ms at 1 rad/s
	for i := range 20 {
		data := packed(binary.BigEndian, uint16(0x1060), byte(4), 100*i, uint16(0x4010), byte(12),
			[]float32{0, 0.01, 0.098},
			uint16(0x8030), byte(16), []float32{float32(math.Cos(half)), 0, float32(-math.Sin(half)), 0})
		content = xbus.Frame{ID: xbus.Data, Data: data}.Append(content)
	}
	s := readText(t, "a.mtb", string(content), crutchlab.Profile{}).Streams[0]
	if got := fmt.Sprintf("%.4f %.4f %.4f", s.Column("acc_y")[5], s.Column("acc_z")[5],
		s.Column("gyr_y")[5]); got != "1.0000 9.8000 -1.0000" {
		t.Errorf("got %s", got)
	}
}

func TestLabVIEWFramesAreReadByAProfile(t *testing.T) {
	var content []byte
	for i := range 10 {
		content = append(content, packed(binary.BigEndian, 16, []float64{float64(i) / 10, 5})...)
	}
	profile := crutchlab.Profile{Binary: "float64", Columns: []string{"time [s]", "force"}}
	for _, text := range []string{string(content), "0,5\n0.9,5\n"} {
		if rec := readText(t, "a.bin", text, profile); rec.DurationS() != 0.9 ||
			rec.Streams[0].Column("force")[1] != 5 {
			t.Errorf("got %v", rec.Streams)
		}
	}
}

func FuzzTDMS(f *testing.F) {
	for _, content := range tdmsFiles() {
		f.Add(content)
	}
	fuzzFiles(f, "walk.tdms")
}

func FuzzC3D(f *testing.F) {
	f.Add(c3dFile(binary.LittleEndian, 84))
	f.Add(c3dFile(binary.LittleEndian, 85))
	fuzzFiles(f, "walk.c3d")
}
