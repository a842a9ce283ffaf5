package files

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"crutchlab/internal/base/fault"
)

// FolderFile is a file to import, with what its name says.
type FolderFile struct {
	Path    string
	Patient string // empty when the name does not fit the pattern, or that has no {patient}
	Number  int    // 0 when the name gives none
	Fits    bool   // the name fits the pattern
}

// ListFolder finds the recordings in a folder and those below it. A folder with a file to each
// sensor is one recording. The pattern describes their
// names without the extension: {patient} and {trial} stand for the code and the number, * for
// anything, and / follows a folder, as in "{patient}/walk{trial}*".
func ListFolder(ctx context.Context, dir, pattern string) ([]FolderFile, error) {
	names, err := compilePattern(pattern)
	if err != nil {
		return nil, err
	}
	const mostEntries = 200_000
	var files []FolderFile
	entries := 0
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		entries++
		switch {
		case err != nil && name == ".":
			return fault.InFile(dir, err)
		case entries > mostEntries:
			return fmt.Errorf("%s holds over %d files; choose a folder within it", dir, mostEntries)
		case name != "." && isHidden(entry.Name()):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case err != nil: // a folder that cannot be listed is reported with the files that fail
			files = append(files, FolderFile{Path: filepath.Join(dir, name), Fits: true})
		case entry.IsDir() && Joined(filepath.Join(dir, name)):
			file := readName(names, filepath.Join(dir, name), path.Join(filepath.Base(dir), name))
			files = append(files, file)
			return fs.SkipDir
		case entry.Type()&^fs.ModeSymlink == 0 && isRecordingName(name):
			files = append(files, readName(names, filepath.Join(dir, name), withoutEndings(name)))
		}
		return ctx.Err()
	})
	slices.SortStableFunc(files, func(a, b FolderFile) int {
		return cmp.Or(cmp.Compare(a.Patient, b.Patient), cmp.Compare(a.Number, b.Number))
	})
	return files, err
}

func compilePattern(pattern string) (*regexp.Regexp, error) {
	pattern = strings.ReplaceAll(cmp.Or(strings.TrimSpace(pattern), "*"), `\`, "/")
	pattern = withoutEndings(pattern)
	expression := strings.NewReplacer(
		`\{patient\}`, `(?P<patient>[^/]+?)`, `\{trial\}`, `(?P<trial>\d+)`, `\*`, `[^/]*?`,
	).Replace(regexp.QuoteMeta(pattern))
	names, err := regexp.Compile(`(?i)(?:^|/)` + expression + `$`)
	repeats := strings.Count(pattern, "{patient}") > 1 || strings.Count(pattern, "{trial}") > 1
	if err != nil || repeats || strings.Contains(expression, `\{`) {
		return nil, fmt.Errorf("the pattern %q cannot be used; "+
			"write it with {patient} and {trial} once each, and * for anything else", pattern)
	}
	return names, nil
}

// withoutEndings drops ".csv", and also ".csv.gz".
func withoutEndings(name string) string {
	for isRecordingName(name) {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	return name
}

func readName(names *regexp.Regexp, filePath, name string) FolderFile {
	parts := names.FindStringSubmatch(name)
	file := FolderFile{Path: filePath, Fits: parts != nil}
	if !file.Fits {
		return file
	}
	if i := names.SubexpIndex("patient"); i > 0 {
		file.Patient = parts[i]
	}
	if i := names.SubexpIndex("trial"); i > 0 {
		file.Number, _ = strconv.Atoi(parts[i]) // the library takes an absurd number as none
	}
	return file
}
