package reader

import (
	"cmp"

	"crutchlab"
	"crutchlab/internal/base/sketch"
	"crutchlab/internal/base/warning"
)

// Frames is a dump of LabVIEW's binary frames, which only a profile can describe.
var Frames = Format{binary: true, matches: isBinary, read: readFrames, needs: func(p crutchlab.Profile) bool {
	return p.Binary != ""
}}

func readFrames(in input) (*File, error) {
	data, err := in.all()
	if err != nil {
		return nil, err
	}
	const bytesAtOnce = 1 << 16
	b, frames := newBuilder(in), sketch.NewFrames(in.profile)
	columns, damaged := make([][]float64, len(in.profile.Columns)), 0
	for len(data) > 0 {
		n := min(len(data), bytesAtOnce)
		rows, bad := frames.Read(data[:n], n == len(data))
		data, damaged = data[n:], damaged+bad
		for _, row := range rows {
			for i, value := range row {
				columns[i] = append(columns[i], value)
			}
		}
		if err := cmp.Or(checkSize(len(columns[0]), len(columns)), in.ctx.Err()); err != nil {
			return nil, err
		}
	}
	if damaged > 0 {
		b.file.Warn(warning.BadFrames.New(damaged))
	}
	if err := b.setColumns(in.profile.Columns, columns); err != nil {
		return nil, err
	}
	return b.finish()
}
