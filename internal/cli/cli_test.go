package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing"
	"crutchlab/storage"
)

// shell runs commands in a folder of its own, with a library that does not exist yet.
type shell struct{ *testing.T }

func newShell(t *testing.T) shell {
	t.Chdir(t.TempDir())
	return shell{t}
}

func (s shell) run(command string) (status int, stdout, stderr string) {
	var out, messages bytes.Buffer
	status = Run(append(strings.Fields(command), "--library", "library"), &out, &messages)
	return status, out.String(), messages.String()
}

func (s shell) ok(command string) string {
	s.Helper()
	status, stdout, stderr := s.run(command)
	if status != done {
		s.Fatalf("%s: exit %d: %s", command, status, stderr)
	}
	return stdout
}

func (s shell) walk(name string, options sim.Options) sim.Truth {
	s.Helper()
	rec, truth := sim.Generate(options)
	if err := storage.Export(s.Context(), name, rec, storage.ExportOptions{}); err != nil {
		s.Fatal(err)
	}
	return truth
}

func (s shell) read(name string) string {
	s.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		s.Fatal(err)
	}
	return string(text)
}

func result[Result any](s shell, command string) Result {
	s.Helper()
	var decoded Result
	if err := json.Unmarshal([]byte(s.ok(command+" --json")), &decoded); err != nil {
		s.Fatalf("%s: %v", command, err)
	}
	return decoded
}

func TestAWalkGivesTheSameResultsWhereverItIsKept(t *testing.T) {
	s := newShell(t)
	truth := s.walk("walk.csv", sim.Options{Seconds: 16, TimedM: 4})
	want := s.ok("analyze walk.csv --weight 70,5 --json")
	analysis := result[processing.Analysis](s, "analyze walk.csv --weight 70,5 --series series.csv")
	distance := truth.Crutches[""].DistanceM()
	if math.Abs(float64(analysis.DistanceM)-distance) > 0.02*distance || analysis.WeightKg != 70.5 {
		t.Errorf("got %v m at %v kg, want %v m at 70.5 kg", analysis.DistanceM, analysis.WeightKg, distance)
	}
	header := "time [s],pitch [deg],roll [deg],yaw [deg],x [m],y [m],z [m]"
	if !strings.HasPrefix(s.read("series.csv"), header) {
		t.Errorf("the series does not begin with %s", header)
	}
	trials := result[[]crutchlab.Trial](s, "import walk.csv --patient P1 --weight 70.5")
	id := strconv.FormatInt(trials[0].ID, 10)
	for _, name := range []string{"copy.csv", "copy.lvm", "copy.xlsx"} {
		s.ok("export " + id + " -o " + name)
	}
	for _, source := range []string{id, "copy.csv", "copy.lvm", "copy.xlsx"} {
		if got := s.ok("analyze --json " + source); got != want {
			t.Errorf("%s differs from the file:\n%s\nwant\n%s", source, got, want)
		}
		if rows := result[storage.Summary](s, "inspect "+source).Rows; rows != trials[0].Samples {
			t.Errorf("%s has %d rows, want %d", source, rows, trials[0].Samples)
		}
	}
	text := s.ok("analyze " + id)
	if !strings.Contains(text, "(simulated)") || !strings.Contains(text, "Peak crutch load") {
		t.Errorf("the table reads\n%s", text)
	}
}

func TestResultsAreWrittenToFiles(t *testing.T) {
	s := newShell(t)
	s.walk("walk.csv", sim.Options{Seconds: 12})
	s.ok("import walk.csv --patient =P1 --test 10mwt")
	for command, want := range map[string]string{
		"export 1 --what cycles -o out.csv":     "stride_m",
		"export 1 --what indicators -o out.csv": "speed_m_s",
		"export 1 --format fhir -o out.json":    "10 m walk",
		"table -o out.csv":                      "'=P1",
		"report 1 -o out.pdf --paper letter":    "612.00 792.00",
	} {
		if file := result[written](s, command).File; !strings.Contains(s.read(file), want) {
			t.Errorf("%s: %s lacks %q", command, file, want)
		}
	}
}

