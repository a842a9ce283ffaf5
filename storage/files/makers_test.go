package files_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/storage/files"
)

const walkRows = 400

// theWalk is eight seconds at 50 Hz, in default units.
var theWalk = sync.OnceValue(func() crutchlab.Stream {
	rec, _ := sim.Generate(sim.Options{Seconds: walkRows / 50, RateHz: 50, Seed: 1})
	return rec.Streams[0].Calibrated()
})

var placeholder = regexp.MustCompile(`\{[^{}"]+\}`)

// dressed writes the walk's rows by a pattern, in which {acc g} is three cells with commas between them.
func dressed(pattern string) string { return dressedRows(pattern, walkRows) }

func dressedRows(pattern string, rows int) string {
	s, between, fields := theWalk(), placeholder.Split(pattern, -1), placeholder.FindAllString(pattern, -1)
	vectors := map[string][][]float64{"acc": s.Vector("acc"), "gyr": s.Vector("gyr")}
	scales := map[string]float64{
		"": 1, "g": 1 / crutchlab.StandardGravity, "mg": 1000 / crutchlab.StandardGravity,
		"deg": 180 / math.Pi,
	}
	var text strings.Builder
	for row := range rows {
		ms := 20 * row
		vector := func(sensor string, scale, offset float64, order ...int) string {
			var cells []string
			for _, axis := range order {
				cells = append(cells, fmt.Sprintf("%.6f", vectors[sensor][axis][row]*scale-offset*float64(axis/2)))
			}
			return strings.Join(cells, ",")
		}
		clocks := map[string]string{
			"n": fmt.Sprint(row), "s": fmt.Sprintf("%.3f", float64(ms)/1e3),
			"late": fmt.Sprintf("%.3f", float64(ms+3)/1e3),
			"ms":   fmt.Sprint(1500 + ms), "100us": fmt.Sprint(9 + 10*ms), "us": fmt.Sprint(7 + 1000*ms),
			"ns": fmt.Sprint(300_000_000_000_000 + 1_000_000*ms), "unix": fmt.Sprint(1_700_000_000_000 + ms),
			"second": fmt.Sprintf("%02d", ms/1000), "millis": fmt.Sprintf("%03d", ms%1000),
			"short": fmt.Sprint(ms % 1000),
			"burst": fmt.Sprintf("%06.3f", float64(ms/33*33)/1e3),
		}
		fill := func(field string) string {
			name, unit, _ := strings.Cut(strings.Trim(field, "{}"), " ")
			switch name {
			case "acc", "gyr":
				return vector(name, scales[unit], 0, 0, 1, 2)
			case "zyx":
				return vector(unit, 1, 0, 2, 1, 0)
			case "linear":
				return vector("acc", 1, 9.8, 0, 1, 2)
			case "dv":
				return vector("acc", 0.02, 0, 0, 1, 2)
			case "dq":
				return "1," + vector("gyr", 0.01, 0, 0, 1, 2)
			case "one":
				return fmt.Sprintf("%.6f", s.Column(unit)[row])
			}
			return clocks[name]
		}
		for i, field := range fields {
			text.WriteString(between[i] + fill(field))
		}
		text.WriteString(between[len(fields)] + "\n")
	}
	return text.String()
}

// expectTheWalk checks a recording's rate, and its IMU in default units.
func expectTheWalk(t *testing.T, rec crutchlab.Recording, tolerance float64) {
	t.Helper()
	got, ok := rec.Site("")
	if !ok || got.Rows() != walkRows || math.Abs(got.TimeS[walkRows-1]-got.TimeS[0]-7.98) > 0.01 || got.Lost != 0 {
		t.Fatalf("%d rows of %v over %g s, %d lost; %v", got.Rows(), got.Channels, rec.DurationS(), got.Lost,
			rec.Warnings)
	}
	got = got.Calibrated()
	for _, name := range append(crutchlab.Axes(crutchlab.Acc), crutchlab.Axes(crutchlab.Gyr)...) {
		column, squares := got.Column(name), 0.0
		if column == nil {
			t.Fatalf("there is no %s in %v", name, got.Channels)
		}
		for row, value := range column[:walkRows-1] {
			squares += math.Pow(value-theWalk().Column(name)[row], 2)
		}
		if rms := math.Sqrt(squares / walkRows); !(rms < tolerance) {
			t.Errorf("%s is off by %g", got.Channels[got.Index(name)], rms)
		}
	}
}

