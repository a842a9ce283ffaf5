package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func text(s string, then error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return errors.Join(err, then)
	}
}

func TestFailureKeepsTheEarlierFileAndLeavesNoLitter(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.csv")
	if err := Write(path, text("first", nil)); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	if err := Write(path, text(strings.Repeat("x", 1<<20), broken)); !errors.Is(err, broken) {
		t.Fatalf("got %v, want the writer's error", err)
	}
	data, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if string(data) != "first" || len(entries) != 1 {
		t.Errorf("the file holds %d bytes and the folder %d entries", len(data), len(entries))
	}
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent", "out.csv")} {
		if err := Write(path, text("", nil)); err == nil || !strings.Contains(err.Error(), path) ||
			strings.Contains(err.Error(), ".part") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestARenameWaitsForAFileThatWindowsHolds(t *testing.T) {
	held := &os.LinkError{Op: "rename", Err: sharingViolation}
	for name, c := range map[string]struct {
		failure     error
		failures    int
		windows, ok bool
		least, most time.Duration
	}{
		"let go":        {held, 5, true, true, time.Millisecond, 100 * time.Millisecond},
		"held for good": {held, 1000, true, false, 2 * time.Second, 2300 * time.Millisecond},
		"other error":   {os.ErrNotExist, 1, true, false, 0, 0},
		"other system":  {held, 1, false, false, 0, 0},
	} {
		var waited time.Duration
		err := retry(func() error {
			c.failures--
			if c.failures >= 0 {
				return c.failure
			}
			return nil
		}, c.windows, func(pause time.Duration) { waited += pause })
		if (err == nil) != c.ok || waited < c.least || waited > c.most {
			t.Errorf("%s: got %v after %v", name, err, waited)
		}
	}
}
