package app

import (
	"context"
	"fmt"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/storage/files"
)

// IsStudy reports whether a path is a folder of many recordings, and not a file or the folder of one.
func IsStudy(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() && !files.Joined(path)
}

// Import files some files as one patient's trials, all or none. Files whose names show them to be the sensors
// of one recording become one trial.
func (a *App) Import(ctx context.Context, paths []string, options storage.ImportOptions) (Imports, error) {
	options.Join = options.Join || len(paths) > 1 && files.Joined(paths...)
	return a.Library.Import(ctx, paths, options)
}

// ListStudy finds a folder's recordings, and reads their names by a pattern: see [files.ListFolder].
func ListStudy(ctx context.Context, dir, pattern string) ([]files.FolderFile, error) {
	found, err := files.ListFolder(ctx, dir, pattern)
	if err == nil && len(found) == 0 {
		err = fmt.Errorf("%s holds no recordings; choose a folder of files that end in %s",
			dir, strings.Join(files.Extensions(), " "))
	}
	return found, err
}

// ImportStudy files each of a folder's recordings on its own, and goes on past those that fail.
// When it is cancelled, the results so far come with the error.
func (a *App) ImportStudy(
	ctx context.Context, found []files.FolderFile, options storage.ImportOptions,
) (Imports, error) {
	for code := range options.WeightsKg {
		named := slices.ContainsFunc(found, func(f files.FolderFile) bool { return f.Patient == code })
		if !named && code != options.Patient {
			return nil, fmt.Errorf("a weight is given for %q, but no file is that patient's; correct the code", code)
		}
	}
	return a.Library.ImportFolder(ctx, found, options)
}

// Imports is what became of some files.
type Imports []storage.Imported

// Trials returns the trials of the files that did not fail.
func (all Imports) Trials() []crutchlab.Trial {
	var trials []crutchlab.Trial
	for _, r := range all {
		if r.Err == nil {
			trials = append(trials, r.Trial)
		}
	}
	return trials
}

// Misread is some trials that hold skipped files' samples under another profile, or with other units.
type Misread struct {
	IDs   []int64
	Units map[string]string // the files' units, where the trials have others
}

// Misread returns such trials, grouped by the units that they lack, so that one repair serves each group.
func (all Imports) Misread() []Misread {
	var groups []Misread
	for _, r := range all {
		if !r.OtherProfile {
			continue
		}
		at := slices.IndexFunc(groups, func(m Misread) bool { return maps.Equal(m.Units, r.OtherUnits) })
		if at < 0 {
			at, groups = len(groups), append(groups, Misread{Units: r.OtherUnits})
		}
		if !slices.Contains(groups[at].IDs, r.Trial.ID) {
			groups[at].IDs = append(groups[at].IDs, r.Trial.ID)
		}
	}
	return groups
}

// Tally says in a sentence what became of the files.
func (all Imports) Tally() string {
	added, skipped, failed, noun := 0, 0, 0, "file"
	for _, r := range all {
		switch {
		case r.Err != nil:
			failed++
		case r.Skipped:
			skipped++
		default:
			added++
		}
		if r.Trial.Test.Protocol == crutchlab.DayProtocol {
			noun = "day"
		}
	}
	text := words.Count(added, noun) + " imported"
	if skipped > 0 {
		text += fmt.Sprintf(", %d already in the library", skipped)
	}
	if failed > 0 {
		text += fmt.Sprintf(", %d failed", failed)
	}
	return text + "."
}

// SharedWarning is a warning with the files that gave it. Its numbers are the first file's.
type SharedWarning struct {
	crutchlab.Warning
	Paths []string
}

// Where names the files: "walk.csv", or "walk.csv and 49 other files".
func (w SharedWarning) Where() string {
	if len(w.Paths) == 1 {
		return w.Paths[0]
	}
	return w.Paths[0] + " and " + words.Count(len(w.Paths)-1, "other file")
}

var numbers = regexp.MustCompile(`[\d.]*\d`)

// Warnings returns the warnings of the files that were added. Those that differ only in their numbers are one.
func (all Imports) Warnings() []SharedWarning {
	var shared []SharedWarning
	places := map[string]int{}
	for _, r := range all {
		if r.Err != nil || r.Skipped {
			continue
		}
		for _, w := range r.Warnings {
			key := w.Code + numbers.ReplaceAllString(w.Message, "")
			at, known := places[key]
			if !known {
				at, places[key] = len(shared), len(shared)
				shared = append(shared, SharedWarning{Warning: w})
			}
			if !slices.Contains(shared[at].Paths, r.Path) {
				shared[at].Paths = append(shared[at].Paths, r.Path)
			}
		}
	}
	return shared
}

// KeepProfile saves a profile under its name. Unless replace is set, one that has the name already
// gives a [ProfileTakenError].
func (a *App) KeepProfile(p crutchlab.Profile, replace bool) error {
	if !replace && slices.Contains(files.ProfileNames(a.Library.Dir()), filename.Safe(p.Name)) {
		return ProfileTakenError{Name: p.Name}
	}
	return files.SaveProfile(a.Library.Dir(), p)
}

// ProfileName returns a name by which a profile is found. One that is not saved as it stands is saved
// under a name made from the time.
func (a *App) ProfileName(p crutchlab.Profile, now time.Time) (string, error) {
	saved, err := files.LoadProfile(a.Library.Dir(), p.Name)
	if p.Name != "" && err == nil && reflect.DeepEqual(saved, p) {
		return p.Name, nil
	}
	p.Name, p.Description = now.Format("Import 2006-01-02 15.04.05"), ""
	return p.Name, a.KeepProfile(p, false)
}