func TestRecordCountsTrialsUpAndSurvivesARestore(t *testing.T) {
	s := newShell(t)
	if listed := strings.TrimSpace(s.ok("list --json")); listed != "[]" {
		t.Errorf("an empty library lists %s", listed)
	}
	for number := 1; number <= 2; number++ {
		trial := result[crutchlab.Trial](s,
			"record --device sim --patient P1 --rate 50 --duration 0.4s --lvm-dir copies")
		if trial.Number != number || trial.Samples != 20 || trial.LostSamples != 0 ||
			trial.Status != crutchlab.Complete || !trial.Simulated {
			t.Errorf("trial %d is %+v", number, trial)
		}
		s.ok("backup after" + strconv.Itoa(number))
	}
	if copies, _ := filepath.Glob("copies/P1_00[12]*.lvm"); len(copies) != 2 {
		t.Errorf("the .lvm copies are %v", copies)
	}
	health := result[storage.Health](s, "restore after1")
	if health.Trials != 1 || health.Samples != 20 || len(health.Problems) != 0 {
		t.Errorf("restored %+v", health)
	}
}

func TestAFolderImportsPastItsBadFiles(t *testing.T) {
	s := newShell(t)
	s.walk("P7_03.csv", sim.Options{Seconds: 1})
	if err := os.WriteFile("P7_04.csv", []byte("no numbers\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if status, _, stderr := s.run("import . --pattern {patient}_{trial}"); status != failed ||
		!strings.Contains(stderr, "P7_04.csv") {
		t.Errorf("exit %d: %s", status, stderr)
	}
	if trials := result[[]crutchlab.Trial](s, "list --patient P7"); len(trials) != 1 || trials[0].Number != 3 {
		t.Errorf("the library holds %+v", trials)
	}
}

func TestMistakesGetOneSentenceAndChangeNothing(t *testing.T) {
	s := newShell(t)
	s.walk("walk.csv", sim.Options{Seconds: 1})
	before := s.read("walk.csv")
	if err := os.WriteFile("bad.csv", []byte("time,force\n0,1\n0.01,oops\n0.02,3\n0.03,3\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		command string
		status  int
		says    string
	}{
		{"fly", wrongUsage, "fly"},
		{"analyze", wrongUsage, "source"},
		{"analyze walk.csv --method guess", wrongUsage, "cahrs"},
		{"analyze walk.csv --weight heavy", wrongUsage, "heavy"},
		{"analyze walk.csv --from 5 --to 2", wrongUsage, "5"},
		{"record --device sim --patient P1 --rate 0", wrongUsage, "100"},
		{"record --device sim --patient P1 --rate 500", wrongUsage, "100"},
		{"record --device sim --patient P1 --duration soon", wrongUsage, "20s"},
		{"record --device radio --patient P1", wrongUsage, "serial:"},
		{"export walk.csv --what cycles --format lvm -o out.lvm", wrongUsage, "xlsx"},
		{"export walk.csv -o out.mat", wrongUsage, "no format ends in .mat"},
		{"export walk.csv -o out.json --anonymous", wrongUsage, "cannot be anonymous"},
		{"enter --patient P1 --test tug --seconds 9 --crutches 5", wrongUsage, "--crutches"},
		{"import walk.csv", wrongUsage, "--patient"},
		{"record --device serial:./absent --patient P1", failed, "absent"},
		{"analyze absent.csv", failed, "absent.csv"},
		{"analyze 7", failed, "7"},
		{"analyze bad.csv", failed, "bad.csv, line 3"},
		{"import walk.csv bad.csv --patient P1", failed, "bad.csv, line 3"},
		{"analyze walk.csv --series walk.csv", failed, "another name"},
		{"restore walk.csv", failed, "walk.csv"},
	} {
		status, stdout, stderr := s.run(c.command)
		if status != c.status || stdout != "" || !strings.Contains(stderr, c.says) || strings.Count(stderr, "\n") != 1 {
			t.Errorf("%s: exit %d, output %q, message %q; want exit %d and %q", c.command, status, stdout, stderr,
				c.status, c.says)
		}
	}
	if files, _ := filepath.Glob("*"); len(files) != 2 || s.read("walk.csv") != before {
		t.Errorf("the folder changed: %v", files)
	}
}

func TestHelpAndVersionAreNoMistakes(t *testing.T) {
	s := newShell(t)
	for command, want := range map[string]string{
		"--help": "analyze", "record --help": "--duration",
		"--version": crutchlab.Version,
	} {
		if text := s.ok(command); !strings.Contains(text, want) {
			t.Errorf("%s printed %q", command, text)
		}
	}
}
