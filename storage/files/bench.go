package files

import (
	"context"
	"errors"

	"crutchlab"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/timebase"
	"crutchlab/storage/internal/fault"
)

// ReadBench reads a file for a calibration, or as a reference. It differs from [ReadRecording] in
// two ways: a table without time or rate gives a stream whose TimeS is nil, and the force plates
// of a Vicon Nexus CSV follow its markers as a stream of their own.
func ReadBench(ctx context.Context, path string, profile crutchlab.Profile) (crutchlab.Recording, error) {
	f, err := readFile(ctx, path, profile)
	if err != nil {
		return crutchlab.Recording{}, err
	}
	if f.Devices == nil {
		if rec, err := recordingOf(f, profile); err == nil {
			return rec, nil
		} else if !errors.Is(err, timebase.ErrNoTime) {
			return rec, fault.InFile(path, err)
		}
	}
	rec := crutchlab.Recording{Facts: f.Facts, Warnings: f.Warnings}
	for _, part := range []*reader.File{f, f.Devices} {
		if part == nil {
			continue
		}
		stream, err := timebase.Stream(part, profile)
		if errors.Is(err, timebase.ErrNoTime) {
			stream = crutchlab.Stream{Table: part.Table}
		} else if err != nil {
			return rec, fault.InFile(path, err)
		}
		stream.Facts, stream.Profile = part.Facts, profile
		rec.Streams = append(rec.Streams, stream)
	}
	return rec, nil
}
