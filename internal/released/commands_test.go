package released

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"crutchlab/internal/cli"
)

var update = flag.Bool("update", false, "write today's output to testdata/golden")

func init() { time.Local = time.UTC }

// commands run in this order, on one library. Each one's output is what it prints or, if it names
// the file as -o, what it writes.
var commands = []struct{ output, line string }{
	{"inspect.json", "inspect walk.csv --json"},
	{"analyze.json", "analyze walk.csv --json"},
	{"analyze-cahrs.json", "analyze walk.csv --method cahrs --weight 70,5 --json"},
	{"analyze-inclinometer.json", "analyze walk.csv --method inclinometer --from 2 --to 11 --json"},
	{"analyze-two.json", "analyze two.csv --json"},
	{"import.json", "import walk.csv two.csv --patient P1 --weight 80 --test 10mwt --json"},
	{"list.json", "list --patient P1 --json"},
	{"check.json", "check --json"},
	{"raw.csv", "export 1 -o raw.csv"},
	{"series.csv", "export walk.csv --what series -o series.csv"},
	{"cycles.csv", "export 2 --what cycles -o cycles.csv"},
	{"indicators.csv", "export walk.csv --what indicators -o indicators.csv"},
	{"fhir.json", "export walk.csv --format fhir -o fhir.json"},
	{"table.csv", "table -o table.csv"},
	{"calibrate.json", "calibrate force loads.csv --json"},
	{"validate.json", "validate walk.csv --reference angles.csv --json"},
	// The rest came with 1.1.0.
	{"enter.json", "enter --patient P1 --test 10mwt --date 2025-04-02 --seconds 11.4 --aid cane --edss 6 --json"},
	{"enter-again.json", "enter --patient P1 --test 10mwt --date 2025-05-02 --seconds 9.9 --edss 6 --json"},
	{"visits.json", "visits --patient P1 --json"},
	{"visits.csv", "table --what visits -o visits.csv"},
	{"all-cycles.csv", "table 1 --what cycles -o all-cycles.csv"},
	{"dictionary.csv", "table --what dictionary -o dictionary.csv"},
	{"cohort.json", "cohort --json"},
	{"repair.json", "repair 1 --imu-height 0.12 --dry-run --json"},
	{"save.json", "calibrate force loads.csv --save tip-1 --operator AB --json"},
	{"calibrations.json", "calibrations --json"},
	{"import-daily.json", "import walk.csv --daily --patient P2 --json"},
	{"days.json", "days --patient P2 --json"},
	{"days.csv", "table --what days -o days.csv"},
	{"pack.json", "pack --patient P2 -o P2.crutchpack --json"},
	{"unpack.json", "unpack P2.crutchpack --json"},
}

// Every command gives what testdata/golden holds, which -update renews after an intended change.
// Its output also still has every key and column of testdata/1.0.0, which is never renewed.
func TestCommandsKeepTheirOutput(t *testing.T) {
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", os.DirFS(filepath.Join(testdata, "input"))); err != nil {
		t.Fatal(err)
	}
	for _, c := range commands {
		got := run(t, c.line, c.output)
		golden := filepath.Join(testdata, "golden", c.output)
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if difference := firstDifference(got, read(t, golden)); difference != "" {
			t.Errorf("crutch %s: %s", c.line, difference)
		}
		first, err := os.ReadFile(filepath.Join(testdata, "1.0.0", c.output))
		if err != nil {
			continue // the command came later
		}
		today := names(t, c.output, got)
		for _, name := range names(t, c.output, string(first)) {
			if !slices.Contains(today, name) {
				t.Errorf("crutch %s no longer gives %s", c.line, name)
			}
		}
	}
}

// changing matches what differs from run to run: random identifiers, and moments on the computer's clock.
var changing = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|\b[0-9a-f]{32}\b|` +
	`20(2[6-9]|[3-9]\d)-\d\d-\d\d([T ]\d\d:\d\d(:[\d.]+)?Z?)?`)

// keptLines is how much of a table of samples is compared.
const keptLines = 60

func run(t *testing.T, line, output string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := cli.Run(append(strings.Fields(line), "--library", "library"), &stdout, &stderr); status != 0 {
		t.Fatalf("crutch %s: exit %d: %s", line, status, &stderr)
	}
	text := stdout.String()
	if strings.Contains(line, "-o "+output) {
		text = read(t, output)
	}
	if filepath.Ext(output) == ".csv" {
		lines := strings.SplitAfter(text, "\n")
		text = strings.Join(lines[:min(len(lines), keptLines)], "")
	}
	return changing.ReplaceAllString(text, "…")
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var number = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]?\d+)?`)

// firstDifference compares two texts, letting numbers differ as much as another processor's rounding can.
func firstDifference(got, want string) string {
	const tolerance = 2e-6
	near := func(a, b string) bool {
		x, _ := strconv.ParseFloat(a, 64) // the pattern matched, so both are numbers
		y, _ := strconv.ParseFloat(b, 64)
		return math.Abs(x-y) <= tolerance*max(1, math.Abs(y))
	}
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		a, b := gotLines[i], wantLines[i]
		sameWords := number.ReplaceAllString(a, "0") == number.ReplaceAllString(b, "0")
		if !sameWords || !slices.EqualFunc(number.FindAllString(a, -1), number.FindAllString(b, -1), near) {
			return fmt.Sprintf("line %d is\n%s\nwant\n%s", i+1, a, b)
		}
	}
	if len(gotLines) != len(wantLines) {
		return fmt.Sprintf("%d lines, want %d", len(gotLines), len(wantLines))
	}
	return ""
}

// names lists a table's columns, or the path to each key of a JSON text.
func names(t *testing.T, file, text string) []string {
	t.Helper()
	if filepath.Ext(file) == ".csv" {
		table := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff")))
		table.Comment = '#'
		header, err := table.Read()
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		return header
	}
	paths := keyPaths("", json.RawMessage(text))
	slices.Sort(paths)
	return slices.Compact(paths)
}

func keyPaths(path string, value json.RawMessage) []string {
	paths := []string{path}
	var object map[string]json.RawMessage
	var list []json.RawMessage
	if json.Unmarshal(value, &object) == nil {
		for key, member := range object {
			paths = append(paths, keyPaths(path+"."+key, member)...)
		}
	}
	if json.Unmarshal(value, &list) == nil {
		for _, member := range list {
			paths = append(paths, keyPaths(path, member)...)
		}
	}
	return paths
}
