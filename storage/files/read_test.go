package files_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/wire"
	"crutchlab/storage/files"
)

func readText(t *testing.T, name, content string, profile crutchlab.Profile) crutchlab.Recording {
	t.Helper()
	rec, err := files.ReadRecording(t.Context(), fixture.File(t, name, content), profile)
	fixture.Must(t, err)
	return rec
}

func sameNumbers(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func warningCodes(rec crutchlab.Recording) string {
	var codes []string
	for _, w := range rec.Warnings {
		codes = append(codes, w.Code)
	}
	return strings.Join(codes, " ")
}

const (
	cleanFact   = "# weight_kg: 77.8\n"
	cleanHeader = "time [s],force [N],acc_x [m/s2],gyr_y [deg/s]\n"
	cleanRows   = "0.00,12.5,-0.671,9.741\n0.02,1250.5,0.5,-1\n0.04,13,-0.25,2.125\n0.06,14,1,3\n"
	cleanFile   = cleanFact + cleanHeader + cleanRows
)

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func withTimes(header string, times ...string) string {
	lines := strings.Split(strings.TrimSpace(cleanRows), "\n")
	for i := range lines {
		lines[i] = times[i] + lines[i][len("0.00"):]
	}
	return cleanFact + strings.Replace(cleanHeader, "time [s]", header, 1) + strings.Join(lines, "\n")
}

func messyFiles() map[string]string {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanFile) }
	header := func(text string) string { return cleanFact + text + "\n" + cleanRows }
	sealed := wire.AppendPreamble(nil, crutchlab.Facts{"weight_kg": "77.8"},
		crutchlab.Profile{}.Channels(strings.Split(cleanHeader, ",")))
	for _, row := range [][]float64{
		{0, 12.5, -0.671, 9.741},
		{0.02, 1250.5, 0.5, -1},
		{0.04, 13, -0.25, 2.125},
		{0.06, 14, 1, 3},
	} {
		sealed = wire.AppendRow(sealed, row)
	}
	return map[string]string{
		"byte-order mark": "\ufeff" + cleanFile,
		"UTF-16": encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
			swap(",", "\t", "\n", "\r\n")),
		"UTF-16 big, bare": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanFile),
		"Windows-1252":     encoded(charmap.Windows1252, swap("m/s2", "m/s²", "deg/s", "°/s")),
		"CR":               swap("\n", "\r"),
		"no last line end": strings.TrimSpace(cleanFile),
		"decimal commas":   swap(",", ";", ".", ","),
		"quoted commas": cleanFact + cleanHeader +
			strings.ReplaceAll(regexp.MustCompile(`[^,\n]+`).ReplaceAllString(cleanRows, `"$0"`), ".", ","),
		"all quoted":        regexp.MustCompile(`[^,\n]+`).ReplaceAllString(cleanFile, `"$0"`),
		"quoted lines":      regexp.MustCompile(`[^\n]+`).ReplaceAllString(cleanFile, `"$0"`),
		"spaces":            swap(",", "   "),
		"bars":              swap(",", " | "),
		"thousands":         swap("1250.5", `"1,250.5"`),
		"thousands, German": swap("1250.5", "1.250,5", ",", ";", ".", ","),
		"thousands, French": swap("1250.5", "1\u00a0250,5", ",", ";", ".", ","),
		"typography":        swap("-", "−", "13", "１３"),
		"exponents":         swap("12.5", "1.25E+01", "0.02", "2e-2"),
		"titles": "sep=,\nWalk of the 3rd,,,\n,,,\nExported,2024-01-05,12:00\nTime,12:00:00\nRate,50\n\n" +
			swap("77.8", "77.8,,,"),
		"fact with a unit":  swap("77.8", "77.8 KG  # in shoes"),
		"fact with =":       swap(": 77.8", " = 77.8"),
		"fact in two cells": swap(": 77.8", ":,77.8,,"),
		"fact as a title":   swap("# weight_kg: 77.8", "Weight_kg,77.8,kg"),
		"code fence":        "```csv\n" + cleanFile + "```\n",
		"empty rows":        swap("\n", "\n,,,\n  \n"),
		"empty columns":     cleanFact + regexp.MustCompile(`[^\n]+`).ReplaceAllString(cleanHeader+cleanRows, `,$0,`),
		"words": cleanFact +
			regexp.MustCompile(`[^\n]+`).ReplaceAllString(cleanHeader+cleanRows, "$0,\"a; \"\"b\"\",\nc\""),
		"repeated header":    swap("0.04", cleanHeader+"# paused\n0.04"),
		"commented header":   header("# " + cleanHeader),
		"capitals":           strings.ToUpper(cleanFile),
		"spellings":          header("Timestamp(s),Load,AccX,gyro_y (dps)"),
		"more spellings":     header("Sample time (s),LoadCell,X Acceleration [m/s**2],imu_gyr_y (Â°/s)"),
		"units in the names": header("time_s,Force / N,acc x m/s^2,Gyroscope Y in deg/s"),
		"wide brackets":      header("time（s）,force［N］,acc_x（m/s2）,gyr_y（°/s）"),
		"units row":          header("time,force,acc_x,gyr_y\ns,N,m/s²,°/s"),
		"groups":             header("Clock,Tip,Acc (m/s2),Gyro (deg/s)\ntime,force,X,Y"),
		"checksums":          string(sealed),
		"milliseconds":       withTimes("Timestamp(ms)", "5000", "5020", "5040", "5060"),
		"Unix time":          withTimes("time", "1700000000.01", "1700000000.03", "1700000000.05", "1700000000.07"),
		"16-bit wrap":        withTimes("millis", "65500", "65520", "4", "24"),
		"32-bit wrap":        withTimes("time_us", "4294947296", "0", "20000", "40000"),
		"clock at midnight":  withTimes("Time", "23:59:59.96", "23:59:59.98", "00:00:00", "0:00:00.020"),
		"stopwatch":          withTimes("time [ms]", "59:59.96", "59:59.98", "00:00.00", "00:00.02"),
		"ISO stamps": withTimes("Stamp", "2024-03-31T01:59:59.98+01:00", "2024-03-31T03:00:00+02:00",
			"2024-03-31 01:00:00.02Z", "2024-03-31T06:30:00.04+0530"),
		"unclear dates": withTimes("time", "01/02/2024 11:59:59.96 PM", "01/02/2024 11:59:59.98 PM",
			"01/03/2024 12:00:00 AM", "01/03/2024 12:00:00.02 AM"),
		"counter": "# rate_hz: 50\n" + withTimes("seq", "254", "255", "0", "1"),
	}
}

