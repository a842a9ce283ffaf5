package cli

import (
	"math"
	"os"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing"
	"crutchlab/processing/validation"
	"crutchlab/storage"
)

func (s shell) bench(name string, rec crutchlab.Recording) {
	s.Helper()
	if err := storage.Export(s.Context(), name, rec, storage.ExportOptions{}); err != nil {
		s.Fatal(err)
	}
}

func (s shell) rehearse(procedure string) {
	s.Helper()
	rec, _ := sim.Rehearse("calibrate-"+procedure, 0)
	s.bench(procedure+".csv", rec)
}

func (s shell) tips() string {
	s.Helper()
	library, err := storage.Open("library")
	if err != nil {
		s.Fatal(err)
	}
	defer func() { _ = library.Close() }()
	tips, _ := library.Tips()
	return strings.Join(tips, ", ")
}

func TestCalibratePrintsTheContractsFits(t *testing.T) {
	s, truth := newShell(t), sim.KnownErrors()
	for _, procedure := range []string{"plate", "angles", "faces", "sweep"} {
		s.rehearse(procedure)
	}
	plate, _ := sim.Reference("calibrate-plate")
	s.bench("reference.csv", plate)

	force := result[crutchlab.Curve](s, "calibrate force plate.csv --reference reference.csv")
	line := result[crutchlab.Curve](s, "calibrate inclinometer angles.csv")
	imu := result[crutchlab.Calibration](s, "calibrate imu faces.csv --gravity 9.80665")
	mag := result[crutchlab.Fit](s, "calibrate magnetometer sweep.csv")
	for what, miss := range map[string]float64{
		"force": (force.At(1) - truth.Force.At(1)) / 100, "angle": (line.At(3) - truth.InclPitch.At(3)) / 10,
		"acc": imu.Acc.Offset[0] - truth.Acc.Offset[0], "gyr": imu.Gyr.Matrix[1][1] - truth.Gyr.Matrix[1][1],
		"mag": (mag.Offset[1] - truth.Mag.Offset[1]) / 10,
	} {
		if !(math.Abs(miss) < 0.005) {
			t.Errorf("%s is off by %g", what, miss)
		}
	}
	if _, err := os.Stat("library"); err == nil {
		t.Error("a fit that was not saved made a library")
	}
}

