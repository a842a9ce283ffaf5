// Package filename makes the names and folders that files are written under.
package filename

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	unsafeInName = regexp.MustCompile(`[^\pL\pM\pN _.+-]+`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`) // reserved on Windows
)

// Safe turns what a person typed into a file name that stays in its folder on any system.
func Safe(text string) string {
	const mostRunes = 48
	runes := []rune(unsafeInName.ReplaceAllString(text, "_"))
	name := strings.Trim(string(runes[:min(len(runes), mostRunes)]), ". -")
	if deviceName.MatchString(name) {
		name = "_" + name
	}
	return cmp.Or(name, "_")
}

// MakeFolder makes a folder, private to its user, and those above it.
func MakeFolder(dir string) error {
	var system *fs.PathError
	err := os.MkdirAll(dir, 0o700)
	if errors.As(err, &system) {
		return fmt.Errorf("cannot make the folder %s: %w; choose one that you may write to", dir, system.Err)
	}
	return err
}

// Claim makes an empty file under the first free name, so that no other program takes it.
func Claim(dir, name, extension string) (string, error) {
	if err := MakeFolder(dir); err != nil {
		return "", err
	}
	path := filepath.Join(dir, name+"."+extension)
	for n := 2; ; n++ {
		var system *fs.PathError
		file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
		if err == nil {
			return path, file.Close()
		} else if !errors.Is(err, fs.ErrExist) && errors.As(err, &system) {
			return "", fmt.Errorf("cannot write %s: %w; choose a folder that is writable and has free space", path,
				system.Err)
		}
		path = filepath.Join(dir, fmt.Sprintf("%s-%d.%s", name, n, extension))
	}
}