func TestMessyFilesReadAsTheCleanOne(t *testing.T) {
	want := readText(t, "clean.csv", cleanFile, crutchlab.Profile{}).Streams[0]
	if !slices.Equal(want.Column("force"), []float64{12.5, 1250.5, 13, 14}) ||
		!slices.Equal(want.TimeS, []float64{0, 0.02, 0.04, 0.06}) {
		t.Fatalf("the clean file reads as %v", want)
	}
	for name, content := range messyFiles() {
		t.Run(name, func(t *testing.T) {
			rec := readText(t, "walk.csv", content, crutchlab.Profile{})
			got := rec.Streams[0]
			if weight, _ := rec.Facts.Number(crutchlab.FactWeight); weight != 77.8 || len(rec.Warnings) > 0 ||
				got.Lost != 0 {
				t.Errorf("facts %v, warnings %v, %d lost", rec.Facts, rec.Warnings, got.Lost)
			}
			if !slices.Equal(got.TimeS, want.TimeS) || !slices.Equal(got.Channels[1:], want.Channels[1:]) ||
				!slices.EqualFunc(got.Columns[1:], want.Columns[1:], sameNumbers) {
				t.Errorf("got %v at %v", got.Table, got.TimeS)
			}
		})
	}
}

func steadyRows(n int) string {
	var rows strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, "%.2f,%.3f\n", float64(i)/100, float64(i%7))
	}
	return rows.String()
}

func steppedRows(n, step int) string {
	var rows strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, "%d,%d\n", i*step, i%7)
	}
	return rows.String()
}

