package files_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing"
	"crutchlab/storage/files"
)

var formats = []files.Format{files.CSV, files.LVM, files.XLSX}

// drawRecording draws one or two devices on their own clocks, with awkward numbers, names and facts.
func drawRecording(t *rapid.T) crutchlab.Recording {
	awkward := rapid.StringOfN(rapid.RuneFrom([]rune("ab1 ,;\t\n\"'\\=+@#é²2C")), 1, 12, -1)
	rec := crutchlab.Recording{Facts: crutchlab.Facts{"note": "a" + awkward.Draw(t, "note") + "z"}}
	value := rapid.OneOf(rapid.Float64Range(-1e3, 1e3), rapid.Float64(), rapid.Just(1.234), rapid.Just(math.NaN()))
	for _, site := range rapid.SampledFrom([][]string{{""}, {"left", "right"}}).Draw(t, "sites") {
		s := crutchlab.Stream{
			TimeS:   []float64{0},
			Profile: crutchlab.Profile{ForceDelayS: rapid.SampledFrom([]float64{0, 0.05}).Draw(t, "delay")},
		}
		for _, step := range rapid.SliceOfN(rapid.Float64Range(0.001, 0.1), 1, 30).Draw(t, "steps") {
			s.TimeS = append(s.TimeS, s.TimeS[len(s.TimeS)-1]+step)
		}
		rows := len(s.TimeS)
		s.Channels = []crutchlab.Channel{
			crutchlab.Channel{Name: "force", Unit: "V"}.At(site),
			crutchlab.Channel{Name: "acc_x", Unit: "g"}.At(site),
		}
		s.Columns = [][]float64{
			rapid.SliceOfN(rapid.Float64Range(0, 5), rows, rows).Draw(t, "force"),
			rapid.SliceOfN(value, rows, rows).Draw(t, "acc"),
		}
		if site == "" {
			name := rapid.SampledFrom([]string{
				"=1+1", `a,"b"`, "Voltage (Collected)", "Ángulo", `C:\09`,
				"-x",
			}).Draw(t, "name")
			s.Channels, s.Columns = append(s.Channels, crutchlab.Channel{Name: name}),
				append(s.Columns, slices.Clone(s.Columns[1]))
		}
		rec.Streams = append(rec.Streams, s)
	}
	for i, at := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Float64Range(0, rec.DurationS()), 0, 3).Draw(t,
		"marks"))) {
		rec.Marks = append(rec.Marks, crutchlab.Marker{Number: i + 1, TimeS: at, Source: crutchlab.MarkKey})
	}
	return rec
}

func TestExportedSamplesReadBackTheSame(t *testing.T) {
	dir := t.TempDir()
	for seed := range 45 {
		want, format := rapid.Custom(drawRecording).Example(seed), formats[seed%len(formats)]
		path := filepath.Join(dir, "walk."+string(format))
		fixture.Must(t, files.Export(t.Context(), path, want, files.ExportOptions{}))
		got, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{})
		fixture.Must(t, err)
		if !slices.Equal(got.Marks, want.Marks) || !reflect.DeepEqual(got.Facts, want.Facts) ||
			len(got.Streams) != len(want.Streams) || got.Warnings != nil {
			t.Fatalf("seed %d, %s: got %v %q %v, want %v %q", seed, format, got.Marks, got.Facts, got.Warnings,
				want.Marks, want.Facts)
		}
		for i, s := range want.Streams {
			back := got.Streams[i]
			for j, c := range s.Channels {
				if at := slices.Index(back.Channels, c); at < 0 || !sameNumbers(back.Columns[at], s.Columns[j]) ||
					!slices.Equal(back.TimeS, s.TimeS) || back.Profile.ForceDelayS != s.Profile.ForceDelayS {
					t.Fatalf("seed %d, %s: %q came back as %v, want %v", seed, format, c, back, s)
				}
			}
		}
	}
}

func TestAnExportAnalysesAsItsTrial(t *testing.T) {
	for _, two := range []bool{false, true} {
		rec, _ := sim.Generate(sim.Options{Seconds: 7, RateHz: 25, TimedM: 3, TwoCrutches: two})
		rec.Streams[0].Profile = crutchlab.Profile{Mounting: "-x,-y,+z", ForceDelayS: 0.04, Columns: []string{"spent"}}
		rec.Streams[0].Calibration.Force = &crutchlab.Curve{Points: [][2]float64{{0, -3}, {100, 120}}}
		want, err := processing.Analyze(t.Context(), rec, processing.Options{})
		fixture.Must(t, err)
		for i := range 2 * len(formats) {
			options := files.ExportOptions{Format: formats[i/2], Calibrated: i%2 == 1}
			path := filepath.Join(t.TempDir(), "walk")
			fixture.Must(t, files.Export(t.Context(), path, rec, options))
			back, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{})
			fixture.Must(t, err)
			got, err := processing.Analyze(t.Context(), back, processing.Options{})
			fixture.Must(t, err)
			if fmt.Sprint(got.Cycles, got.Indicators, got.Timing) != fmt.Sprint(want.Cycles, want.Indicators,
				want.Timing) || !got.Simulated || len(got.Cycles) == 0 {
				t.Errorf("%+v gives %v, want %v", options, got.Cycles, want.Cycles)
			}
		}
	}
}

