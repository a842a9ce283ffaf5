package files_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"crutchlab/internal/base/fixture"
	"crutchlab/storage/files"
)

func TestPatternsReadFileNames(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"P_7_012 b.LVM", "Ana/walk3.csv", "notes.pdf", ".hidden/P1_1.csv", "~$P1_1.xlsx"} {
		fixture.Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		fixture.Must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	for pattern, want := range map[string]string{
		"{patient}_{trial} *":       "(,0,false)(P_7,12,true)",
		`{patient}\WALK{trial}.csv`: "(,0,false)(Ana,3,true)",
		"*":                         "(,0,true)(,0,true)",
	} {
		found, err := files.ListFolder(t.Context(), dir, pattern)
		fixture.Must(t, err)
		var got strings.Builder
		for _, file := range found {
			fmt.Fprintf(&got, "(%s,%d,%t)", file.Patient, file.Number, file.Fits)
		}
		if got.String() != want {
			t.Errorf("%s gives %s, want %s", pattern, &got, want)
		}
	}
	if _, err := files.ListFolder(t.Context(), dir, "{name}"); err == nil {
		t.Error("an unknown field was accepted")
	}
}
