package transfer

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session/screentest"
)

// signedFile writes a walk with some of its channels negated.
func signedFile(t *testing.T, negated ...string) string {
	t.Helper()
	s := walk(1).Streams[0].Calibrated()
	for _, name := range negated {
		column := slices.Clone(s.Column(name))
		for row := range column {
			column[row] = -column[row]
		}
		s.Columns[s.Index(name)] = column
	}
	path := filepath.Join(t.TempDir(), "walk.csv")
	fixture.Must(t, files.WriteTable(t.Context(), path, s.Table))
	return path
}

func importedMounting(t *testing.T, h *screentest.Harness) crutchlab.Mounting {
	t.Helper()
	h.Wait("the preview", func() bool { return enabled(h, "Import") })
	h.Fill("Patient's code", "P7")
	h.Tap("Import")
	h.Wait("Review", func() bool { return len(h.Visited) > 0 })
	rec, err := h.Library.Recording(h.Visited[0].TrialID)
	fixture.Must(t, err)
	return rec.Streams[0].Profile.Mounting
}

func TestAnAccelerationOfTheOppositeSignIsAskedAbout(t *testing.T) {
	for answer, want := range map[string]crutchlab.Mounting{
		"Opposite sign": "+x,+y,+z,acc-reversed", "Upside down": "-x,+y,-z",
	} {
		h := newHarness(t)
		Import(h.Session, []string{signedFile(t, "acc_x", "acc_y", "acc_z")})
		h.WaitText("as an iPhone's has")
		h.Screenshot("sign")
		if enabled(h, "Import") {
			t.Error("the file can be imported before the answer")
		}
		h.Tap(answer)
		if got := importedMounting(t, h); got != want {
			t.Errorf("%s gives %q, want %q", answer, got, want)
		}
	}
}

func TestLeftHandedAxesAreFound(t *testing.T) {
	h := newHarness(t)
	Import(h.Session, []string{signedFile(t, "acc_y", "gyr_y")})
	if got := importedMounting(t, h); got != "+x,-y,+z,mirrored" {
		t.Errorf("got %q", got)
	}
}

func TestADeviceIsDescribedFromItsMovingRows(t *testing.T) {
	h := newHarness(t)
	text, err := os.ReadFile(oldToolFile(t, filepath.Join(t.TempDir(), "rows.txt"), 1))
	fixture.Must(t, err)
	lines := strings.SplitAfter(strings.ReplaceAll(string(text), "\t", ","), "\n")
	var sent atomic.Int64
	sent.Store(30)
	var saved crutchlab.Profile
	DescribeDevice(h.Session, DeviceRows{Name: "COM3", Rows: func() ([]byte, float64) {
		return []byte(strings.Join(lines[:sent.Load()], "")), 50
	}}, func(p crutchlab.Profile) { saved = p })
	h.WaitText("30 samples")
	sent.Store(int64(len(lines)))
	h.WaitText("axes were found from the walk")
	h.Screenshot("device")
	h.Fill("The tip's name", "Tip 4")
	h.Tap("Save and use")
	h.Wait("the profile", func() bool { return saved.Name != "" })

	const want = "time [ms],force [V],acc_x [g],acc_y [g],acc_z [g],gyr_x [deg/s],gyr_y [deg/s],gyr_z [deg/s]"
	found, ok := files.ProfileFor(h.Library.Dir(), make([]string, 8))
	if !ok || strings.Join(found.Columns, ",") != want || found.Mounting != "-y,-z,+x" || found.Tip != "Tip 4" {
		t.Errorf("got %+v", found)
	}
	if _, ok := files.ProfileFor(h.Library.Dir(), make([]string, 7)); ok {
		t.Error("the profile is chosen for another device")
	}
}

func TestARawIMUShowsItsMountingOnceItIsCalibrated(t *testing.T) {
	text, err := os.ReadFile(oldToolFile(t, filepath.Join(t.TempDir(), "rows.txt"), 1))
	fixture.Must(t, err)
	columns := "time [ms],force [V],acc_x [counts],acc_y [counts],acc_z [counts]," +
		"gyr_x [deg/s],gyr_y [deg/s],gyr_z [deg/s]"
	const g = crutchlab.StandardGravity
	for want, acc := range map[string]*crutchlab.Fit{
		"only once the IMU is calibrated": nil,
		"axes were found from the walk":   {Matrix: [3][3]float64{{g, 0, 0}, {0, g, 0}, {0, 0, g}}, RawUnit: "counts"},
	} {
		h, base := newHarness(t), crutchlab.Profile{Name: "Mine", Columns: strings.Split(columns, ",")}
		fixture.Must(t, files.SaveProfile(h.Library.Dir(), base))
		DescribeDevice(h.Session, DeviceRows{
			Name: "COM3", Base: base, Calibration: crutchlab.Calibration{Acc: acc},
			Rows: func() ([]byte, float64) { return text, 50 },
		}, nil)
		h.WaitText(want)
	}
}

func TestAFolderTakesEachPatientsWeightAndOffersTheRepair(t *testing.T) {
	h, dir := newHarness(t), t.TempDir()
	oldToolFile(t, filepath.Join(dir, "P1_1.txt"), 1)
	oldToolFile(t, filepath.Join(dir, "P2_1.txt"), 2)
	Import(h.Session, []string{dir})
	h.WaitText("axes were found")
	h.Tap("Type each patient's…")
	for i, entry := range screentest.All[*look.Entry](h) {
		entry.SetText([]string{"61,5", "90"}[i])
	}
	h.Screenshot("weights")
	h.Tap("Use them")
	h.Tap("Import")
	h.WaitText("2 files imported.")
	h.Tap("Close")

	Import(h.Session, []string{dir})
	h.WaitText("axes were found")
	h.Fill("IMU above the tip (m)", "0.3")
	h.Wait("the preview", func() bool { return enabled(h, "Import") })
	h.Tap("Import")
	h.WaitText("2 trials with the same samples, read in another way")
	h.Screenshot("repair-offer")
	h.Tap("Repair as read now…")
	h.WaitText("Repair 2 trials")

	trials, err := h.Library.Trials(storage.Filter{})
	fixture.Must(t, err)
	weights := map[string]float64{}
	for _, trial := range trials {
		weights[trial.Patient] = trial.Visit.WeightKg
	}
	if len(trials) != 2 || weights["P1"] != 61.5 || weights["P2"] != 90 {
		t.Errorf("%d trials weigh %v", len(trials), weights)
	}
}

func TestAFileWithAMendedHeaderRepairsItsTrial(t *testing.T) {
	h, path := newHarness(t), filepath.Join(t.TempDir(), "walk.csv")
	var results app.Imports
	for _, unit := range []string{"kgf", "N"} {
		fixture.Must(t, os.WriteFile(path, []byte("time,force ["+unit+"]\n0,1\n0.1,2\n0.2,3\n"), 0o600))
		var err error
		results, err = h.Library.Import(t.Context(), []string{path}, storage.ImportOptions{Patient: "P1"})
		fixture.Must(t, err)
	}
	newOutcome(results, nil, crutchlab.Profile{}).show(h.Session, filepath.Dir(path))
	h.Tap("Repair as read now…")
	h.WaitText("Repair 1 trial")
	h.Tap("Preview")
	h.WaitText("force unit: kgf to N")
}
