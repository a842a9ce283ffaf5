package reader

import (
	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/c3d"
)

// C3D is the binary format that motion capture systems share.
var C3D = Format{binary: true, matches: c3d.Matches, read: readC3D}

func readC3D(in input) (*File, error) {
	data, err := in.all()
	if err != nil {
		return nil, err
	}
	capture, err := c3d.Read(data, MaxColumns)
	if err != nil {
		return nil, err
	}
	var tables []*File
	for _, part := range []struct {
		series []c3d.Series
		rateHz float64
	}{{capture.Points, capture.RateHz}, {capture.Analog, capture.AnalogRateHz}} {
		if len(part.series) == 0 || len(part.series[0].Values) == 0 {
			continue
		}
		f := newTimed(capture.StartS, part.rateHz, len(part.series[0].Values))
		for _, s := range part.series {
			f.Add(crutchlab.Channel{Name: s.Name, Unit: s.Unit}, s.Values)
		}
		tables = append(tables, f)
	}
	if tables == nil {
		return nil, errNoRows
	}
	f := tables[0]
	f.Others = tables[1:]
	if capture.Cut {
		f.Warn(warning.EndsEarly.New("its frames", f.Rows()))
	}
	return f, nil
}
