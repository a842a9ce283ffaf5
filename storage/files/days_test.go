package files_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage/files"
)

// logged is some seconds of force at 10 Hz, with each row's time written by stamp.
func logged(seconds int, stamp func(ms int) string) string {
	var text strings.Builder
	text.WriteString("time [ms],force\n")
	for ms := 0; ms < 1000*seconds; ms += 100 {
		fmt.Fprintf(&text, "%s,%d\n", stamp(ms), ms%7)
	}
	return text.String()
}

func from(start time.Time, layout string) func(int) string {
	return func(ms int) string { return start.Add(time.Duration(ms) * time.Millisecond).Format(layout) }
}

func counting(first, wrap int) func(int) string {
	return func(ms int) string { return fmt.Sprint((first + ms) % wrap) }
}

// daysOf describes each day: its start, its samples, its length and its warnings.
func daysOf(t *testing.T, path string) string {
	t.Helper()
	var days []string
	fixture.Must(t, files.Source{Paths: []string{path}}.Days(t.Context(), crutchlab.Profile{}, nil,
		func(trial crutchlab.Trial, rec crutchlab.Recording) error {
			if trial.Test.Protocol != crutchlab.DayProtocol {
				t.Errorf("the test is %+v", trial.Test)
			}
			days = append(days, strings.TrimSpace(fmt.Sprint(trial.Started.Format("Jan 2 15:04:05 "),
				rec.Samples(), rec.DurationS(), " ", warningCodes(rec))))
			return nil
		}))
	return strings.Join(days, "; ")
}

func TestALoggersFilesAreCutIntoDays(t *testing.T) {
	const dated, timeOnly, forever = "2006-01-02 15:04:05.0", "15:04:05.0", 1 << 62
	evening := time.Date(2026, 3, 2, 23, 59, 50, 0, time.Local)
	started := "# started: " + evening.Add(-time.Hour).Format(time.RFC3339) + "\n"
	unix := func(start time.Time) func(int) string { return counting(int(start.UnixMilli()), forever) }
	for name, c := range map[string]struct {
		contents map[string]string
		want     string
	}{
		"across midnight": {
			map[string]string{"a.csv.gz": gzipped(logged(30, from(evening, dated)))},
			"Mar 2 23:59:50 100 9.9; Mar 3 00:00:00 200 19.9",
		},
		"by date and not by name, with a gap and a day off": {
			map[string]string{
				"c.csv": logged(5, unix(evening.Add(-time.Hour))), "b.csv": logged(5, unix(evening)),
				"a.csv": logged(5, unix(evening.AddDate(0, 0, 2))), "empty.csv": "", "config.txt": `{"rate": 10}`,
			},
			"Mar 2 22:59:50 100 3604.9; Mar 4 23:59:50 50 4.9",
		},
		"restarts between files and within one": {
			map[string]string{
				"LOG9.TXT":  started + logged(10, counting(500, forever)),
				"LOG10.TXT": logged(10, counting(0, 5000)),
			},
			"Mar 2 22:59:50 200 139.7 time_restarts",
		},
		"a clock that wraps, and runs on into the next file": {
			map[string]string{
				"1.csv": started + logged(10, counting(1<<32-5000, 1<<32)),
				"2.csv": logged(10, counting(5000, forever)),
			},
			"Mar 2 22:59:50 200 19.9",
		},
		"times of day alone": {
			map[string]string{
				"1.csv": logged(5, from(evening, timeOnly)),
				"2.csv": logged(5, from(evening.Add(8*time.Hour), timeOnly)),
			},
			"Mar 2 23:59:50 50 4.9 assumed_date; Mar 3 07:59:50 50 4.9 assumed_date",
		},
	} {
		dir, _ := folderWith(t, c.contents)
		for file := range c.contents {
			fixture.Must(t, os.Chtimes(filepath.Join(dir, file), evening, evening))
		}
		if got := daysOf(t, dir); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
}

func TestALongFileIsReadInPartsWithoutASeam(t *testing.T) {
	const rows, width = 44_000, 100 // over two parts
	noon := time.Date(2026, 3, 2, 12, 0, 0, 0, time.Local)
	text := "# started: " + noon.Format(time.RFC3339) + "\n# rate_hz: 1\nforce" + strings.Repeat(",a", width-1) + "\n" +
		strings.Repeat(strings.Repeat("1,", width-1)+"1\n", rows)
	path := fixture.File(t, "long.csv", text)
	if got, want := daysOf(t, path), "Mar 2 12:00:00 43200 43199; Mar 3 00:00:00 800 799"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	table, err := files.Source{Paths: []string{path}, StartOnly: true}.Table(t.Context(), crutchlab.Profile{})
	if err != nil || table.Rows() < 1000 || table.Rows() >= rows {
		t.Errorf("its start has %d rows, %v", table.Rows(), err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = files.Source{Paths: []string{path}}.Days(ctx, crutchlab.Profile{}, func(float64) { cancel() },
		func(crutchlab.Trial, crutchlab.Recording) error { return errors.New("a day came") })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled reading gives %v", err)
	}
}

func TestAGzippedFileThatWasCutKeepsItsRows(t *testing.T) {
	whole := gzipped(logged(300, counting(0, 1<<62)))
	rec := readText(t, "a.csv.gz", whole[:len(whole)/2], crutchlab.Profile{})
	if rec.Samples() < 1000 || rec.Samples() > 2000 || warningCodes(rec) != "torn_end" {
		t.Errorf("got %d samples and %v", rec.Samples(), rec.Warnings)
	}
}

func TestALoggerThatWasOffLostNothing(t *testing.T) {
	var text strings.Builder
	text.WriteString("# started: 2026-03-02T12:00:00Z\ntime [s],force\n")
	for _, startS := range []float64{0, 11, 600} { // ten samples are missing, and then ten minutes
		for row := range 100 {
			fmt.Fprintf(&text, "%.1f,1\n", startS+float64(row)/10)
		}
	}
	lost := 0
	source := files.Source{Paths: []string{fixture.File(t, "log.csv", text.String())}}
	fixture.Must(
		t,
		source.Days(t.Context(), crutchlab.Profile{}, nil, func(_ crutchlab.Trial, day crutchlab.Recording) error {
			lost += day.Streams[0].Lost
			return nil
		}),
	)
	if lost != 10 {
		t.Errorf("%d samples count as lost, want 10", lost)
	}
}
