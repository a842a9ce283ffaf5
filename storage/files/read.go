package files

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/storage/files/internal/exchange"
	"crutchlab/storage/files/internal/propose"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/timebase"
	"crutchlab/storage/internal/fault"
)

// File is a table as it was read, whether or not it has a time or any known channel.
type File struct {
	crutchlab.Table // the columns of numbers; clock and date stamps become seconds from the first

	// Header gives each channel's header cell in the file, which [crutchlab.Profile.Rename] takes
	// as a key. A column without one is called "column 1", "column 2" and so on.
	Header   []string
	Facts    crutchlab.Facts
	Warnings []crutchlab.Warning
}

// Propose guesses from the numbers what each column is, and in which unit, for a person to confirm.
// A column that it can say nothing of keeps its channel.
func (f File) Propose() []crutchlab.Channel { return propose.Channels(f.Table, f.Header) }

// ReadTable reads a CSV, TSV, .lvm or .xlsx file, an MT Manager export or an Xsens capture.
// Errors name the file, the line where there is one, and the remedy.
func ReadTable(ctx context.Context, path string, profile crutchlab.Profile) (File, error) {
	f, err := readFile(ctx, path, profile)
	if err != nil {
		return File{}, err
	}
	return File{Table: f.Table, Header: f.Header, Facts: f.Facts, Warnings: f.Warnings}, nil
}

// ReadRecording reads a file as [ReadTable] does and gives its rows their times: from the time
// column, or else from the rate and the counter. The values stay raw, and carry the profile.
func ReadRecording(ctx context.Context, path string, profile crutchlab.Profile) (crutchlab.Recording, error) {
	_, rec, err := ReadTrial(ctx, path, profile)
	return rec, err
}

// ReadTrial reads a file as [ReadRecording] does, and also returns what the file says of its trial.
// Started is zero when the file gives no date.
func ReadTrial(
	ctx context.Context, path string, profile crutchlab.Profile,
) (crutchlab.Trial, crutchlab.Recording, error) {
	f, err := readFile(ctx, path, profile)
	if err != nil {
		return crutchlab.Trial{}, crutchlab.Recording{}, err
	}
	rec, err := recordingOf(f, profile)
	if err != nil {
		return crutchlab.Trial{}, crutchlab.Recording{}, fault.InFile(path, err)
	}
	return crutchlab.Trial{Started: f.Started, Source: filepath.Base(path)}, rec, nil
}

func recordingOf(f *reader.File, profile crutchlab.Profile) (crutchlab.Recording, error) {
	if f.Clash != nil {
		return crutchlab.Recording{}, f.Clash
	}
	emptyInfinities(f)
	stream, err := timebase.Stream(f, profile)
	if err != nil {
		return crutchlab.Recording{}, err
	}
	if started, err := time.Parse(time.RFC3339, f.Facts[crutchlab.FactStarted]); err == nil {
		f.Started = started
		delete(f.Facts, crutchlab.FactStarted)
	}
	stream.Profile = profile
	rec, err := exchange.Unpack(stream, f.Facts)
	rec.Warnings = f.Warnings
	return rec, err
}

// emptyInfinities keeps an overflow in a sensor's column from spreading through an analysis.
func emptyInfinities(f *reader.File) {
	for i, c := range f.Channels {
		first := slices.IndexFunc(f.Columns[i], isInfinite)
		if first < 0 || !c.Known() || f.IsTime[i] {
			continue
		}
		f.Warn("bad_cells", "Infinite values of %s were left empty, the first at line %d.", c.Name, f.Line(first))
		for row, value := range f.Columns[i] {
			if isInfinite(value) {
				f.Columns[i][row] = math.NaN()
			}
		}
	}
}

func isInfinite(value float64) bool { return math.IsInf(value, 0) }

func readFile(ctx context.Context, path string, profile crutchlab.Profile) (*reader.File, error) {
	if err := profile.Validate(); err != nil {
		return nil, fmt.Errorf("the profile cannot be used: %w", err)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.InFile(path, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return nil, fault.InFile(path, err)
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; choose a file in it", path)
	}
	f, err := reader.Read(ctx, reader.Source{Reader: file, Name: path, Size: info.Size()}, profile)
	if err != nil {
		return nil, fault.InFile(path, err)
	}
	return f, nil
}