func TestALoneStreamKeepsItsOwnClock(t *testing.T) {
	const text = "seq,time [ms],force [V],marker\n7,5000,0.5,0\n8,5020,,1\n"
	path := filepath.Join(t.TempDir(), "out.csv")
	fixture.Must(
		t,
		files.Export(t.Context(), path, readText(t, "in.csv", text, crutchlab.Profile{}), files.ExportOptions{}),
	)
	if got := contentOf(t, path); got != text {
		t.Errorf("got %q", got)
	}
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	fixture.Must(t, err)
	return string(text)
}

func TestLVMFollowsTheSpecification(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.lvm")
	started := time.Date(2024, 3, 5, 9, 30, 0, 0, time.Local)
	fixture.Must(t, files.Export(t.Context(), path, readText(t, "in.csv", cleanFile, crutchlab.Profile{}),
		files.ExportOptions{Started: started}))
	lines := strings.Split(contentOf(t, path), "\r\n")
	for number, want := range map[int]string{
		1: "LabVIEW Measurement\t", 4: "Separator\tTab", 10: "Date\t2024/03/05", 12: "***End_of_Header***\t",
		14: "Channels\t3\t\t\t",
		15: "Samples\t4\t4\t4\t", 18: "Y_Unit_Label\tN\tm/s2\tdeg/s\t", 21: "Delta_X\t0.02\t0.02\t0.02\t",
		23: "X_Value\tforce\tacc_x\tgyr_y\tComment", 24: "0\t12.5\t-0.671\t9.741",
	} {
		if lines[number-1] != want {
			t.Errorf("line %d is %q, want %q", number, lines[number-1], want)
		}
	}
}

func TestTypedTextStaysText(t *testing.T) {
	typed := []string{"=1+1", "+A1", "-2", "@SUM(A1)", " =1", "a,\"b\"\nc", "Müller"}
	sheet := crutchlab.Sheet{Name: "Trials", Columns: []string{"name", "value"}}
	for _, text := range typed {
		sheet.Rows = append(sheet.Rows, []crutchlab.Cell{{Text: text}, {Number: -1.5}})
	}
	dir := t.TempDir()
	fixture.Must(t, files.WriteSheet(t.Context(), filepath.Join(dir, "t.csv"), sheet))
	fixture.Must(t, files.WriteSheet(t.Context(), filepath.Join(dir, "t.xlsx"), sheet))
	records, err := csv.NewReader(strings.NewReader(contentOf(t, filepath.Join(dir, "t.csv")))).ReadAll()
	fixture.Must(t, err)
	book, err := excelize.OpenFile(filepath.Join(dir, "t.xlsx"))
	fixture.Must(t, err)
	defer func() { _ = book.Close() }()
	for i, text := range typed {
		want := text
		if i < 5 {
			want = "'" + text
		}
		value, _ := book.GetCellValue("Trials", fmt.Sprint("A", i+2))
		formula, _ := book.GetCellFormula("Trials", fmt.Sprint("A", i+2))
		if !slices.Equal(records[i+1], []string{want, "-1.5"}) || value != text || formula != "" {
			t.Errorf("%q became %q in CSV, and %q with formula %q in the workbook", text, records[i+1], value, formula)
		}
	}
	rec := readText(t, "in.csv", cleanFile, crutchlab.Profile{})
	rec.Facts["device"] = "tip,=1+1;\"x\n0,0,0,0"
	fixture.Must(t, files.Export(t.Context(), filepath.Join(dir, "s.csv"), rec, files.ExportOptions{}))
	if got, _, _ := strings.Cut(contentOf(t, filepath.Join(dir, "s.csv")),
		"\n"); got != `# device: tip\2C=1+1\3B"x\0A0,0,0,0` {
		t.Errorf("got %s", got)
	}
}

func TestAFailedExportLeavesTheEarlierFile(t *testing.T) {
	rec := readText(t, "in.csv", cleanFile, crutchlab.Profile{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, format := range append([]files.Format{"pdf"}, formats...) {
		path := fixture.File(t, "out", "earlier")
		err := files.Export(ctx, path, rec, files.ExportOptions{Format: format})
		if left, _ := os.ReadDir(filepath.Dir(path)); err == nil || len(left) != 1 || contentOf(t, path) != "earlier" {
			t.Errorf("%s: %v, leaving %v", format, err, left)
		}
	}
}
