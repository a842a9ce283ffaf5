package cli

import (
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/sim"
)

func (s shell) put(name, text string) {
	s.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		s.Fatal(err)
	}
}

func (s shell) refuses(command string, status int, words string) {
	s.Helper()
	if got, _, stderr := s.run(command); got != status || !strings.Contains(stderr, words) {
		s.Errorf("%s: exit %d with %q, want %d with %q", command, got, stderr, status, words)
	}
}

func (s shell) speed(source string) float64 {
	s.Helper()
	analysis := result[struct{ Indicators map[string]float64 }](s, "analyze "+source)
	return analysis.Indicators["speed_m_s"]
}

func TestEnteredResultsAreHandedOver(t *testing.T) {
	s := newShell(t)
	s.refuses("enter --patient P1 --test 2mwt --seconds 90", wrongUsage, "give the metres")
	s.refuses("enter --patient P1 --test 10mwt --seconds 1.14", wrongUsage, "nobody walks")
	s.refuses("enter --patient P1 --test 10mwt --seconds NaN", wrongUsage, "give the seconds")
	s.refuses("enter --patient P1 --test 10mwt --seconds 11 --date 2999-01-01", wrongUsage, "future")
	s.ok("enter --patient P1 --test 10mwt --date 2025-02-02 --seconds 12,5")
	s.ok("enter --patient P1 --test 2mwt --date 2025-02-02 --metres 96")
	s.ok("pack --patient P1 -o P1.crutchpack")
	if err := os.Rename("library", "theirs"); err != nil {
		t.Fatal(err)
	}

	s.ok("enter --patient P1 --test tug --seconds 14")
	s.refuses("unpack P1.crutchpack", failed, "--same-person")
	for range 2 {
		trials := result[[]crutchlab.Trial](s, "unpack P1.crutchpack --same-person")
		if len(trials) != 2 || trials[0].ID != 2 || trials[0].Day() != "2025-02-02" {
			t.Fatalf("unpacked %+v", trials)
		}
	}
	if timed, taped := s.speed("2"), s.speed("3"); timed != 0.64 || taped != 0.8 {
		t.Errorf("the speeds are %g and %g, want 0.64 and 0.8", timed, taped)
	}
}

func TestPassphraseIsTheFilesFirstLine(t *testing.T) {
	t.Chdir(t.TempDir())
	s := shell{t}
	s.put("secret", "\ufeffwalk a mile\r\nsecond line\n")
	if got, err := (passphraseFlag{"secret"}).passphrase(); got != "walk a mile" {
		t.Errorf("the passphrase is %q (%v)", got, err)
	}
	s.put("blank", "\nsecond line\n")
	s.refuses("backup out --passphrase-file blank", failed, "no passphrase")
	s.refuses("pack --patient P1 -o secret --passphrase-file secret", failed, "would be lost")
}

func TestStudyWithWrongUnitsIsRepairedNotDoubled(t *testing.T) {
	s := newShell(t)
	s.walk("true.csv", sim.Options{Seconds: 15})
	want := s.speed("true.csv")
	bare := strings.NewReplacer(" [m/s2]", "", "time [s]", "time").Replace(s.read("true.csv"))
	s.put("walk.csv", bare)
	s.put("wrong.toml", "[units]\nacc = 'g'\ntime = 'min'\n")
	s.put("right.toml", "[units]\nacc = 'm/s2'\ntime = 's'\n")
	s.ok("import walk.csv --patient P1 --profile wrong.toml")
	s.ok("import walk.csv --patient P1 --profile right.toml")
	wrong := result[[]crutchlab.Trial](s, "list")
	if len(wrong) != 1 {
		t.Fatalf("the study is %+v", wrong)
	}

	s.refuses("repair --all", wrongUsage, "say what to change")
	s.refuses("repair 1 --unit acc=stone", wrongUsage, "m/s2")
	s.refuses("repair 1 99 --profile right.toml", failed, "trial 99")
	preview := s.ok("repair --all --profile right.toml --dry-run")
	if !strings.Contains(preview, "acc unit: g → m/s2") {
		t.Errorf("the preview is %s", preview)
	}
	s.refuses("repair --undo", failed, "no repair to undo")
	s.ok("repair --patient P1 --profile right.toml")
	if got := s.speed("1"); !(math.Abs(got-want) < 1e-3) || want == 0 {
		t.Errorf("the repaired speed is %g, want %g", got, want)
	}
	undone := result[[]crutchlab.Trial](s, "repair --undo")
	if len(undone) != 1 || math.Abs(undone[0].DurationS-wrong[0].DurationS) > 1e-6 {
		t.Errorf("undone to %+v, want %+v", undone, wrong)
	}
}

