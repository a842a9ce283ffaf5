package files

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/internal/base/details"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/exchange"
	"crutchlab/storage/files/internal/propose"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/sensors"
	"crutchlab/storage/files/internal/timebase"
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

// ReadTable reads a file, a folder or a zip, in any format that docs/files.md lists.
// Errors name the file, the line where there is one, and the remedy.
func ReadTable(ctx context.Context, path string, profile crutchlab.Profile) (File, error) {
	return sourceAt(path).Table(ctx, profile)
}

// ReadRecording reads a file as [ReadTable] does and gives its rows their times: from the time
// column, or else from the rate and the counter. The values stay raw, and carry the profile.
func ReadRecording(ctx context.Context, path string, profile crutchlab.Profile) (crutchlab.Recording, error) {
	_, rec, err := sourceAt(path).Trial(ctx, profile)
	return rec, err
}

// Table is [ReadTable] for any source.
func (s Source) Table(ctx context.Context, profile crutchlab.Profile) (table File, err error) {
	err = s.read(ctx, profile, func(f *reader.File) error {
		table = File{Table: f.Table, Header: f.Header, Facts: f.Facts, Warnings: f.Warnings}
		return nil
	})
	return table, err
}

// Trial is [ReadRecording] for any source. It also returns what the source says of its trial,
// whose start is zero when it gives no date.
func (s Source) Trial(
	ctx context.Context, profile crutchlab.Profile,
) (trial crutchlab.Trial, rec crutchlab.Recording, err error) {
	err = s.read(ctx, profile, func(f *reader.File) (err error) {
		rec, err = recordingOf(f, profile)
		trial = s.trialOf(f, rec)
		return err
	})
	return trial, rec, err
}

func (s Source) trialOf(f *reader.File, rec crutchlab.Recording) crutchlab.Trial {
	trial := details.Trial(rec.Facts, rec.Facts.Trial(filepath.Base(s.Paths[0])))
	trial.Started = f.Started
	return trial
}

// read calls use with the source's table.
func (s Source) read(ctx context.Context, profile crutchlab.Profile, use func(*reader.File) error) error {
	return s.withMembers(profile, func(members []member) (err error) {
		var f *reader.File
		switch {
		case s.StartOnly:
			f, err = members[0].first(ctx, profile)
		case len(members) == 1:
			f, err = members[0].read(ctx, profile, nil)
		default:
			f, err = join(ctx, members, profile)
		}
		if err != nil {
			return err
		}
		timebase.SettleUnit(f)
		sensors.Settle(f, profile)
		return use(f)
	})
}

func recordingOf(f *reader.File, profile crutchlab.Profile) (crutchlab.Recording, error) {
	if f.Doubt != nil {
		return crutchlab.Recording{}, f.Doubt
	}
	emptyInfinities(f)
	stream, err := timebase.Stream(f, profile)
	if err != nil {
		return crutchlab.Recording{}, err
	}
	takeStart(f)
	if profile.Tip != "" && f.Facts[crutchlab.FactDevice] == "" {
		f.Facts[crutchlab.FactDevice] = profile.Tip
	}
	stream.Profile = profile
	stream.Profile.Mounting = cmp.Or(profile.Mounting, f.Mounting)
	rec, err := exchange.Unpack(stream, f.Facts)
	if err != nil {
		return crutchlab.Recording{}, err
	}
	for _, w := range f.Warnings {
		if !slices.Contains(rec.Warnings, w) {
			rec.Warnings = append(rec.Warnings, w)
		}
	}
	sensors.Unmirror(&rec)
	return rec, nil
}

// takeStart moves the fact that says when a recording began to the file's start.
func takeStart(f *reader.File) {
	if started, err := time.Parse(time.RFC3339, f.Facts[crutchlab.FactStarted]); err == nil {
		f.Started = started
		delete(f.Facts, crutchlab.FactStarted)
	}
}

// emptyInfinities keeps an overflow in a sensor's column from spreading through an analysis.
func emptyInfinities(f *reader.File) {
	for i, c := range f.Channels {
		first := slices.IndexFunc(f.Columns[i], isInfinite)
		if first < 0 || !c.Known() || f.IsTime[i] {
			continue
		}
		f.Warn(warning.InfiniteCells.New(c.Name, f.Line(first)))
		for row, value := range f.Columns[i] {
			if isInfinite(value) {
				f.Columns[i][row] = math.NaN()
			}
		}
	}
}

func isInfinite(value float64) bool { return math.IsInf(value, 0) }
