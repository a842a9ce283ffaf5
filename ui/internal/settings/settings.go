// Package settings is the Settings screen: preferences, and the care of the library.
package settings

import (
	"fmt"
	"os"
	"runtime"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Screen is the Settings screen.
type Screen struct {
	session *session.Session
	content fyne.CanvasObject
	library *libraryCard
	deleted *deletedCard
	shown   bool
}

// New builds the screen.
func New(s *session.Session) *Screen {
	screen := &Screen{session: s, library: newLibraryCard(s), deleted: newDeletedCard(s)}
	left := look.Column(appearanceCard(s), lvmCard(s), aboutCard())
	columns := look.Fields(left, screen.library.content)
	screen.content = look.Page("Settings", container.NewVScroll(look.Split(columns, screen.deleted.content, nil)))
	s.OnLibraryChanged(func() { screen.SetShown(screen.shown) })
	return screen
}

// Content implements [session.Screen].
func (s *Screen) Content() fyne.CanvasObject { return s.content }

// SetShown implements [session.Watcher].
func (s *Screen) SetShown(shown bool) {
	if s.shown = shown; shown {
		s.library.refresh()
		s.deleted.refresh()
	}
}

func appearanceCard(s *session.Session) fyne.CanvasObject {
	modes, names := []look.Mode{look.ModeSystem, look.ModeLight, look.ModeDark}, []string{"As the computer", "Light", "Dark"}
	colours := look.NewSelect(names, func(name string) {
		s.SetPreferences(func(p *session.Preferences) { p.Theme = modes[slices.Index(names, name)] })
	})
	colours.Display(names[max(0, slices.Index(modes, s.Preferences().Theme))])

	const a4, letter = "A4", "US Letter"
	paper := look.NewSelect([]string{a4, letter}, func(name string) {
		s.SetPreferences(func(p *session.Preferences) { p.LetterPaper = name == letter })
	})
	paper.Display(map[bool]string{false: a4, true: letter}[s.Preferences().LetterPaper])
	return look.Card("Appearance", look.Fields(look.Field("Colours", colours), look.Field("Paper for reports", paper)))
}

func lvmCard(s *session.Session) fyne.CanvasObject {
	state := look.NewText("")
	state.Shrink = true
	var off *look.Button
	use := func(folder string) {
		s.SetPreferences(func(p *session.Preferences) { p.LVMFolder = folder })
		if look.SetEnabled(off, folder != ""); folder == "" {
			folder = "Off"
		}
		state.SetText(folder)
	}
	off = look.NewButton("Turn off", nil, func() { use("") })
	choose := look.NewButton("Choose folder…", theme.FolderOpenIcon(), func() {
		s.PickFolder("Folder for LabVIEW copies", func(folder string) {
			if err := tryWriting(folder); err != nil {
				s.ShowError(err)
				return
			}
			use(folder)
		})
	})
	use(s.Preferences().LVMFolder)
	return look.Card("LabVIEW copies", look.Column(
		look.Flush(look.Hint("Each recording can also be written to a folder as an .lvm file, named with the patient and the trial number, for existing scripts.")),
		container.NewBorder(nil, nil, nil, look.Row(choose, off), state)))
}

// tryWriting finds a bad folder now, rather than after a patient's walk.
func tryWriting(folder string) error {
	file, err := os.CreateTemp(folder, ".crutchlab-*")
	if err != nil {
		return fmt.Errorf("files cannot be written in %s; choose another folder", folder)
	}
	_ = file.Close() // it is empty
	return os.Remove(file.Name())
}

func aboutCard() fyne.CanvasObject {
	return look.Card("About", look.Column(
		look.NewText(fmt.Sprintf("CrutchLab %s for %s/%s", crutchlab.Version, runtime.GOOS, runtime.GOARCH)),
		look.Flush(look.Paragraph("CrutchLab is a research and measurement tool, not a certified medical device.")),
		look.Flush(look.Hint("Everything stays on this computer: CrutchLab opens no listening port and sends no data anywhere."))))
}