func TestBadFilesNameTheLineAndTheRemedy(t *testing.T) {
	const header = "time,force\n"
	for name, test := range map[string]struct{ content, want string }{
		"empty":           {"", "walk.csv: it is empty;"},
		"header only":     {header, "no rows of numbers"},
		"prose":           {"Dear colleague,\nthe walk went well.\n", "no rows of numbers"},
		"picture":         {"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01\x02\x03", "neither text nor"},
		"old workbook":    {"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"},
		"broken workbook": {"PK\x03\x04 and no more", "is damaged"},
		"word": {
			header + "0,1\n0.1,abc\n0.2,3\n", `walk.csv, line 3: "abc" in column "force" is not a number;`,
		},
		"word last":  {header + "0,1\n0.1,abc\n", `line 3: "abc"`},
		"word first": {header + "0,abc\n0.1,2\n0.2,3\n0.3,4\n", `line 2: "abc"`},
		"word late":  {header + steadyRows(500) + "5,1x\n5.01,2\n", `line 502: "1x"`},
		"word after a comment": {
			header + steadyRows(5000) + "# x\n\n50.00,1\n50.01,1\n20,1\n", "line 5006: the time goes back",
		},
		"short row":      {header + "0,1\n0.1\n0.2,3\n", "line 3: the row has 1 cells where 2 are expected"},
		"all rows short": {"time,force,acc_x\n" + steadyRows(9), "line 2: the row has 2 cells where 3"},
		"commas twice": {
			header + "0,0,1,5\n0,1,2,5\n",
			"line 2: the row has 4 cells where 2 are expected; if its numbers have decimal commas",
		},
		"open quote":   {header + "0,\"1\n0.1,2\n0.2,3\n", "line 2: a quote is opened"},
		"bad checksum": {header + "0,1\n0.1,2*FFFF\n0.2,3\n", `line 3: "2*FFFF"`},
		"1,234": {
			"time;force\n0;1,234\n1;2,345\n",
			`line 2: "1,234" in column "force" could have a decimal mark or a thousands separator;`,
		},
		"day or month": {
			header + "01/02/2024 10:00:00,1\n03/04/2024 10:00:00,2\n03/04/2024 10:00:01,2\n",
			"line 3: \"03/04/2024 10:00:00\"",
		},
		"two forces":    {"time,force,force\n0,1,2\n0.1,1,2\n", `"force" and "force #2" are both force`},
		"no time":       {"force\n1\n2\n", "no time column and no rate"},
		"no rate":       {"# rate_hz: 0\nforce\n1\n2\n", "rate_hz is 0"},
		"5 Hz or 5 kHz": {"timestamp,force\n" + steppedRows(20, 200), `name it "time [ms]"`},
		"1 Hz or 1 kHz": {"time,force\n" + steppedRows(700, 1), "could be read in several ways"},
		"time unit":     {"time [fortnight],force\n0,1\n1,2\n", `unit "fortnight" is unknown`},
		"stuck time":    {header + "5,1\n5,2\n5,3\n", "too coarse"},
		"counter restart": {
			"# rate_hz: 10\nseq,force\n898,1\n899,1\n900,1\n0,1\n1,1\n", "line 6: the time goes back",
		},
		"restart": {header + steadyRows(300) + steadyRows(9), "line 302: the time goes back by 2.99 s"},
		"jump":    {header + steadyRows(50) + "1e9,1\n", "line 52: the time jumps by 1e+09 s"},
		"days":    {header + "0.4000001,1\n0.4000002,1\n0.4000003,1\n", "time [d]"},
		"wide": {
			strings.Repeat("1,", 2000) + "1\n", "line 1: the row has 2001 columns and the limit is 1024",
		},
		"endless line": {header + strings.Repeat("1", 2<<20), "line 2: the line is over 1 MB"},
		"lost profile": {
			"# crutchlab_streams: [{\n" + header + "0,1\n", "mounting and calibration, is damaged",
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := files.ReadRecording(t.Context(), fixture.File(t, "walk.csv", test.content), crutchlab.Profile{})
			if err == nil || !strings.Contains(err.Error(), test.want) || !strings.Contains(err.Error(), "walk.csv") ||
				!strings.Contains(err.Error(), "; ") || strings.Contains(err.Error(), "\n") {
				t.Errorf("got %v, want one sentence with %q", err, test.want)
			}
		})
	}
}

