package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
)

// Extensions lists the endings of the files that recordings are read from.
func Extensions() []string {
	return []string{".csv", ".tsv", ".txt", ".dat", ".lvm", ".xlsx", ".mtb", ".bin"}
}

// FolderFile is a file to import, with what its name says.
type FolderFile struct {
	Path    string
	Patient string // empty when the name does not fit the pattern, or that has no {patient}
	Number  int    // 0 when the name gives none
	Fits    bool   // the name fits the pattern
}

// ListFolder finds the recordings in a folder and those below it. The pattern describes their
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
		switch entries++; {
		case err != nil && name == ".":
			return inFile(dir, err)
		case entries > mostEntries:
			return fmt.Errorf("%s holds over %d files; choose a folder within it", dir, mostEntries)
		case name != "." && strings.ContainsAny(entry.Name()[:1], ".~"): // hidden, or a spreadsheet's lock
			if entry.IsDir() {
				return fs.SkipDir
			}
		case err != nil: // a folder that cannot be listed is reported with the files that fail
			files = append(files, FolderFile{Path: filepath.Join(dir, name), Fits: true})
		case entry.Type()&^fs.ModeSymlink == 0 && slices.Contains(Extensions(), strings.ToLower(path.Ext(name))):
			files = append(files, readName(names, dir, name))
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
	if extension := path.Ext(pattern); slices.Contains(Extensions(), strings.ToLower(extension)) {
		pattern = strings.TrimSuffix(pattern, extension)
	}
	expression := strings.NewReplacer(
		`\{patient\}`, `(?P<patient>[^/]+?)`, `\{trial\}`, `(?P<trial>\d+)`, `\*`, `[^/]*?`,
	).Replace(regexp.QuoteMeta(pattern))
	names, err := regexp.Compile(`(?i)(?:^|/)` + expression + `$`)
	if err != nil || strings.Contains(expression, `\{`) || strings.Count(pattern, "{patient}") > 1 || strings.Count(pattern, "{trial}") > 1 {
		return nil, fmt.Errorf("the pattern %q cannot be used; write it with {patient} and {trial} once each, and * for anything else", pattern)
	}
	return names, nil
}

func readName(names *regexp.Regexp, dir, name string) FolderFile {
	file := FolderFile{Path: filepath.Join(dir, name)}
	parts := names.FindStringSubmatch(strings.TrimSuffix(name, path.Ext(name)))
	if file.Fits = parts != nil; !file.Fits {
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

// ImportFolder files each of a folder's files on its own, under the patient in its name or else
// the options' one. It skips those already there, and notes those that fail without stopping.
// The error is the context's; the results up to then are returned with it.
func (l *Library) ImportFolder(ctx context.Context, files []FolderFile, options ImportOptions) ([]Imported, error) {
	var results []Imported
	for i, file := range files {
		result, err := l.importOne(ctx, file, options)
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			return results, err
		}
		result.Path, result.Err = file.Path, err
		results = append(results, result)
		options.report(i+1, len(files))
	}
	return results, nil
}

func (l *Library) importOne(ctx context.Context, file FolderFile, options ImportOptions) (Imported, error) {
	if !file.Fits {
		return Imported{}, cmp.Or(ctx.Err(), fmt.Errorf("%s: its name does not fit the pattern; rename it, or import it alone", file.Path))
	}
	options.Patient = cmp.Or(file.Patient, options.Patient)
	pending, result, err := readTrial(ctx, file.Path, file.Number, options)
	if err != nil {
		return result, err
	}
	// The .lvm copy of a capture has the capture's number and samples.
	trials, err := l.Trials(Filter{Patient: options.Patient})
	if i := slices.IndexFunc(trials, func(t crutchlab.Trial) bool {
		return t.Number == file.Number && t.Samples == pending.samples && t.Started.Unix() == pending.trial.Started.Unix()
	}); i >= 0 {
		result.Trial, result.Skipped = trials[i], true
		return result, nil
	} else if err != nil {
		return result, err
	}
	results := []Imported{result}
	err = l.storeImports([]pendingTrial{pending}, results)
	return results[0], err
}
