package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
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
		if err := Write(path, text("", nil)); err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".part") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