func TestFlawsThatLeaveGoodRows(t *testing.T) {
	const header = "time,force\n"
	good := header + steadyRows(30)
	for name, test := range map[string]struct {
		content    string
		profile    crutchlab.Profile
		rows, lost int
		warnings   string
	}{
		"cut between cells":  {content: good + "0.3", rows: 30, warnings: "torn_end"},
		"cut at a separator": {content: good + "0.30,", rows: 30, warnings: "torn_end"},
		"cut in a number":    {content: good + "0.30,2.1", rows: 30, warnings: "torn_end"},
		"cut in a quote":     {content: good + `0.30,"2`, rows: 30, warnings: "torn_end"},
		"zeros of a crash": {
			content: good + "0.3" + strings.Repeat("\x00", 999), rows: 30, warnings: "torn_end",
		},
		"totals": {content: good + "Total,85\n", rows: 30, warnings: "torn_end"},
		"torn start": {
			content: "5\n" + steadyRows(30),
			profile: crutchlab.Profile{Columns: []string{"time", "force"}}, rows: 30, warnings: "bad_rows",
		},
		"skipped row": {
			content: good + "0.30,x\n0.31,1\n",
			profile: crutchlab.Profile{SkipBadRows: true}, rows: 31, lost: 1, warnings: "bad_rows",
		},
		"no time in a row":           {content: good + "#N/A,1\n0.31,1\n", rows: 31, lost: 1, warnings: "bad_rows"},
		"weight in pounds":           {content: "# weight_kg: 170 lb\n" + good, rows: 30, warnings: "bad_fact"},
		"a weight without its point": {content: "# weight_kg: 778\n" + good, rows: 30, warnings: "bad_fact"},
		"a height in centimetres":    {content: "# imu_height_m: 12\n" + good, rows: 30, warnings: "bad_fact"},
		"empty cells":                {content: good + "0.30,\n0.31,n/a\n", rows: 32},
		"infinity":                   {content: good + "0.30,Inf\n", rows: 31, warnings: "bad_cells"},
		"late row":                   {content: good + "0.31,1\n0.30,1\n", rows: 32, warnings: "reordered"},
		"newest first":               {content: header + "0.2,1\n0.1,2\n0,3\n", rows: 3},
		"gap":                        {content: good + "0.35,1\n", rows: 31, lost: 5},
		"burst": {
			content: good + "0.32,1\n0.32,1\n0.32,1\n0.33,1\n", rows: 34, warnings: "repeated_time",
		},
		"loss at a wrap": {
			content: "# rate_hz: 10\nseq,force\n65533,1\n65534,1\n1,1\n2,1\n", rows: 4, lost: 2,
		},
		"counter reset":  {content: "time,seq,force\n0,700,1\n0.1,701,1\n0.2,0,1\n0.3,1,1\n", rows: 4},
		"marks left off": {content: "time,force,marker\n0,1\n0.1,1,1\n0.2,1\n", rows: 3},
		"stray word": {
			content: "time,force,battery\n0,1,4\n0.1,1,low\n0.2,1,4\n0.3,1,4\n", rows: 4, warnings: "bad_cells",
		},
		"stray word first": {
			content: "time,force,battery\n0,1,low\n0.1,1,4\n0.2,1,4\n", rows: 3, warnings: "bad_cells",
		},
		"dates as days": {
			content: header + "45000.0000010,1\n45000.0000020,1\n", rows: 2, warnings: "assumed_time",
		},
		"whole seconds": {content: "# rate_hz: 5\n" + header + strings.Repeat("10:00:00,1\n", 5) +
			strings.Repeat("10:00:01,1\n", 5), rows: 10, warnings: "assumed_time"},
		"dashes as units": {content: header + "-,-\n" + steadyRows(3), rows: 3},
		"Unix ms": {
			content: "timestamp,force\n1700000000000,1\n1700000000010,1\n", rows: 2, warnings: "assumed_time",
		},
		"decimal mark given": {
			content: "time;force\n0;1,234\n1;2,345\n", profile: crutchlab.Profile{DecimalMark: ","}, rows: 2,
		},
	} {
		t.Run(name, func(t *testing.T) {
			rec := readText(t, "walk.csv", test.content, test.profile)
			s := rec.Streams[0]
			if s.Rows() != test.rows || s.Lost != test.lost || warningCodes(rec) != test.warnings ||
				!slices.IsSorted(s.TimeS) || s.TimeS[0] != 0 {
				t.Errorf("%d rows, %d lost, %v, times %v", s.Rows(), s.Lost, rec.Warnings, s.TimeS)
			}
		})
	}
}

func TestMarksAreWhereTheMarkerChanges(t *testing.T) {
	want := []crutchlab.Marker{
		{Number: 1, TimeS: 0.1, Source: crutchlab.MarkDevice},
		{Number: 2, TimeS: 0.3, Source: crutchlab.MarkDevice},
	}
	for _, column := range [][]any{
		{0, 1, 0, 2, 0},
		{0, 1, 1, 2, 2},
		{"", 1, "", 2, ""},
		{"", "start", "", "stop", ""},
	} {
		content := fmt.Sprintf("time,force,marker\n0,5,%v\n0.1,5,%v\n0.2,5,%v\n0.3,5,%v\n0.4,5,%v\n", column...)
		if got := readText(t, "walk.csv", content, crutchlab.Profile{}).Marks; !slices.Equal(got, want) {
			t.Errorf("%v gives %v", column, got)
		}
	}
}

