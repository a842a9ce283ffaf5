package session

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	fynestorage "fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/inuse"
	"crutchlab/ui/internal/look"
)

// PathRequest describes the path that the user is asked for.
type PathRequest struct {
	Title      string
	Folder     bool     // a folder rather than a file
	SaveAs     string   // the name proposed for a new file; empty asks for an existing one
	Extensions []string // such as ".pdf"; none allows any
}

// PickFile asks for an existing file with one of the extensions, or with any if none is given.
func (s *Session) PickFile(title string, extensions []string, picked func(path string)) {
	s.Pick(PathRequest{Title: title, Extensions: extensions}, picked)
}

// PickFolder asks for a folder.
func (s *Session) PickFolder(title string, picked func(path string)) {
	s.Pick(PathRequest{Title: title, Folder: true}, picked)
}

// PickSave asks where to write a file, proposing a name such as "P012.pdf". With several
// extensions the user chooses the format; with none the name's own is kept. It asks before an
// existing file is replaced and, unlike Fyne's dialog, touches nothing itself.
func (s *Session) PickSave(title, name string, extensions []string, picked func(path string)) {
	if len(extensions) == 0 {
		extensions = []string{filepath.Ext(name)}
	}
	if stem, extension := splitExtension(name, extensions, ""); stem != "" {
		name = filename.Safe(stem) + extension
	}
	s.Pick(PathRequest{Title: title, SaveAs: name, Extensions: extensions}, picked)
}

func (s *Session) showPicker(request PathRequest, picked func(string)) {
	remember := func(path string) {
		folder := path
		if !request.Folder {
			folder = filepath.Dir(path)
		}
		s.SetPreferences(func(p *Preferences) { p.Folder = folder })
		picked(path)
	}
	if request.SaveAs != "" {
		s.showSaveAs(request, remember)
		return
	}
	s.browse(request, remember)
}

func (s *Session) startFolder() string {
	home, _ := os.UserHomeDir() // without one, the working folder serves
	for _, folder := range []string{s.preferences.Folder, filepath.Join(home, "Documents"), home} {
		if info, err := os.Stat(folder); err == nil && info.IsDir() {
			return folder
		}
	}
	return "."
}

// fileFilter lists the files with one of some extensions, or with any. It never lists those of an
// open library, since Fyne opens each listed file to choose its icon.
type fileFilter []string

func (extensions fileFilter) Matches(file fyne.URI) bool {
	wanted := len(extensions) == 0 || fynestorage.NewExtensionFileFilter(extensions).Matches(file)
	return wanted && inuse.Refuse(filepath.FromSlash(file.Path())) == nil
}

func (s *Session) browse(request PathRequest, picked func(string)) {
	var browser *dialog.FileDialog
	if request.Folder {
		browser = dialog.NewFolderOpen(func(folder fyne.ListableURI, err error) {
			s.ShowError(err)
			if err == nil && folder != nil {
				picked(filepath.FromSlash(folder.Path()))
			}
		}, s.Window)
		browser.SetConfirmText("Choose")
	} else {
		browser = dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
			s.ShowError(err)
			if err == nil && file != nil {
				_ = file.Close() // opened only for reading, and only the path is wanted
				picked(filepath.FromSlash(file.URI().Path()))
			}
		}, s.Window)
		browser.SetFilter(fileFilter(request.Extensions))
	}
	if start, err := fynestorage.ListerForURI(fynestorage.NewFileURI(s.startFolder())); err == nil {
		browser.SetLocation(start)
	}
	browser.SetTitleText(request.Title)
	browser.SetView(dialog.ListView)
	browser.Show()
	browser.Resize(fyne.NewSize(860, 560))
	if popUp, ok := s.Window.Canvas().Overlays().Top().(*widget.PopUp); ok { // Fyne's dialog takes no keys itself
		d := &Dialog{session: s, popUp: popUp, OnEscape: browser.Hide}
		s.dialogs = append(s.dialogs, d)
		browser.SetOnClosed(func() {
			s.dialogs = slices.DeleteFunc(s.dialogs, func(open *Dialog) bool { return open == d })
		})
	}
}

func (s *Session) showSaveAs(request PathRequest, picked func(string)) {
	name, folder := look.NewEntry(""), look.NewEntry("")
	stem, extension := splitExtension(request.SaveAs, request.Extensions, request.Extensions[0])
	name.SetText(stem)
	folder.SetText(s.startFolder())
	format := look.NewSelect(request.Extensions, nil)
	format.PlaceHolder = ".xlsx"
	format.SetSelected(extension)
	var ending fyne.CanvasObject = format
	if len(request.Extensions) == 1 {
		ending = look.NewText(extension)
	}
	browse := look.NewButton("Browse…", theme.FolderOpenIcon(), func() {
		s.browse(PathRequest{Title: "Save in", Folder: true}, folder.SetText)
	})
	form := look.Column(
		look.Field("File name", container.NewBorder(nil, nil, nil, ending, name)),
		look.Field("Folder", container.NewBorder(nil, nil, nil, browse, folder)))
	var d *Dialog
	d = s.ShowForm(request.Title, 520, form, "Save", func() error {
		stem, extension := splitExtension(strings.TrimSpace(name.Text), request.Extensions, format.Selected)
		path, err := savePath(strings.TrimSpace(folder.Text), stem, extension)
		if err != nil {
			return err
		}
		d.Close()
		if _, err := os.Lstat(path); err == nil {
			s.Confirm("Replace the file?", path+" already exists.", "Replace", func() { picked(path) })
		} else {
			picked(path)
		}
		return nil
	})
	d.SubmitOnEnter(name, folder)
}

// splitExtension cuts one of the allowed extensions off a name, or else gives the fallback.
func splitExtension(name string, allowed []string, fallback string) (stem, extension string) {
	if typed := filepath.Ext(name); slices.Contains(allowed, strings.ToLower(typed)) {
		return strings.TrimSuffix(name, typed), strings.ToLower(typed)
	}
	return name, fallback
}

// savePath joins the parts of a new file's path. A whole path typed as the name is taken as it is.
func savePath(folder, stem, extension string) (string, error) {
	if filepath.IsAbs(stem) {
		folder, stem = filepath.Split(stem)
	}
	if stem == "" || strings.ContainsAny(stem, `/\`) {
		return "", errors.New("type a name for the file, without slashes")
	}
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return "", fmt.Errorf("there is no folder %q; choose one with Browse", folder)
	}
	path := filepath.Join(folder, stem+extension)
	return path, inuse.Refuse(path)
}
