// Package settings is the Settings screen: the clinic, preferences, the care of the library, and profiles.
package settings

import (
	"cmp"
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
	content fyne.CanvasObject
	parts   []interface{ refresh() } // those that show what is in the library
	shown   bool
}

// New builds the screen.
func New(s *session.Session) *Screen {
	library, contents, deleted := newLibraryCard(s), newContentsCard(s), newDeletedCard(s)
	clinic, profiles := newClinicCards(s), newProfilesTab(s)
	tabs := look.NewTabs()
	tab := func(title string, content fyne.CanvasObject) {
		tabs.Append(title, container.NewVScroll(look.Inset(look.Gap, 0, content)))
	}
	tab("General", look.Column(clinic.content,
		look.Fields(look.Column(appearanceCard(s), lvmCard(s)), look.Column(aboutCard()))))
	tab("Library", look.Split(look.Fields(library.content, contents.content), deleted.content, nil))
	tab("Profiles", profiles.content)
	tabs.OnSelected = s.Relayout
	screen := &Screen{content: look.Page("Settings", tabs.Container)}
	screen.parts = append(screen.parts, library, contents, deleted, clinic, profiles)
	s.OnLibraryChanged(func() { screen.SetShown(screen.shown) })
	return screen
}

// Content implements [session.Screen].
func (s *Screen) Content() fyne.CanvasObject { return s.content }

// SetShown implements [session.Watcher].
func (s *Screen) SetShown(shown bool) {
	s.shown = shown
	if !shown {
		return
	}
	for _, part := range s.parts {
		part.refresh()
	}
}

func hint(text string) fyne.CanvasObject { return look.Flush(look.Hint(text)) }

func appearanceCard(s *session.Session) fyne.CanvasObject {
	modes := []look.Mode{look.ModeSystem, look.ModeLight, look.ModeDark}
	names := []string{"As the computer", "Light", "Dark"}
	colours := look.NewSelect(names, func(name string) {
		s.SetPreferences(func(p *session.Preferences) { p.Theme = modes[slices.Index(names, name)] })
	})
	colours.Display(names[max(0, slices.Index(modes, s.Preferences().Theme))])

	const a4, letter = "A4", "US Letter"
	paper := look.NewSelect([]string{a4, letter}, func(name string) {
		s.SetPreferences(func(p *session.Preferences) { p.LetterPaper = name == letter })
	})
	paper.Display(a4)
	if s.Preferences().LetterPaper {
		paper.Display(letter)
	}
	return look.Card("Appearance", look.Fields(look.Field("Colours", colours), look.Field("Paper for reports", paper)))
}

func lvmCard(s *session.Session) fyne.CanvasObject {
	state := look.NewText("")
	state.Shrink = true
	var off *look.Button
	use := func(folder string) {
		s.SetPreferences(func(p *session.Preferences) { p.LVMFolder = folder })
		look.SetEnabled(off, folder != "")
		state.SetText(cmp.Or(folder, "Off"))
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
		hint("Each recording can also be written to a folder as an .lvm file, named with the patient and the "+
			"trial number, for existing scripts."),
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
		hint("Everything stays on this computer. CrutchLab sends no data anywhere, and listens on a port only when "+
			"you connect a device that way.")))
}