type layout struct{ head, row, warnings string }

const imuNames = "acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z\n"

var tables = map[string]layout{
	"DOT app": {
		"sep=,\nDeviceTag:,A\nOutputRate:,50Hz\n\nPacketCounter,SampleTimeFine," + imuNames,
		"{n},{us},{acc},{gyr deg}", "",
	},
	"DOT without titles": {"SampleTimeFine," + imuNames, "{us},{acc},{gyr deg}", "assumed_time assumed_unit"},
	"DOT SDK":            {"SampleTimeFine," + imuNames, "{100us},{acc},{gyr deg}", "assumed_unit"},
	"increments": {
		"time [s],dq_W,dq_X,dq_Y,dq_Z,dv[1],dv[2],dv[3]\n", "{s},{dq},{dv}", "assumed_channels assumed_channels",
	},
	"Physics Toolbox": {"time,gFx,gFy,gFz,ax,ay,az,wx,wy,wz,\n", "{s},{acc g},{linear},{gyr},", ""},
	"WitMotion": {
		"time,DeviceName,AccX(g),AccY(g),AccZ(g),AsX(°/s),AsY(°/s),AsZ(°/s)\n",
		"2026-03-02T10:00:{second}.{millis},WT9(0a:11:22:33:44:55),{acc g},{gyr deg}", "",
	},
	"Shimmer": {
		"S_Timestamp_CAL,S_Accel_LN_X,S_Accel_LN_Y,S_Accel_LN_Z,S_Accel_WR_X,S_Accel_WR_Y,S_Accel_WR_Z," +
			"S_Gyro_X,S_Gyro_Y,S_Gyro_Z\nms" + strings.Repeat(",m/(s^2)", 6) + strings.Repeat(",deg/s", 3) + "\n",
		"{unix},{acc mg},{acc},{gyr deg}", "",
	},
	"APDM": {
		"Format=7,,,,,,\nTime,Accelerometer,,,Gyroscope,,\n,X,Y,Z,X,Y,Z\n", "{unix}000,{acc},{gyr}", "assumed_time",
	},
	"APDM with titles": {
		"Time,Accelerometer,,,Gyroscope,,\nWalk 1,,,,,,\n,X,Y,Z,X,Y,Z\n", "{unix}000,{acc},{gyr}", "assumed_time",
	},
	"Delsys": {
		"X [s],T 1: Acc 1.X [g],T 1: Acc 1.Y [g],T 1: Acc 1.Z [g],X [s],T 1: Gyro 1.X [deg/sec],T 1: Gyro 1.Y " +
			"[deg/sec]," +
			"T 1: Gyro 1.Z [deg/sec]\n,50 Hz,50 Hz,50 Hz,,50 Hz,50 Hz,50 Hz\n",
		"{s},{acc g},{s},{gyr deg}", "",
	},
	"OpenLog Artemis": {
		"rtcDate,rtcTime,aX,aY,aZ,gX,gY,gZ,\n", "03/02/2026,10:00:{second}.{millis},{acc mg},{gyr deg},", "",
	},
	"ROS": {
		"stamp,angular_velocity.x,angular_velocity.y,angular_velocity.z,imu.linear_acceleration.x," +
			"imu.linear_acceleration.y,imu.linear_acceleration.z\n", "{ns},{gyr},{acc}", "assumed_time",
	},
	"gravity apart": {
		"time,userAccelX,userAccelY,userAccelZ,gravityX,gravityY,gravityZ,gx,gy,gz\n", "{s},{linear},0,0,9.8,{gyr}",
		"assumed_channels",
	},
	"bare mg and degrees": {"time," + imuNames, "{ms},{acc mg},{gyr deg}", "assumed_time assumed_unit assumed_unit"},
	"a rate in the title": {"Sampling frequency (Hz): 50\n" + imuNames, "{acc},{gyr}", ""},
	"two colons":          {"RX Date/Time," + imuNames, "2026/03/02 10:00:{second}::{millis},{acc},{gyr}", ""},
	"unpadded stamps":     {"time," + imuNames, "9:5:{second}.{short},{acc},{gyr}", ""},
}

