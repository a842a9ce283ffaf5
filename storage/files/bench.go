package files

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/timing"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/timebase"
)

// ReadBench reads a file for a calibration, or as a reference. It differs from [ReadRecording] in
// three ways: a table without time or rate gives a stream whose TimeS is nil; a motion capture's
// force plates and analog channels follow its markers as streams of their own; and the unnamed
// columns of a force plate's text get their names.
func ReadBench(ctx context.Context, path string, profile crutchlab.Profile) (rec crutchlab.Recording, err error) {
	err = sourceAt(path).read(ctx, profile, func(f *reader.File) (err error) {
		namePlates(f)
		if len(f.Others) == 0 {
			if rec, err = recordingOf(f, profile); !errors.Is(err, timing.ErrNoTime) {
				return err
			}
		}
		rec, err = streamToEachTable(f, profile)
		return err
	})
	return rec, err
}

func streamToEachTable(f *reader.File, profile crutchlab.Profile) (crutchlab.Recording, error) {
	rec := crutchlab.Recording{Facts: f.Facts, Warnings: f.Warnings}
	for _, part := range append([]*reader.File{f}, f.Others...) {
		stream, err := timebase.Stream(part, profile)
		if errors.Is(err, timing.ErrNoTime) {
			stream = crutchlab.Stream{Table: part.Table}
		} else if err != nil {
			return rec, err
		}
		stream.Facts, stream.Profile = part.Facts, profile
		rec.Streams = append(rec.Streams, stream)
	}
	return rec, nil
}

// namePlates recognises AMTI's text, which has no header: six columns to a plate, of which the third,
// the vertical force, spans far more than the first two.
func namePlates(f *reader.File) {
	const leastSpanN, leastRatio = 20, 3
	parts := []string{"Fx", "Fy", "Fz", "Mx", "My", "Mz"}
	for _, c := range f.Channels {
		if !strings.HasPrefix(c.Name, "column ") || len(f.Channels)%len(parts) != 0 {
			return
		}
	}
	vertical := span(f.Columns[2])
	if vertical < leastSpanN || vertical < leastRatio*max(span(f.Columns[0]), span(f.Columns[1])) {
		return
	}
	for i := range f.Channels {
		f.Channels[i].Name = fmt.Sprintf("Plate %d %s", 1+i/len(parts), parts[i%len(parts)])
		if i%len(parts) < 3 {
			f.Channels[i].Unit = "N"
		}
	}
	f.Warn(warning.AssumedPlate.New())
}

func span(values []float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if !math.IsNaN(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	return high - low
}
