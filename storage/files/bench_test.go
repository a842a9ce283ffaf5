package files_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage/files"
)

func TestRealMarkerFilesLoad(t *testing.T) {
	for name, want := range map[string]struct {
		frames, markers int
		rateHz          float64
	}{
		"nexus_trajectories.csv": {
			580, 51, 100,
		}, "nexus_devices_and_trajectories.csv": {2, 4, 100}, "subject01_walk1.trc": {
			151, 41, 60,
		},
	} {
		rec, err := files.ReadRecording(t.Context(), fixture.Shared(t, "data/mocap/"+name), crutchlab.Profile{})
		if err != nil {
			t.Fatal(err)
		}
		s := rec.Streams[0]
		if s.Rows() != want.frames || len(s.Channels) != 1+3*want.markers || math.Abs(s.TimeS[1]*want.rateHz-1) > 1e-9 {
			t.Errorf("%s: %d frames of %d channels, %g s apart; want %+v", name, s.Rows(), len(s.Channels), s.TimeS[1],
				want)
		}
	}
}

const nexusText = "\ufeffDevices\r\n200\r\n,,Plate - Force,,\r\nFrame,Sub Frame,Fx,Fy,Fz\r\n,,N,N,N\r\n" +
	"11,0,0,0,-1\r\n11,1,0,0,-2\r\n12,0,0,0,-3\r\n12,1,0,0,-4\r\n\r\n" +
	"Model Outputs\r\n100\r\n,,S:Angle,,\r\nFrame,Sub Frame,X,Y,Z\r\n,,deg,deg,deg\r\n11,0,1,2,3\r\n\r\n" +
	"Trajectories,,\r\n100,,\r\n,,S:A,,,S:B,,\r\nFrame,Sub Frame,X,Y,Z,X,Y,Z\r\n,,mm,mm,mm,mm,mm,mm\r\n" +
	"11,0,1,2,3,4,5,6\r\n12,0,7,8,9,,,\r\n"

const trcText = "PathFileType\t4\t(X/Y/Z)\tx\nDataRate\tUnits\n50\tm\nFrame#\tTime\tA\t\t\n\t\tX1\tY1\tZ1\n\n" +
	"1\t0\t1\t2\t3\n"

func TestNexusFileGivesMarkersAndPlates(t *testing.T) {
	rec, err := files.ReadBench(t.Context(), fixture.File(t, "bench.csv", strings.ReplaceAll(nexusText, "\r", " \r")),
		crutchlab.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	markers, plates := rec.Streams[0], rec.Streams[1]
	if b := markers.Vector("S:B"); b[2][0] != 6 || !math.IsNaN(b[2][1]) || markers.Column("time")[0] != 0.1 {
		t.Errorf("markers are %v", markers.Table)
	}
	if !reflect.DeepEqual(plates.Column("Plate - Force Fz"), []float64{-1, -2, -3, -4}) ||
		plates.Column("time")[3] != 0.115 {
		t.Errorf("plates are %v", plates.Table)
	}
}

func TestDamagedMarkerFilesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		trcText + "2\t0.02\t1\toops\t3\n":               `line 8: cell 4, "oops"`,
		strings.Replace(trcText, "50", "fast", 1):       "line 3: the frame rate",
		strings.TrimSuffix(trcText, "1\t0\t1\t2\t3\n"):  "no rows",
		strings.Replace(nexusText, "100,,\r", "0\r", 1): "the frame rate",
	} {
		if _, err := files.ReadBench(
			t.Context(),
			fixture.File(t, "bench.csv", text),
			crutchlab.Profile{},
		); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	rec, err := files.ReadBench(t.Context(), fixture.File(t, "bench.csv", trcText+"2\t0.02\tNaN\tNaN\tNaN\n3\t0.04\t1"),
		crutchlab.Profile{})
	if err != nil || rec.Samples() != 2 || len(rec.Warnings) != 1 {
		t.Errorf("a torn end gave %d frames, %v and %v; want 2 and a warning", rec.Samples(), rec.Warnings, err)
	}
}

func TestBenchFileNeedsNoTime(t *testing.T) {
	rec, err := files.ReadBench(t.Context(), fixture.File(t, "bench.csv", "1,2,3\n4,5,6\n"), crutchlab.Profile{})
	if err != nil || rec.Streams[0].TimeS != nil || rec.Streams[0].Rows() != 2 {
		t.Errorf("got %+v and %v, want two rows without times", rec, err)
	}
}