var logs = map[string]layout{
	"names with commas, rows with spaces": {
		"Time (s),Acc X (m/s/s),Acc Y (m/s/s),Acc Z (m/s/s),gx,gy,gz\n",
		"{s} {one acc_x} {one acc_y} {one acc_z} {one gyr_x} {one gyr_y} {one gyr_z}", "",
	},
	"names with tabs, rows with spaces": {
		"Time (s)\tAcc X (m/s/s)\tAcc Y (m/s/s)\tAcc Z (m/s/s)\tgx\tgy\tgz\n",
		"{s} {one acc_x} {one acc_y} {one acc_z} {one gyr_x} {one gyr_y} {one gyr_z}", "",
	},
	"labels": {
		"Booting\n", "millis:{ms},ax:{one acc_x},ay:{one acc_y},az:{one acc_z},gx:{one gyr_x},gy:{one " +
			"gyr_y},gz:{one gyr_z}",
		"",
	},
	"JSON": {
		"", `{"t":{s},"ax":{one acc_x},"ay":{one acc_y},"az":{one acc_z},"gx":{one gyr_x},"gy":{one ` +
			`gyr_y},"gz":{one gyr_z}}`, "",
	},
	"a monitor's stamps":    {"10:00:00.000 -> millis," + imuNames, "10:00:{burst} -> {ms},{acc},{gyr}", ""},
	"only a monitor's time": {"10:00:00.000 -> " + imuNames, "10:00:{burst} -> {acc},{gyr}", "assumed_time"},
}

func withDecimalCommas(text string) string {
	out := []byte(strings.ReplaceAll(text, ",", ";"))
	for i := 1; i+1 < len(out); i++ {
		if out[i] == '.' && '0' <= min(out[i-1], out[i+1]) && max(out[i-1], out[i+1]) <= '9' {
			out[i] = ','
		}
	}
	return string(out)
}

// savings are the ways in which any text may be saved; those of tables change the separator too.
func savings(table bool) map[string]func(string) string {
	all := map[string]func(string) string{
		"as it is": func(s string) string { return s },
		"capitals": strings.ToUpper,
		"small":    strings.ToLower,
		"CR":       strings.NewReplacer("\n", "\r").Replace,
		"UTF-16": func(s string) string {
			return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(s, "\n", "\r\n"))
		},
		"gzip": gzipped,
	}
	if table {
		all["tabs"] = strings.NewReplacer(",", "\t").Replace
		all["decimal commas"] = withDecimalCommas
	}
	return all
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // the level is valid
	_, _ = w.Write([]byte(text))                         // a buffer takes all
	_ = w.Close()
	return packed.String()
}

func TestMakersFilesReadAsTheWalkHoweverTheyAreSaved(t *testing.T) {
	for i, group := range []map[string]layout{tables, logs} {
		for name, l := range group {
			text := l.head + dressed(l.row)
			for saving, save := range savings(i == 0) {
				// These are undone before a layout is looked at, so one table and one log show it. So do small
				// letters, since capitals try each layout's case.
				general := slices.Contains([]string{"CR", "UTF-16", "gzip", "small"}, saving)
				if general && name != "DOT app" && name != "labels" {
					continue
				}
				t.Run(name+"/"+saving, func(t *testing.T) {
					rec := readText(t, "walk.txt", save(text), crutchlab.Profile{})
					expectTheWalk(t, rec, 1e-3)
					if got := warningCodes(rec); got != l.warnings {
						t.Errorf("got warnings %v, want %q", rec.Warnings, l.warnings)
					}
				})
			}
		}
	}
}

func TestAMessageAmidTheRowsIsPassedOver(t *testing.T) {
	text := "time," + imuNames + dressed("{s},{acc},{gyr}")
	rec := readText(t, "walk.csv", strings.Replace(text, "\n4.000,", "\nFIFO overflow!\nBattery,87\n4.000,", 1),
		crutchlab.Profile{})
	expectTheWalk(t, rec, 1e-5)
	if len(rec.Warnings) != 1 || !strings.Contains(rec.Warnings[0].Message, "2, the first at line 202") {
		t.Errorf("got %v", rec.Warnings)
	}
}