func TestCalibrateSavesOnlyWhatPasses(t *testing.T) {
	s := newShell(t)
	for name, rows := range map[string]string{
		"good.csv":  "0.1,0\n0.5,100\n0.9,200\n1.3,300\n",
		"flat.csv":  "0.1,0\n0.1,1\n0.1,2\n",
		"other.csv": "0.1,0\n0.6,100\n1.1,200\n1.6,300\n",
	} {
		if err := os.WriteFile(name, []byte("force [V],reference [N]\n"+rows), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for command, want := range map[string]int{
		"force flat.csv": failed, "force good.csv --check other.csv": failed,
		"imu good.csv": failed, "force absent.csv": failed,
		"force good.csv --certificate good.csv": failed, "barometer good.csv": wrongUsage,
		"imu good.csv --gravity 1": wrongUsage,
	} {
		status, stdout, stderr := s.run("calibrate " + command + " --save A --json")
		if status != want || stdout != "" || strings.Count(stderr, "\n") != 1 {
			t.Errorf("%s: exit %d, %q, %q; want exit %d and one sentence", command, status, stdout, stderr, want)
		}
	}
	if text := s.ok("calibrate force good.csv --check good.csv --save B --operator op"); !strings.Contains(text,
		"On the second recording") {
		t.Errorf("got %s", text)
	}
	s.rehearse("sweep")
	s.ok("calibrate magnetometer sweep.csv --save C")
	if s.tips() != "B, C (simulated)" {
		t.Errorf("the library has calibrations of %s", s.tips())
	}
}

func TestValidateAgainstAngles(t *testing.T) {
	s := newShell(t)
	s.walk("walk.csv", sim.Options{Seconds: 12})
	s.ok("analyze walk.csv --series angles.csv")
	v := result[validation.Result](s, "validate walk.csv --reference angles.csv -o errors.pdf")
	if m := v.Methods[0]; len(v.Methods) != 3 || len(m.Cycles) < 5 || !(m.Cycles[2].PitchRMSDeg < 0.01) ||
		math.Abs(v.TimeShiftS) > 0.001 {
		t.Errorf("against its own angles, the walk gave %+v", v)
	}
	if !strings.HasPrefix(s.read("errors.pdf"), "%PDF") {
		t.Error("errors.pdf is no PDF")
	}
}

func TestSavingAFitToFilesThatNameNoTipMakesAProfile(t *testing.T) {
	s := newShell(t)
	loads := "force [V],reference [N]\n0.1,0\n0.5,100\n0.9,200\n1.3,300\n"
	if err := os.WriteFile("loads.csv", []byte(loads), 0o600); err != nil {
		t.Fatal(err)
	}
	s.ok("calibrate force loads.csv --save B --profile tip-v1")
	s.ok("calibrate imu --sensitivity 16384 --raw-unit counts --save B")
	p, err := storage.LoadProfile("library", "B-calibration")
	if c := p.Calibration; err != nil || p.Mounting == "" || c.Acc == nil || math.Abs(c.Force.At(0.7)-150) > 1e-6 {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestEachCrutchOnOneLinkGetsItsOwnCalibration(t *testing.T) {
	s := newShell(t)
	loads := "left.force [V],right.force [V],reference [N]\n0,0,0\n1,2,100\n2,4,200\n3,6,300\n"
	if err := os.WriteFile("loads.csv", []byte(loads), 0o600); err != nil {
		t.Fatal(err)
	}
	s.ok("calibrate force loads.csv --site left --save Pair")
	s.ok("calibrate force loads.csv --site right --save Pair")
	p, err := storage.LoadProfile("library", "Pair-calibration")
	if c := p.Calibration; err != nil || c.Force != nil || s.tips() != "Pair (left), Pair (right)" ||
		math.Abs(c.At("left").Force.At(2)-200)+math.Abs(c.At("right").Force.At(2)-100) > 1e-6 {
		t.Errorf("got %+v under %s, %v", p, s.tips(), err)
	}
}

func TestCalibrationsAreListedAndWithdrawn(t *testing.T) {
	s := newShell(t)
	s.ok("calibrate force --sensitivity=-2150 --zero 84000 --save A")
	if status, _, _ := s.run("calibrations B --withdraw 1"); status != failed {
		t.Errorf("withdrawing another tip's calibration gave exit %d", status)
	}
	if got := result[[]crutchlab.CalibrationRecord](s, "calibrations --withdraw 1"); got[0].Withdrawn.IsZero() {
		t.Errorf("got %+v", got)
	}
	if text := s.ok("calibrations A --reinstate 1"); !strings.Contains(text, "Datasheet") ||
		strings.Contains(text, "withd") {
		t.Errorf("got %s", text)
	}
}

func TestValidateAgainstATapeWithASweep(t *testing.T) {
	s := newShell(t)
	s.walk("walk.csv", sim.Options{Seconds: 8})
	v := result[processing.Validation](s, "validate walk.csv --distance 5 --set tmin=0.3 --sweep lambda=0.4,0.6 -o "+
		"v.pdf")
	if m := v.Methods[1]; m.ReferenceDistanceM != 5 || m.Parameters["tmin"] != 0.3 || len(v.Sweep.Points) != 2 {
		t.Errorf("got %+v", v)
	}
	for _, flags := range []string{"", "--distance 5 --set nothing=1", "--distance 5 --sweep lambda=0:9:3"} {
		if status, _, _ := s.run("validate walk.csv " + flags); status != wrongUsage {
			t.Errorf("%q gave exit %d", flags, status)
		}
	}
}
