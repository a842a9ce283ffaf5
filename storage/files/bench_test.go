package files_test

import (
	"math"
	"reflect"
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
		"nexus_trajectories.csv": {580, 51, 100}, "nexus_devices_and_trajectories.csv": {2, 4, 100}, "subject01_walk1.trc": {151, 41, 60},
	} {
		rec, err := files.ReadRecording(t.Context(), fixture.Shared(t, "data/mocap/"+name), crutchlab.Profile{})
		if err != nil {
			t.Fatal(err)
		}
		s := rec.Streams[0]
		if s.Rows() != want.frames || len(s.Channels) != 1+3*want.markers || math.Abs(s.TimeS[1]*want.rateHz-1) > 1e-9 {
			t.Errorf("%s: %d frames of %d channels, %g s apart; want %+v", name, s.Rows(), len(s.Channels), s.TimeS[1], want)
		}
	}
}

const nexusText = "\ufeffDevices\r\n200\r\n,,Plate - Force,,\r\nFrame,Sub Frame,Fx,Fy,Fz\r\n,,N,N,N\r\n" +
	"11,0,0,0,-1\r\n11,1,0,0,-2\r\n12,0,0,0,-3\r\n12,1,0,0,-4\r\n\r\n" +
	"Model Outputs\r\n100\r\n,,S:Angle,,\r\nFrame,Sub Frame,X,Y,Z\r\n,,deg,deg,deg\r\n11,0,1,2,3\r\n\r\n" +
	"Trajectories,,\r\n100,,\r\n,,S:A,,,S:B,,\r\nFrame,Sub Frame,X,Y,Z,X,Y,Z\r\n,,mm,mm,mm,mm,mm,mm\r\n" +
	"11,0,1,2,3,4,5,6\r\n12,0,7,8,9,,,\r\n"

const trcText = "PathFileType\t4\t(X/Y/Z)\tx\nDataRate\tUnits\n50\tm\nFrame#\tTime\tA\t\t\n\t\tX1\tY1\tZ1\n\n1\t0\t1\t2\t3\n"

func TestNexusFileGivesMarkersAndPlates(t *testing.T) {
	rec, err := files.ReadBench(t.Context(), fileWith(t, "bench.csv", strings.ReplaceAll(nexusText, "\r", " \r")), crutchlab.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	markers, plates := rec.Streams[0], rec.Streams[1]
	if b := markers.Vector("S:B"); b[2][0] != 6 || !math.IsNaN(b[2][1]) || markers.Column("time")[0] != 0.1 {
		t.Errorf("markers are %v", markers.Table)
	}
	if !reflect.DeepEqual(plates.Column("Plate - Force Fz"), []float64{-1, -2, -3, -4}) || plates.Column("time")[3] != 0.115 {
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
		if _, err := files.ReadBench(t.Context(), fileWith(t, "bench.csv", text), crutchlab.Profile{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	rec, err := files.ReadBench(t.Context(), fileWith(t, "bench.csv", trcText+"2\t0.02\tNaN\tNaN\tNaN\n3\t0.04\t1"), crutchlab.Profile{})
	if err != nil || rec.Samples() != 2 || len(rec.Warnings) != 1 {
		t.Errorf("a torn end gave %d frames, %v and %v; want 2 and a warning", rec.Samples(), rec.Warnings, err)
	}
}

func TestBenchFileNeedsNoTime(t *testing.T) {
	rec, err := files.ReadBench(t.Context(), fileWith(t, "bench.csv", "1,2,3\n4,5,6\n"), crutchlab.Profile{})
	if err != nil || rec.Streams[0].TimeS != nil || rec.Streams[0].Rows() != 2 {
		t.Errorf("got %+v and %v, want two rows without times", rec, err)
	}
}

func FuzzMarkers(f *testing.F) {
	f.Add([]byte(nexusText))
	f.Add([]byte(trcText + "2\t0.02\t\t\t\n"))
	fuzzFiles(f, "markers.csv")
}