func TestSensorsThatTakeTurnsStayRawAndAreAlignedForAnalysis(t *testing.T) {
	rec := readText(t, "walk.csv", "time,"+imuNames+dressed("{s},{acc},,,\n{late},,,,{gyr}"), crutchlab.Profile{})
	expectTheWalk(t, rec, 0.5)
	site, _ := rec.Site("")
	acc := theWalk().Column("acc_x")
	if want := acc[100] + 0.15*(acc[101]-acc[100]); rec.Samples() != 2*walkRows ||
		math.Abs(site.Column("acc_x")[100]-want) > 1e-5 {
		t.Errorf("%d samples; got %g, want %g", rec.Samples(), site.Column("acc_x")[100], want)
	}
}

func folderWith(t *testing.T, contents map[string]string) (dir, zipped string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "P1_2")
	for name, content := range contents {
		fixture.Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		fixture.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	fixture.Must(t, errors.Join(archive.AddFS(os.DirFS(filepath.Dir(dir))), archive.Close()))
	return dir, fixture.File(t, "walk.zip", packed.String())
}

func TestAFileToEachSensorIsOneRecording(t *testing.T) {
	const logger, metaWear = "time,seconds_elapsed,z,y,x\n",
		"epoch (ms),elapsed (s),x-axis (%[1]s),y-axis (%[1]s),z-axis (%[1]s)\n"
	for name, contents := range map[string]map[string]string{
		"phyphox": {
			"Accelerometer.csv": "Time (s),Acceleration x (m/s^2),Acceleration y (m/s^2),Acceleration z (m/s^2)\n" +
				dressed("{s},{acc}"),
			"Gyroscope.csv": "Time (s),Gyroscope x (rad/s),Gyroscope y (rad/s),Gyroscope z (rad/s)\n" +
				dressed("{s},{gyr}"),
			"meta/time.csv": "event,time\nSTART,0\n",
		},
		"Sensor Logger": {
			"Accelerometer.csv":         "time,x,y,z\n" + dressed("{unix}000000,{linear}"),
			"TotalAcceleration.csv":     logger + dressed("{unix}000000,{s},{zyx acc}"),
			"Gyroscope.csv":             logger + dressed("{unix}000000,{s},{zyx gyr}"),
			"GyroscopeUncalibrated.csv": logger + dressed("{unix}000000,{s},{zyx acc}"),
			"Annotation.csv":            "",
		},
		"MetaWear": {
			"W_Accelerometer_50Hz.csv": fmt.Sprintf(metaWear, "g") + dressed("{unix},{s},{acc g}"),
			"W_Gyroscope_50Hz.csv":     fmt.Sprintf(metaWear, "deg/s") + dressed("{unix},{late},{gyr deg}"),
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir, zipped := folderWith(t, contents)
			for _, path := range []string{dir, zipped} {
				rec, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{})
				fixture.Must(t, err)
				expectTheWalk(t, rec, 1e-3)
			}
			found, err := files.ListFolder(t.Context(), filepath.Dir(dir), "{patient}_{trial}")
			if err != nil || len(found) != 1 ||
				found[0] != (files.FolderFile{Path: dir, Patient: "P1", Number: 2, Fits: true}) {
				t.Errorf("a study lists it as %v, %v", found, err)
			}
		})
	}
}

