package session_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

func TestLongJobShowsProgressAndCanBeCancelled(t *testing.T) {
	h := screentest.New(t)
	session.Run(h.Session, "Reading", func(ctx context.Context, progress session.Progress) (int, error) {
		progress(0.4)
		<-ctx.Done()
		return 0, ctx.Err()
	}, func(int) { t.Error("a cancelled job was taken for done") })
	h.WaitText("Reading 40%")
	h.Inform("Meanwhile", "A message arrives on top.")
	h.Press(fyne.KeyEscape)
	h.Tap("Cancel")
	h.Inform("Meanwhile", "Another one.")
	h.Wait("the job's dialog to go", func() bool { return !h.Shows("Reading") })
	if !h.Shows("Another one.") {
		t.Error("the job's dialog took the one above it along")
	}
	h.Tap("Close")
	if h.Window.Canvas().Overlays().Top() != nil {
		t.Errorf("still open: %s", h.Text())
	}
}

func TestFailedJobIsShownAsASentence(t *testing.T) {
	h := screentest.New(t)
	session.Run(h.Session, "Reading", func(context.Context, session.Progress) (int, error) {
		return 0, errors.New("the file is empty; choose another")
	}, nil)
	h.WaitText("The file is empty; choose another.")
}

func TestSavePickerTouchesNothingAndAsksBeforeReplacing(t *testing.T) {
	h, folder := screentest.New(t), t.TempDir()
	want := filepath.Join(folder, "_P1.svg")
	if err := os.WriteFile(want, []byte("earlier"), 0o600); err != nil {
		t.Fatal(err)
	}
	picked := ""
	h.PickSave("Save the plot", "../P1.png", []string{".png", ".svg"}, func(path string) { picked = path })
	h.Fill("Folder", filepath.Join(folder, "missing"))
	h.Tap("Save")
	h.WaitText("There is no folder")
	h.Screenshot("save")
	h.Fill("Folder", folder)
	h.Choose(".svg")
	h.Tap("Save")
	if picked != "" {
		t.Fatal("it did not ask")
	}
	h.Tap("Replace")
	content, _ := os.ReadFile(want)
	if picked != want || string(content) != "earlier" || h.Preferences().Folder != folder {
		t.Errorf("picked %q, which holds %q; the remembered folder is %q", picked, content, h.Preferences().Folder)
	}
}

func TestPreferencesOutlastTheSession(t *testing.T) {
	h := screentest.New(t)
	h.SetPreferences(func(p *session.Preferences) { p.Theme, p.WindowSize = look.ModeDark, fyne.NewSize(1400, 900) })
	h.App.Settings().SetTheme(look.Theme(look.ModeLight))
	next := session.New(h.App, h.Window, h.Library, func(func()) {})
	if size := next.Preferences().WindowSize; size.Width != 1400 || !look.Dark() {
		t.Errorf("the size is %v, and dark is %t", size, look.Dark())
	}
	if err := next.Close(); err != nil {
		t.Error(err)
	}
}

func TestEscapeClosesTheFileBrowser(t *testing.T) {
	h := screentest.New(t)
	h.SetPreferences(func(p *session.Preferences) { p.Folder = t.TempDir() })
	h.PickFile("Open a recording", nil, func(string) { t.Error("a file was picked") })
	h.WaitText("Open a recording")
	h.Press(fyne.KeyEscape)
	if h.Shows("Open a recording") {
		t.Error("the browser is still open")
	}
}

func TestBannersDoNotPileUp(t *testing.T) {
	h := screentest.New(t)
	before := len(h.Banners.Objects)
	for _, name := range []string{"a.csv", "b.csv", "c.csv"} {
		h.Announce(look.Warning, "The copy was not written.")
		h.Announce(look.Success, "Saved as "+name)
	}
	h.Announce(look.Warning, "The backup was not made.")
	if added := len(h.Banners.Objects) - before; added != 3 {
		t.Errorf("%d banners, want the last success and one of each warning", added)
	}
}

func TestBannerMovesNothingAndKeepsClicksFromWhatItHides(t *testing.T) {
	h, taps := screentest.New(t), 0
	screen := look.NewButton("More", nil, func() { taps++ })
	h.Window.SetContent(h.WithBanners(screen))
	position, size := screen.Position(), screen.Size()
	h.Announce(look.Warning, strings.Repeat("The backup was not made. ", 8))
	if screen.Position() != position || screen.Size() != size {
		t.Errorf("the screen moved to %v, %v", screen.Position(), screen.Size())
	}
	height := h.Banners.Size().Height
	if foot := h.Banners.Position().Y + height; foot > size.Height-60 || height > 120 {
		t.Errorf("the banner of %v ends at %g, on the screen's last line", h.Banners.Size(), foot)
	}
	test.TapCanvas(h.Window.Canvas(), h.Banners.Position().AddXY(100, 20))
	test.TapCanvas(h.Window.Canvas(), h.Banners.Position().AddXY(100, -20))
	if taps != 1 {
		t.Errorf("the screen took %d taps, want only the one beside the banner", taps)
	}
}

func TestOnlyASuccessIsDismissedUnasked(t *testing.T) {
	h := screentest.New(t)
	h.Window.SetContent(h.Banners)
	h.Announce(look.Warning, "No backup.")
	h.OfferUndo("Repaired.")(nil)
	h.DismissSuccess()
	if h.Shows("Repaired.") || !h.Shows("No backup.") {
		t.Error("the success stayed, or the warning went")
	}
}
