package app

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"crutchlab/internal/base/atomicfile"
	"crutchlab/storage"
)

// choiceFile lies in the usual library's folder, and names the folder that is used in its place.
const choiceFile = "library-location.txt"

// LibraryGoneError says that the chosen library's folder is not there, as when its disk is unplugged.
// A new one must not be made in its place.
type LibraryGoneError struct{ Dir string }

func (e *LibraryGoneError) Error() string {
	return fmt.Sprintf("the library in %s, which was chosen in Settings, cannot be found; "+
		"plug its disk in, or name a library with --library", e.Dir)
}

// ChosenLibrary returns the folder that both programs use when none is named: the one that was
// chosen last, or else the usual one. With a [*LibraryGoneError] it returns the usual one.
func ChosenLibrary() (string, error) {
	usual, err := storage.DefaultDir()
	if err != nil {
		return "", err
	}
	text, _ := os.ReadFile(filepath.Join(usual, choiceFile)) // without the file, none was chosen
	chosen := strings.TrimRight(string(text), "\r\n")
	if chosen == "" {
		return usual, nil
	}
	if _, err := os.Stat(chosen); err != nil {
		return usual, &LibraryGoneError{chosen}
	}
	return chosen, nil
}

// ChooseLibrary makes a folder the one that [ChosenLibrary] returns. The empty name chooses the usual one.
func ChooseLibrary(dir string) error {
	usual, err := storage.DefaultDir()
	if err != nil {
		return err
	}
	choice := filepath.Join(usual, choiceFile)
	if dir == "" {
		if err := os.Remove(choice); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := errors.Join(os.MkdirAll(usual, 0o700), os.MkdirAll(dir, 0o700)); err != nil {
		return fmt.Errorf("cannot remember the library in %s: %w", dir, err)
	}
	return atomicfile.Write(choice, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, dir)
		return err
	})
}