func TestJoinedFilesKeepTheirSidesSignsAndFaults(t *testing.T) {
	force := "time,force\n" + steadyRows(30)
	dir, _ := folderWith(t, map[string]string{"walk_left.csv": force, "walk_right.csv": force})
	if rec, err := files.ReadRecording(t.Context(), dir, crutchlab.Profile{}); err != nil ||
		fmt.Sprint(rec.Sites()) != "[left right]" {
		t.Errorf("got %v, %v", rec.Sites(), err)
	}
	dir, _ = folderWith(t, map[string]string{
		"Accelerometer.csv": "time,x,y,z\n" + dressed("{s},{linear}"),
		"Gravity.csv":       "time,x,y,z\n" + dressed("{s},0,0,9.8"),
		"Gyroscope.csv":     "time,x,y,z\n" + dressed("{s},{gyr}"),
		"Metadata.csv":      "platform,standardisation\nios,false\n",
	})
	rec, err := files.ReadRecording(t.Context(), dir, crutchlab.Profile{})
	fixture.Must(t, err)
	if got, want := rec.Streams[0].Calibrated().Column("acc_z")[9],
		-theWalk().Column("acc_z")[9]; math.Abs(got-want) > 1e-5 {
		t.Errorf("an iPhone's acc_z is %g, want %g", got, want)
	}
	for want, contents := range map[string]map[string]string{
		"a.csv and b.csv both hold force": {"a.csv": force, "b.csv": force},
		`Gyroscope.csv, line 3: "x"`:      {"a.csv": force, "Gyroscope.csv": "time,gx\n0,1\n1,x\n2,1\n"},
		"holds no files of samples":       {"notes.pdf": "x"},
	} {
		dir, zipped := folderWith(t, contents)
		for _, path := range []string{dir, zipped} {
			if _, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{}); err == nil ||
				!strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	_, err = archive.CreateRaw(&zip.FileHeader{Name: "a.csv", Method: zip.Deflate, UncompressedSize64: 40 << 20})
	fixture.Must(t, errors.Join(err, archive.Close()))
	huge := fixture.File(t, "huge.zip", packed.String())
	if _, err := files.ReadRecording(t.Context(), huge, crutchlab.Profile{}); err == nil ||
		!strings.Contains(err.Error(), "over the limit") {
		t.Errorf("a zip that unpacks huge gives %v", err)
	}
}

func TestSeveralTrialsWithAFileToEachSensorAreRefusedAsOneEntry(t *testing.T) {
	const rows = "time,x,y,z\n0,0,0,1\n0.02,0,0,1\n"
	dir, _ := folderWith(t, map[string]string{
		"A_Accelerometer.csv": rows, "A_Gyroscope.csv": rows, "B_Accelerometer.csv": rows, "B_Gyroscope.csv": rows,
	})
	found, err := files.ListFolder(t.Context(), filepath.Dir(dir), "")
	if err != nil || len(found) != 1 || found[0].Path != dir {
		t.Errorf("a study lists them as %v, %v", found, err)
	}
	if _, err := files.ReadRecording(t.Context(), dir, crutchlab.Profile{}); err == nil ||
		!strings.Contains(err.Error(), "several trials") {
		t.Errorf("got %v", err)
	}
}

func TestOtherContentIsRefusedWithItsCause(t *testing.T) {
	const sample = "10:00:00.010 -> 1500,14.0,%s,9.7\n"
	for text, want := range map[string]string{
		"{\n \"resourceType\": \"Bundle\",\n \"value\": 1\n}\n":                   "FHIR",
		`{"method": "smoother", "rate_hz": 100}`:                                  "JSON document",
		"[\n" + strings.Repeat("{\"id\": 1},\n", 20) + "{\"id\": 1}]":             "JSON document",
		"millis,force,ax,ay\n" + strings.Repeat(fmt.Sprintf(sample, "(1.19)"), 9): `line 2: "(1.19)" in column "ax"`,
		"millis,force,ax,ay\n" + strings.Repeat(fmt.Sprintf(sample, "1.19-"), 9):  `line 2: "1.19-" in column "ax"`,
	} {
		_, err := files.ReadTable(t.Context(), fixture.File(t, "a.txt", text), crutchlab.Profile{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	list := "[\n" + dressed(`{"t":{s},"force":{one force}},`) + `{"t":8,"force":0}` + "\n]\n"
	if rec := readText(t, "a.json", list, crutchlab.Profile{}); rec.Samples() != walkRows+1 {
		t.Errorf("a list of samples gives %d", rec.Samples())
	}
}

func TestWhatCouldBeReadInTwoWaysIsAskedWithAnswersThatWork(t *testing.T) {
	slow := "time," + imuNames + dressed("{s},0,0,9.8,12.5,0,0")
	for answer, c := range map[string]struct {
		content string
		want    crutchlab.Channel
	}{
		"It is in us":    {"time,force\n" + steppedRows(50, 200), crutchlab.Channel{Name: "time", Unit: "us"}},
		"It is in deg/s": {slow, crutchlab.Channel{Name: "gyr_x", Unit: "deg/s"}},
	} {
		path := fixture.File(t, "walk.csv", c.content)
		_, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{})
		question, ok := errors.AsType[*fault.Error](err)
		if !ok {
			t.Fatalf("%s: got %v", answer, err)
		}
		var profile crutchlab.Profile
		for _, a := range question.Answers {
			if a.Label == answer {
				a.Change(&profile)
			}
		}
		if s := readText(t, "walk.csv", c.content, profile).Streams[0]; s.Channels[s.Index(c.want.Name)] != c.want {
			t.Errorf("%s gives %v", answer, s.Channels)
		}
	}
	two := "time,A Acc X,A Acc Y,A Acc Z,B Acc X,B Acc Y,B Acc Z\n" + dressed("{s},{acc},{acc}")
	if _, err := files.ReadRecording(t.Context(), fixture.File(t, "two.csv", two), crutchlab.Profile{}); err == nil ||
		!strings.Contains(err.Error(), "could both be acc_x") {
		t.Errorf("two accelerometers give %v", err)
	}
}

func TestAProfilesUnitIsUsedOrNamedAsUnused(t *testing.T) {
	micros := crutchlab.Profile{Units: map[string]string{"time": "us"}}
	if rec := readText(t, "a.csv", "SampleTimeFine,force\n"+steppedRows(30, 1000), micros); rec.DurationS() != 0.029 {
		t.Errorf("SampleTimeFine in us lasts %g s", rec.DurationS())
	}
	rec := readText(t, "a.csv", "time [ms],force\n"+steppedRows(30, 10), micros)
	if rec.DurationS() != 0.29 || warningCodes(rec) != "unused_setting" {
		t.Errorf("a stated unit gives %g s and %v", rec.DurationS(), rec.Warnings)
	}
}

func TestLeftHandedAxesAreMendedUnlessAMountingIsGiven(t *testing.T) {
	text := "time,acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z\n" +
		strings.ReplaceAll(dressed("{s},-{one acc_x},{one acc_y},{one acc_z},-{one gyr_x},{one gyr_y},{one gyr_z}"),
			"--", "")
	rec := readText(t, "walk.csv", text, crutchlab.Profile{})
	expectTheWalk(t, rec, 1e-5)
	if given := readText(t, "walk.csv", text,
		crutchlab.Profile{Mounting: "+x,+y,+z"}); warningCodes(rec) != "mirrored_axes" ||
		len(given.Warnings) > 0 {
		t.Errorf("got %v, and with a mounting %v", rec.Warnings, given.Warnings)
	}
}

func TestProposalsRespectNamesAndUnits(t *testing.T) {
	for header, c := range map[string]struct{ row, want string }{
		"t,z,y,x": {"{s},{zyx acc}", "[time [s] acc_z [m/s2] acc_y [m/s2] acc_x [m/s2]]"},
		"Packet number,Gyro [deg/sec],b [deg/sec],c [deg/sec]": {
			"{ms},{acc}", "[Packet number gyr_x [deg/s] gyr_y [deg/s] gyr_z [deg/s]]",
		},
		"t,Knee [deg]": {"{s},{one force}", "[time [s] Knee [deg]]"},
	} {
		file, err := files.ReadTable(
			t.Context(),
			fixture.File(t, "a.csv", header+"\n"+dressed(c.row)),
			crutchlab.Profile{},
		)
		fixture.Must(t, err)
		if got := fmt.Sprint(file.Propose()); got != c.want {
			t.Errorf("%s gives %s, want %s", header, got, c.want)
		}
	}
}

func FuzzLog(f *testing.F) {
	for _, group := range []map[string]layout{logs, tables} {
		for _, l := range group {
			f.Add([]byte(l.head + dressedRows(l.row, 12)))
		}
	}
	f.Add([]byte(gzipped(cleanFile)))
	fuzzFiles(f, "log.txt")
}

func FuzzZip(f *testing.F) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, text := range map[string]string{
		"Accelerometer.csv": "time,x,y,z\n0,0,0,1\n0.1,0,0,1\n", "Gyroscope.csv": "time,x,y,z\n0,0,0,1\n0.1,0,0,1\n",
		"Metadata.csv": "platform\nios\n",
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		fixture.Must(f, err)
		_, _ = w.Write([]byte(text)) // a buffer takes all
	}
	fixture.Must(f, archive.Close())
	f.Add(packed.Bytes())
	fuzzFiles(f, "walk.zip")
}
