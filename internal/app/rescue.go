package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sort"
	"strings"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files"
)

// Rescued is a trial that the library's disk refused, written somewhere else.
type Rescued struct {
	Path    string  // the file to import
	RawPath string  // the samples as they came, if a calibration or a profile was applied to those of Path
	FromS   float64 // above 0 when the start had left memory and could not be read back from the library
}

// String says where the trial is, and whether all of it is there.
func (r Rescued) String() string {
	text := "the whole trial was saved as " + r.Path
	if r.FromS > 0 {
		text = fmt.Sprintf("the trial from %.1f s on was saved as %s, and its start is only in the library",
			r.FromS, r.Path)
	}
	if strings.HasPrefix(r.Path, memoryFolder) {
		text += "; that folder is emptied when the computer is switched off, so copy the file to a disk"
	}
	return text
}

// memoryFolder is the last resort on Linux, where every other folder may be on the one full disk.
const memoryFolder = "/dev/shm/"

// Rescue writes the trials that the library's disk refused to a folder. It replaces no file.
func (a *App) Rescue(ctx context.Context, folder string, unsaved []acquisition.Unsaved) ([]Rescued, error) {
	var all []Rescued
	for _, u := range unsaved {
		rescued, err := a.rescue(ctx, folder, u)
		if err != nil {
			return all, err
		}
		all = append(all, rescued)
	}
	return all, nil
}

// RescueAnywhere is [App.Rescue] when nobody can be asked. It takes the first place that works: the
// folders given, the home folder, the temporary folder. Its error says where each trial went.
func (a *App) RescueAnywhere(ctx context.Context, unsaved []acquisition.Unsaved, folders ...string) error {
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, home)
	}
	folders = append(folders, os.TempDir())
	if runtime.GOOS == "linux" {
		folders = append(folders, memoryFolder)
	}
	var outcomes []error
	for _, u := range unsaved {
		outcome := errors.New("no other folder could take the samples either")
		for _, folder := range folders {
			if rescued, err := a.rescue(ctx, folder, u); err == nil {
				outcome = fmt.Errorf("%s; import it once the library's disk has room", rescued)
				break
			}
		}
		outcomes = append(outcomes, outcome)
	}
	return errors.Join(outcomes...)
}

func (a *App) rescue(ctx context.Context, folder string, u acquisition.Unsaved) (Rescued, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return Rescued{}, err
	}
	var rescued Rescued
	rec := u.Recording
	if isTrimmed(rec) {
		rec, rescued.FromS = a.withStoredStart(u.Trial.ID, rec)
	}
	rec.Facts = u.Trial.Facts(rec.Facts)
	write := func(name string, calibrated bool) (string, error) {
		path, err := filename.Claim(folder, name, "csv")
		if err != nil {
			return "", err
		}
		err = files.Export(ctx, path, rec, files.ExportOptions{Calibrated: calibrated, Started: u.Trial.Started})
		if err != nil {
			_ = os.Remove(path) // it is empty
		}
		return path, err
	}
	name := files.FileName(u.Trial) + "_rescued_" + u.Trial.Started.Format("20060102-150405")
	converted := slices.ContainsFunc(rec.Streams, isConverted)
	rescued.Path, err = write(name, converted)
	if err == nil && converted {
		rescued.RawPath, err = write(name+"_raw", false)
	}
	return rescued, err
}

// isConverted reports whether a stream's values need more than their units to be read right.
func isConverted(s crutchlab.Stream) bool {
	return s.Calibration.Over(s.Profile.Calibration) != crutchlab.Calibration{} || s.Profile.Mounting != ""
}

func isTrimmed(rec crutchlab.Recording) bool { return slices.ContainsFunc(rec.Warnings, saysTrimmed) }

func saysTrimmed(w crutchlab.Warning) bool { return w.Code == warning.Partial.Code }

// withStoredStart puts back the rows that a long trial has dropped from memory, since the library
// had them. If they cannot be read, it returns the time from which the recording is whole.
func (a *App) withStoredStart(id int64, rest crutchlab.Recording) (rec crutchlab.Recording, fromS float64) {
	for _, s := range rest.Streams {
		if len(s.TimeS) > 0 {
			fromS = max(fromS, s.TimeS[0])
		}
	}
	stored, err := a.Library.Recording(id)
	if err != nil || len(stored.Streams) > len(rest.Streams) {
		return rest, fromS
	}
	rec = rest
	rec.Streams = slices.Clone(rest.Streams)
	for i, start := range stored.Streams {
		joined, fits := joinStreams(start, rest.Streams[i])
		if !fits {
			return rest, fromS
		}
		rec.Streams[i] = joined
	}
	rec.Warnings = slices.DeleteFunc(slices.Clone(rest.Warnings), saysTrimmed)
	return rec, 0
}

// joinStreams puts the rows of start that come before rest in front of it. The two must overlap.
func joinStreams(start, rest crutchlab.Stream) (joined crutchlab.Stream, fits bool) {
	if len(rest.TimeS) == 0 || !slices.Equal(start.Channels, rest.Channels) {
		return rest, false
	}
	before := sort.SearchFloat64s(start.TimeS, rest.TimeS[0])
	if before == len(start.TimeS) {
		return rest, false
	}
	rest.TimeS = slices.Concat(start.TimeS[:before], rest.TimeS)
	rest.Columns = slices.Clone(rest.Columns)
	for i, column := range rest.Columns {
		rest.Columns[i] = slices.Concat(start.Columns[i][:before], column)
	}
	return rest, true
}
