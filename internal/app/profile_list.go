package app

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/internal/base/filename"
	"crutchlab/storage/files"
)

// ListedProfile is a profile that can be chosen by its name.
type ListedProfile struct {
	Name    string
	Profile crutchlab.Profile
	BuiltIn bool
	Err     error // why its file cannot be read
}

// ListProfiles returns the saved profiles and then the built-in ones, each in order of name.
func (a *App) ListProfiles() []ListedProfile {
	var saved, builtIn []ListedProfile
	usual := files.ProfileNames("")
	for _, name := range files.ProfileNames(a.Library.Dir()) {
		p := ListedProfile{Name: name, BuiltIn: slices.Contains(usual, name)}
		p.Profile, p.Err = files.LoadProfile(a.Library.Dir(), name)
		if p.BuiltIn {
			builtIn = append(builtIn, p)
		} else {
			saved = append(saved, p)
		}
	}
	return append(saved, builtIn...)
}

// ChangeProfile saves a profile in place of the saved one with a name, or as a new one if that is
// empty. It never replaces any other.
func (a *App) ChangeProfile(name string, p crutchlab.Profile) error {
	dir, file := a.Library.Dir(), filename.Safe(p.Name)
	// Windows and macOS take two names that differ in case alone for one file.
	isSame := func(other string) bool { return strings.EqualFold(other, file) }
	if isSame(name) {
		if file != name {
			p.Name = name
		}
		return files.SaveProfile(dir, p)
	}
	if slices.ContainsFunc(files.ProfileNames(dir), isSame) {
		return fmt.Errorf("there is already a profile %q; choose another name", file)
	}
	if err := files.SaveProfile(dir, p); err != nil || name == "" {
		return err
	}
	return files.RemoveProfile(dir, name)
}

// RemoveProfile deletes a saved profile. Trials keep their own copy.
func (a *App) RemoveProfile(name string) error { return files.RemoveProfile(a.Library.Dir(), name) }

// WriteProfile writes a profile to a TOML file, for another computer.
func WriteProfile(path string, p crutchlab.Profile) error {
	return atomicfile.Write(path, func(w io.Writer) error { return toml.NewEncoder(w).Encode(p) })
}