const (
	qualisysStart = "NO_OF_FRAMES,2\nFREQUENCY,50\nTIME_STAMP,2026-03-02 10:00:00\n"
	optiTrackText = "Format Version,1.23,Export Frame Rate,50.0,Rotation Type,Quaternion,Length Units,Millimeters\n\n" +
		",Type,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Marker,Marker,Marker\n,Name,A,A,A,A,A,B,B,B\n" +
		",,Rotation,Rotation,Rotation,Rotation,Mean Marker Error,Position,Position,Position\n" +
		"Frame,Time (Seconds),X,Y,Z,W,,X,Y,Z\n0,0.00,0,0,0.6,0.8,0.1,1,2.5,3\n1,0.02,,,,,,,,\n"
)

// references gives each file's text, and what some of its channels hold.
var references = map[string]struct{ text, want string }{
	"Qualisys": {
		qualisysStart + "MARKER_NAMES,A,B\nFrame,Time,A X,A Y,A Z,B X,B Y,B Z\n7,0.12,4,5,6,1,2.5,3\n" +
			"8,0.14,4,5,6,0,0,0\n",
		"[0 0.02] b_y [mm] [2.5 NaN]",
	},
	"Qualisys without frames": {qualisysStart + "MARKER_NAMES,B\n1,2.5,3\n0,0,0\n", "[0 0.02] b_y [mm] [2.5 NaN]"},
	"Qualisys 6D": {
		qualisysStart + "BODY_NAMES,A\n1,0.0,1,2,3,0,0,74,0.5,0.28,0.96,0,-0.96,0.28,0,0,0,1,\n" +
			"2,0.02" + strings.Repeat(",0", 16) + ",\n", "[0 0.02] a_qz [0.6 NaN]",
	},
	"OptiTrack body":   {optiTrackText, "[0 0.02] a_qz [0.6 NaN]"},
	"OptiTrack marker": {optiTrackText, "[0 0.02] b_y [mm] [2.5 NaN]"},
	"OptiTrack, retyped": {
		strings.NewReplacer("Format ", "Format\u00a0", "Quaternion", "Quaternion.", ",Export", ", Export").
			Replace(optiTrackText),
		"[0 0.02] a_qz [0.6 NaN]",
	},
	"x-IMU3": {
		"Timestamp (us),W Element,X Element,Y Element,Z Element\n5000,0.8,0,0,0.6\n25000,1,0,0,0\n",
		"[0 0.02] quat_z [0.6 0]",
	},
	"Kistler": {
		"BioWare Export\nSamples (#):,2,2,2\nRate (Hz):,50.0,50.0,50.0\nContact (#):,0,0,0\n\n" +
			"abs time (s),Fx,Fy,Fz\n,N,N,N\n" +
			"0.00,1,2,3.5\n0.02,1,2,4\n", "[0 0.02] fz [n] [3.5 4]",
	},
	"AMTI": {"0.5,1,2.5,0,0,0\n3,2,500,9,9,1\n", "[] plate 1 fz [n] [2.5 500]"},
	"a second Devices section": {
		"Devices\n50\n,,Plate\nFrame,Sub Frame,Fz\n,,N\n1,0,3.5\n2,0,4\n\nDevices\n100\n,,EMG\nFrame,Sub Frame,1\n" +
			",,V\n1,0,9\n",
		"[0 0.02] plate fz [n] [3.5 4]",
	},
}

func TestReferencesReadTheSameHoweverTheyAreSaved(t *testing.T) {
	for name, c := range references {
		for saving, save := range savings(true) {
			rec, err := files.ReadBench(
				t.Context(),
				fixture.File(t, "reference.txt", save(c.text)),
				crutchlab.Profile{},
			)
			if err != nil {
				t.Errorf("%s, %s: %v", name, saving, err)
				continue
			}
			s := rec.Streams[0]
			var columns []string
			for i, channel := range s.Channels {
				columns = append(columns,
					fmt.Sprintf("%v %s %.4g", s.TimeS, strings.ToLower(channel.String()), s.Columns[i]))
			}
			if !slices.Contains(columns, c.want) {
				t.Errorf("%s, %s: %q is not among %q", name, saving, c.want, columns)
			}
		}
	}
}

func FuzzMarkers(f *testing.F) {
	for _, c := range references {
		f.Add([]byte(c.text))
	}
	f.Add([]byte(nexusText))
	f.Add([]byte(trcText + "2\t0.02\t\t\t\n"))
	fuzzFiles(f, "markers.csv")
}