func TestCorrectedFilesGetARepairThatRunsAsPrinted(t *testing.T) {
	s := newShell(t)
	s.walk("true.csv", sim.Options{Seconds: 2})
	s.put("a.csv", strings.NewReplacer("force [N]", "force [kgf]", "[m/s2]", "[g]").Replace(s.read("true.csv")))
	s.ok("import a.csv --patient P1")
	_, _, said := s.run("import true.csv --patient P1")
	const want = "repair 1 --unit acc=m/s2 --unit force=N"
	if !strings.HasSuffix(said, "crutch "+want+"\n") {
		t.Fatalf("the import says %q", said)
	}
	s.ok(want)
	_, _, said = s.run("import true.csv --patient P1")
	if !strings.Contains(said, "already trial 1 of P1") {
		t.Errorf("after the repair the import says %q", said)
	}
}

func TestAnExportUnderAnotherCodeIsPointedOut(t *testing.T) {
	s := newShell(t)
	s.walk("walk.csv", sim.Options{Seconds: 1})
	s.ok("import walk.csv --patient P1")
	s.ok("export 1 -o out.csv")
	if _, _, said := s.run("import out.csv --patient P2"); !strings.Contains(said, "of P1, but it was filed under P2") {
		t.Errorf("the import says %q", said)
	}
}

func TestDaysAreToldApartByTheirStatedDatesOnly(t *testing.T) {
	s := newShell(t)
	const rows = "time,force\n0,1\n1,2\n2,3\n"
	s.put("1.csv", "# started: 2026-03-02T12:00:00Z\n"+rows)
	s.put("2.csv", "# started: 2026-03-04T12:00:00Z\n"+rows)
	s.put("undated.csv", rows)
	for day := range 2 {
		copied := time.Date(2026, 3, 10+day, 12, 0, 0, 0, time.UTC)
		if err := os.Chtimes("undated.csv", copied, copied); err != nil {
			t.Fatal(err)
		}
		s.ok("import 1.csv 2.csv --daily --patient P1")
		s.ok("import undated.csv --daily --patient P2")
	}
	for code, want := range map[string]int{"P1": 2, "P2": 1} {
		if days := result[[]crutchlab.Trial](s, "list --patient "+code); len(days) != want {
			t.Errorf("%s has %d days, want %d", code, len(days), want)
		}
	}
}

func TestCommandsUseTheLibraryThatTheWindowChose(t *testing.T) {
	s := newShell(t)
	for _, name := range []string{"HOME", "XDG_DATA_HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	unnamed := func(command string) (int, string) {
		var said strings.Builder
		return Run(strings.Fields(command), &said, &said), said.String()
	}
	s.ok("enter --patient P7 --test tug --seconds 9")
	if err := app.ChooseLibrary("library"); err != nil {
		t.Fatal(err)
	}
	if _, said := unnamed("list"); !strings.Contains(said, "P7") {
		t.Errorf("the chosen library's trial is not listed: %s", said)
	}
	if err := os.Rename("library", "unplugged"); err != nil {
		t.Fatal(err)
	}
	status, said := unnamed("enter --patient P8 --test tug --seconds 9")
	if _, err := os.Stat("library"); status != failed || !strings.Contains(said, "cannot be found") || err == nil {
		t.Errorf("with the library gone: exit %d, %s", status, said)
	}
	if err := app.ChooseLibrary(""); err != nil {
		t.Fatal(err)
	}
	if status, said := unnamed("list"); status != done || strings.Contains(said, "P7") || strings.Contains(said, "P8") {
		t.Errorf("in the usual library: exit %d, %s", status, said)
	}
}

func TestTableTakesAProfileAndSaysWhatItWrites(t *testing.T) {
	s := newShell(t)
	s.walk("walk.csv", sim.Options{Seconds: 15})
	s.ok("import walk.csv --patient P1")
	if err := os.WriteFile("late.toml", []byte("force_delay_s = 0.15\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.ok("table -o own.csv")
	_, _, said := s.run("table --profile late.toml -o other.pdf")
	if !strings.Contains(said, "will hold CSV") || s.read("own.csv") == s.read("other.pdf") {
		t.Errorf("the profile changed nothing, or the format went unsaid: %s", said)
	}
}
