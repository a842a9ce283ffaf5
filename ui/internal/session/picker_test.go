package session_test

import (
	"os"
	"path/filepath"
	"testing"

	"crutchlab"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

// Fyne opens each file that it lists, and closing one of the library's would drop SQLite's locks.
func TestFileDialogNeverListsTheOpenLibrary(t *testing.T) {
	h := screentest.New(t)
	if err := h.Library.AddPatient(crutchlab.Patient{Code: "P1"}); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(h.Library.Dir(), "other.db"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	h.SetPreferences(func(p *session.Preferences) { p.Folder = h.Library.Dir() })
	h.PickFile("Restore a backup", nil, func(string) {})
	h.WaitText("other")
	if h.Shows("library") {
		t.Errorf("the dialog reads %s", h.Text())
	}
}
