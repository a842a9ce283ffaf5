package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"crutchlab"
)

var (
	unsafeInName = regexp.MustCompile(`[^\pL\pM\pN _.+-]+`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`) // reserved on Windows
)

// safeName turns what a person typed into a file name that stays in its folder on any system.
func safeName(text string) string {
	const mostRunes = 48
	runes := []rune(unsafeInName.ReplaceAllString(text, "_"))
	name := strings.Trim(string(runes[:min(len(runes), mostRunes)]), ". -")
	if deviceName.MatchString(name) {
		name = "_" + name
	}
	return cmp.Or(name, "_")
}

// FileName is a trial's name as a file, without an extension: "P012_003". A simulated trial says so.
func FileName(trial crutchlab.Trial) string {
	name := fmt.Sprintf("%s_%03d", safeName(trial.Patient), trial.Number)
	if trial.Simulated {
		name += "_simulated"
	}
	return name
}

func makeFolder(dir string) error {
	var system *fs.PathError
	err := os.MkdirAll(dir, 0o700)
	if errors.As(err, &system) {
		return fmt.Errorf("cannot make the folder %s: %w; choose one that you may write to", dir, system.Err)
	}
	return err
}
