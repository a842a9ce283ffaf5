package transfer

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/storage"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session/screentest"
)

type blank struct{}

func (blank) Content() fyne.CanvasObject { return widget.NewLabel("") }

func newHarness(t *testing.T) *screentest.Harness {
	t.Helper()
	h := screentest.New(t)
	h.Mount(blank{})
	return h
}

func walk(seed uint64) crutchlab.Recording {
	rec, _ := sim.Generate(sim.Options{Seconds: 10, RateHz: 50, Seed: seed})
	return rec
}

// oldToolFile writes a walk without a header, in milliseconds, volts, g and °/s, from a sensor
// that is mounted as tip v1's.
func oldToolFile(t *testing.T, path string, seed uint64) string {
	t.Helper()
	s := walk(seed).Streams[0].Calibrated()
	acc, gyr := s.Vector(crutchlab.Acc), s.Vector(crutchlab.Gyr)
	var text strings.Builder
	for row, timeS := range s.TimeS {
		const g, degrees = crutchlab.StandardGravity, 57.29578
		fmt.Fprintf(&text, "%.0f\t%.4f\t%.4f\t%.4f\t%.4f\t%.2f\t%.2f\t%.2f\r\n", 1000*timeS,
			s.Column(crutchlab.Force)[row]/200,
			-acc[1][row]/g, -acc[2][row]/g, acc[0][row]/g, -gyr[1][row]*degrees, -gyr[2][row]*degrees,
			gyr[0][row]*degrees)
	}
	fixture.Must(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return path
}

func enabled(h *screentest.Harness, label string) bool {
	return slices.ContainsFunc(screentest.All[*look.Button](h), func(b *look.Button) bool {
		return b.Text == label && !b.Disabled()
	})
}

func pick(t *testing.T, h *screentest.Harness, option string) {
	t.Helper()
	screentest.All[*widget.RadioGroup](h)[0].SetSelected(option)
}

func TestImportProposesTheLayoutAndSavesItAsAProfile(t *testing.T) {
	h := newHarness(t)
	Import(h.Session, []string{oldToolFile(t, filepath.Join(t.TempDir(), "old.txt"), 1)})
	h.WaitText("axes were found from the walk")
	h.Screenshot("import")
	h.Tap("Import")
	h.WaitText("Type the patient's code")
	h.Fill("Patient's code", "P7")
	h.Fill("Body weight (kg)", "77,8")
	h.Fill("Save as a profile", "Our lab")
	h.Tap("Import")
	h.Wait("Review", func() bool { return len(h.Visited) > 0 })

	trial, err := h.Library.Trial(h.Visited[0].TrialID)
	fixture.Must(t, err)
	profile, err := files.LoadProfile(h.Library.Dir(), "Our lab")
	fixture.Must(t, err)
	rec, err := h.Library.Recording(trial.ID)
	fixture.Must(t, err)
	const want = "[time [ms] force [V] acc_x [g] acc_y [g] acc_z [g] gyr_x [deg/s] gyr_y [deg/s] gyr_z [deg/s]]"
	got := fmt.Sprint(rec.Streams[0].Channels)
	if got != want || profile.Mounting != "-y,-z,+x" || trial.Patient != "P7" || trial.Visit.WeightKg != 77.8 {
		t.Errorf("got %s, mounted %q, as %+v", got, profile.Mounting, trial)
	}
}

func TestAProfileWithoutColumnsStillGetsProposals(t *testing.T) {
	h := newHarness(t)
	Import(h.Session, []string{oldToolFile(t, filepath.Join(t.TempDir(), "old.txt"), 1)})
	h.WaitText("with no calibration")
	h.Choose("tip-v1")
	h.Fill("Patient's code", "P7")
	h.Wait("the new preview", func() bool {
		return slices.ContainsFunc(screentest.All[*look.Notice](h), func(n *look.Notice) bool {
			return strings.HasSuffix(n.Text(), "against the plots.")
		})
	})
	h.Tap("Import")
	h.Wait("Review", func() bool { return len(h.Visited) > 0 })
	rec, err := h.Library.Recording(h.Visited[0].TrialID)
	fixture.Must(t, err)
	if got := rec.Streams[0].Calibrated().Channels[1].String(); got != "force [N]" {
		t.Errorf("the second column is %s", got)
	}
}

func TestAnswersMendAFileWithoutATime(t *testing.T) {
	h := newHarness(t)
	path := filepath.Join(t.TempDir(), "bare.csv")
	fixture.Must(t, os.WriteFile(path, []byte("5,9\n6,8\n4,7\n"), 0o600))
	var name string
	Describe(h.Session, path, func(profile string) { name = profile })
	h.WaitText("no time column and no rate")
	h.Screenshot("describe")
	h.Fill("Rate, without a time (Hz)", "10")
	h.WaitText("No column is a sensor yet")
	rows := screentest.All[*columnRow](h)
	rows[slices.IndexFunc(rows, func(r *columnRow) bool { return r.at == 1 })].quantity.SetSelected("force")
	h.Wait("the preview", func() bool { return enabled(h, "Save and open") })
	h.Tap("Save and open")
	h.Wait("the profile", func() bool { return name != "" })

	profile, err := files.LoadProfile(h.Library.Dir(), name)
	fixture.Must(t, err)
	rec, err := files.ReadRecording(t.Context(), path, profile)
	fixture.Must(t, err)
	if got := fmt.Sprint(rec.Streams[0].TimeS, rec.Streams[0].Column("force")); got != "[0 0.1 0.2] [9 8 7]" {
		t.Errorf("got %s", got)
	}
}

func TestAFolderImportsPastItsBadFiles(t *testing.T) {
	h, dir := newHarness(t), t.TempDir()
	oldToolFile(t, filepath.Join(dir, "P1_3.txt"), 1)
	oldToolFile(t, filepath.Join(dir, "P2_1 again.txt"), 2)
	fixture.Must(t, os.WriteFile(filepath.Join(dir, "P1_4.txt"), nil, 0o600))
	for _, want := range []string{
		"2 files imported, 1 failed.",
		"0 files imported, 2 already in the library, 1 failed.",
	} {
		h.Answer(dir)
		PickFolder(h.Session)
		h.WaitText("3 of 3 files fit. P1_3.txt is patient P1, trial 3.")
		h.WaitText("axes were found")
		h.Screenshot("folder")
		h.Tap("Import")
		h.WaitText(want)
		h.WaitText("P1_4.txt: it is empty")
		h.Screenshot("folder-done")
		h.Tap("Close")
	}
	trials, err := h.Library.Trials(storage.Filter{Patient: "P1"})
	if err != nil || len(trials) != 1 || trials[0].Number != 3 {
		t.Errorf("got %+v, %v", trials, err)
	}
}

func TestALoggersNamesAreNotTakenForPatients(t *testing.T) {
	h, dir := newHarness(t), t.TempDir()
	oldToolFile(t, filepath.Join(dir, "LOG1_09.txt"), 1)
	Import(h.Session, []string{dir})
	h.WaitText("is patient LOG1")
	h.Choose(asDays)
	h.WaitText("The first is LOG1_09.txt")
}

func TestExportWritesEachKind(t *testing.T) {
	h, rec := newHarness(t), walk(1)
	a, err := gait.Analyze(t.Context(), rec, gait.Options{})
	fixture.Must(t, err)
	for label, want := range map[string]string{
		rawSamples.label: "# simulated: true", calibrated.label: "time [s],", series.label: "pitch [deg]",
		cycles.label: "cycle,side,ic_s", indicators.label: "speed_m_s,Speed,", observation.label: "724237005",
	} {
		path := filepath.Join(t.TempDir(), "out.csv")
		Export(h.Session, Source{
			Name: "P012_001", Trial: crutchlab.Trial{Patient: "P012"}, Recording: rec,
			Analysis: a,
		})
		pick(t, h, label)
		h.Screenshot("export")
		h.Answer(path)
		h.Tap("Export…")
		h.Wait(label, func() bool { return len(h.Banners.Objects) > 0 && contains(path, want) })
	}
}

func contains(path, want string) bool {
	text, _ := os.ReadFile(path)
	return strings.Contains(string(text), want)
}

func TestExportTrialsWritesOneTableOrAFileEach(t *testing.T) {
	h, dir := newHarness(t), t.TempDir()
	for seed := range uint64(2) {
		_, err := h.Library.AddTrial(crutchlab.Trial{Patient: "RUIZ"}, walk(seed))
		fixture.Must(t, err)
	}
	trials, err := h.Library.Trials(storage.Filter{})
	fixture.Must(t, err)
	table := filepath.Join(dir, "trials.csv")
	ExportTrials(h.Session, trials)
	h.Tap("Leave out names, codes and dates")
	h.Screenshot("export-trials")
	h.Answer(table)
	h.Tap("Export…")
	h.Wait("the table", func() bool { return contains(table, "\n1,0,2,") })
	if contains(table, "RUIZ") {
		t.Error("the table names the patient")
	}
	ExportTrials(h.Session, trials)
	pick(t, h, rawSamples.label)
	h.Choose("LabVIEW .lvm")
	h.Answer(dir)
	h.Tap("Export…")
	h.Wait("the files", func() bool {
		return contains(filepath.Join(dir, "RUIZ_002_simulated.lvm"), "LabVIEW Measurement")
	})
}

func TestDaysAreOfferedTheirOwnTable(t *testing.T) {
	h, table := newHarness(t), filepath.Join(t.TempDir(), "days.csv")
	day := crutchlab.Trial{Patient: "P1", Test: crutchlab.Test{Protocol: crutchlab.DayProtocol}}
	day, err := h.Library.AddTrial(day, walk(1))
	fixture.Must(t, err)
	ExportTrials(h.Session, []crutchlab.Trial{day})
	h.Answer(table)
	h.Tap("Export…")
	h.Wait("the table", func() bool { return contains(table, "walking_min") })

	ExportTrials(h.Session, []crutchlab.Trial{day, {Patient: "P1"}})
	h.WaitText("It leaves out 1 other trial.")
}

func TestTheDialogOffersTheRemedyForABadFile(t *testing.T) {
	h, path := newHarness(t), filepath.Join(t.TempDir(), "walk.csv")
	fixture.Must(t, os.WriteFile(path, []byte("time;force\n0;1,234\n1;x\n2;2,345\n"), 0o600))
	Import(h.Session, []string{path})
	h.WaitText(`walk.csv, line 2: "1,234"`)
	h.Screenshot("remedy")
	h.Tap("1,5 is one and a half")
	h.Tap("Leave out bad rows")
	h.WaitText("2 samples over 2.0 s")
}
