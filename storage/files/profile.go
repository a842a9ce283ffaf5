package files

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"crutchlab"
	"crutchlab/assets"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/sketch"
	"crutchlab/storage/files/internal/reader"
)

const profileExtension = ".toml"

// noProfileError is the fault of a name that no profile has.
type noProfileError struct{ name, remedy string }

func (e noProfileError) Error() string {
	return fmt.Sprintf("there is no profile %q%s", e.name, e.remedy)
}

func (noProfileError) Unwrap() error { return fs.ErrNotExist }

// profileDir is the folder of saved profiles within a library's folder.
func profileDir(libraryDir string) string { return filepath.Join(libraryDir, "profiles") }

// LoadProfile returns a built-in profile, one that was saved in a library's folder, or the one in
// a TOML file. The empty name gives the zero profile. libraryDir may be empty or not yet exist.
// For a name that no profile has, the error is [fs.ErrNotExist].
func LoadProfile(libraryDir, nameOrPath string) (crutchlab.Profile, error) {
	if nameOrPath == "" {
		return crutchlab.Profile{}, nil
	}
	if text, err := fs.ReadFile(assets.Profiles(), strings.ToLower(nameOrPath)+profileExtension); err == nil {
		return parseProfile(nameOrPath, text)
	}
	path := nameOrPath
	saved := filepath.Join(profileDir(libraryDir), filename.Safe(nameOrPath)+profileExtension)
	if libraryDir != "" && exists(saved) {
		path = saved
	}
	file, _, err := openFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return crutchlab.Profile{}, noProfileError{
			nameOrPath, "; give the path of a TOML file, or one of: " + strings.Join(ProfileNames(libraryDir), ", "),
		}
	} else if err != nil {
		return crutchlab.Profile{}, fault.InFile(path, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := reader.ReadText(file)
	if err != nil {
		return crutchlab.Profile{}, fault.InFile(path, err)
	}
	return parseProfile(path, text)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func parseProfile(path string, text []byte) (crutchlab.Profile, error) {
	var p crutchlab.Profile
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&p)
	var unknown *toml.StrictMissingError
	var syntax *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		err = fault.At(
			line, fmt.Sprintf("%q is not a setting", strings.Join(unknown.Errors[0].Key(), ".")),
			"use one of "+settingNames(),
		)
	case errors.As(err, &syntax):
		line, _ := syntax.Position()
		cause := strings.TrimPrefix(err.Error(), "toml: ")
		if strings.HasPrefix(cause, "cannot decode") { // the rest names Go's types
			cause = "the value is of the wrong kind, such as a number in quotes"
		}
		err = fault.At(
			line, cause,
			`write each setting as TOML, as in mounting = "+x,-y,-z" or rate_hz = 100`,
		)
	case err == nil:
		err = p.Validate()
	}
	if err != nil {
		return crutchlab.Profile{}, fault.InFile(path, err)
	}
	if p.Name == "" {
		p.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	return p, nil
}

// settingNames lists the keys of a profile's TOML.
func settingNames() string {
	var names []string
	for _, field := range reflect.VisibleFields(reflect.TypeFor[crutchlab.Profile]()) {
		name, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

// ProfileNames lists the built-in profiles and those saved in a library's folder, in order.
func ProfileNames(libraryDir string) []string {
	files, _ := fs.Glob(assets.Profiles(), "*"+profileExtension) // the pattern is valid
	if libraryDir != "" {
		saved, _ := fs.Glob(os.DirFS(profileDir(libraryDir)), "*"+profileExtension)
		files = append(files, saved...)
	}
	for i, file := range files {
		files[i] = strings.TrimSuffix(file, profileExtension)
	}
	slices.Sort(files)
	return slices.Compact(files)
}

// ProfileFor returns the one saved profile that matches a device's header, whose cells are empty
// when it sends none. Of several that match, none is chosen.
func ProfileFor(libraryDir string, header []string) (crutchlab.Profile, bool) {
	var found []crutchlab.Profile
	for _, name := range ProfileNames(libraryDir) {
		p, err := LoadProfile(libraryDir, name)
		if err == nil && p.Matches != "" && strings.EqualFold(p.Matches, sketch.Signature(header)) {
			found = append(found, p)
		}
	}
	if len(found) != 1 {
		return crutchlab.Profile{}, false
	}
	return found[0], true
}

// SaveProfile stores a profile in a library's folder under its name, replacing an earlier one of
// that name. Trials keep the copy that they were stored with.
func SaveProfile(libraryDir string, p crutchlab.Profile) error {
	if strings.TrimSpace(p.Name) == "" {
		return errors.New("the profile has no name; give it one")
	}
	file := filename.Safe(p.Name) + profileExtension
	if _, err := fs.Stat(assets.Profiles(), strings.ToLower(file)); err == nil {
		return fmt.Errorf("%q is a built-in profile; choose another name", p.Name)
	}
	if err := p.Validate(); err != nil {
		return err
	}
	if err := filename.MakeFolder(profileDir(libraryDir)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(profileDir(libraryDir), file), func(w io.Writer) error {
		return toml.NewEncoder(w).Encode(p)
	})
}

// RemoveProfile deletes a profile that was saved in a library's folder. Trials keep their own copy.
func RemoveProfile(libraryDir, name string) error {
	err := os.Remove(filepath.Join(profileDir(libraryDir), filename.Safe(name)+profileExtension))
	if errors.Is(err, fs.ErrNotExist) {
		return noProfileError{name, " among the saved ones; a built-in profile cannot be removed"}
	}
	return err
}