func TestTablesNeedNoTime(t *testing.T) {
	file, err := files.ReadTable(t.Context(), fixture.File(t, "poses.csv", "part,acc_x\nup,1\ndown,-1\n"),
		crutchlab.Profile{})
	fixture.Must(t, err)
	if len(file.Channels) != 1 || !slices.Equal(file.Column("acc_x"), []float64{1, -1}) {
		t.Errorf("got %+v", file)
	}
	profile := crutchlab.Profile{Rename: map[string]string{"column 2": "force [V]"}}
	file, err = files.ReadTable(t.Context(), fixture.File(t, "bare.tsv", "1\t2\t3\n4\t5\t6\n"), profile)
	fixture.Must(t, err)
	if fmt.Sprint(file.Table) != "{[column 1 force [V] column 3] [[1 4] [2 5] [3 6]]}" {
		t.Errorf("got %v", file.Table)
	}
}

func TestLabVIEWForms(t *testing.T) {
	start := func(mode string) string {
		return "LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t" + mode +
			"\nDescription\tWalk\\0A# weight_kg: 77\\2C8\n***End_of_Header***\t\n\t\n"
	}
	segment := func(clock, names, rows string) string {
		return "Channels\t1\t\nDate\t2020/01/02\t\nTime\t" + clock +
			"\t\nY_Unit_Label\tVolts\t\nX0\t0,0E+0\t\nDelta_X\t0,500000\t\n" +
			"***End_of_Header***\t\t\n" + names + "\tComment\n" + rows + "\n"
	}
	const special = "***Start_Special***\nBinary_Data\n1\t2\n***End_Special***\n"
	for name, test := range map[string]struct{ content, want, warnings string }{
		"no x": {
			start("No") + special + segment("10:00:00", "X_Value\tForce", "\t1,5\ta 5\n\t2.5\n"),
			"[0 0.5] [1.5 2.5]", "",
		},
		"stamped segments": {start("One") + segment("10:00:00,25", "X_Value\tForce", "0\t1\n0.5\t2\n") + start("One") +
			segment("10:00:03,25", "X_Value\tForce", "0\t3\n0.5\t4\n"), "[0 0.5 3 3.5] [1 2 3 4]", ""},
		"restarting x": {
			start("One") + segment("10:00:00", "X_Value\tForce", "0\t1\n0.5\t2\n0\t3\n0.5\t4\n"),
			"[0 0.5 1 1.5] [1 2 3 4]", "time_restarts",
		},
		"own time": {
			start("One") + segment("10:00:00", "X_Value\tForce\tTime (ms)", "0\t1\t100\n1\t2\t120\n"),
			"[0 0.02] [1 2]", "",
		},
		"two rates": {start("Multi") + segment("10:00:00", "X_Value\tForce\tX_Value\tacc_x",
			"0\t1\t0\t7\n1\t2\t0.5\t8\n\t\t1\t9\n"), "[0 0.5 1] [1 NaN 2]", ""},
		"torn row": {
			start("One") + segment("10:00:00", "X_Value\tForce", "0\t1\n0.5\t2") + "1.", "[0 0.5] [1 2]", "torn_end",
		},
		"torn segments": {
			start("One") + segment("10:00:00", "X_Value\tForce", "0\t1\n0.5\t2\n") + "Channels\t1\nSam",
			"[0 0.5] [1 2]", "torn_end",
		},
	} {
		t.Run(name, func(t *testing.T) {
			rec := readText(t, "walk.lvm", test.content, crutchlab.Profile{})
			s := rec.Streams[0]
			if got := fmt.Sprint(s.TimeS, s.Column("force")); got != test.want || warningCodes(rec) != test.warnings ||
				!slices.Contains(s.Channels, crutchlab.Channel{Name: "force", Unit: "V"}) ||
				rec.Facts[crutchlab.FactWeight] != "77,8" {
				t.Errorf("got %s, %v, %v, %v", got, s.Channels, rec.Facts, rec.Warnings)
			}
		})
	}
}

func TestReadingCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := files.ReadTable(ctx, fixture.File(t, "walk.csv", steadyRows(10_000)),
		crutchlab.Profile{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
