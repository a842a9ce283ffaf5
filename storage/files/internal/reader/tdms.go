package reader

import (
	"cmp"
	"math"
	"slices"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/tdms"
)

// TDMS is LabVIEW's binary format.
var TDMS = Format{binary: true, matches: tdms.Matches, read: readTDMS}

// waveform is the time base that a channel's properties give it. It is zero without one.
type waveform struct{ startS, stepS float64 }

func readTDMS(in input) (*File, error) {
	data, err := in.all()
	if err != nil {
		return nil, err
	}
	file, err := tdms.Read(data, tdms.Limits{Channels: MaxColumns, Values: MaxValues})
	if err != nil {
		return nil, err
	}
	b := newBuilder(in)
	for key, text := range file.Texts {
		b.takeMeasure(key + ": " + text)
	}
	header, columns := b.tdmsColumns(file.Channels)
	if err := b.setColumns(header, columns); err != nil {
		return nil, err
	}
	if file.Cut {
		b.file.Warn(warning.EndsEarly.New("a segment", b.rows))
	}
	return b.finish()
}

// tdmsColumns lays channels out as an .lvm does, with an X_Value before each run of one time base.
func (b *builder) tdmsColumns(channels []tdms.Channel) (header []string, columns [][]float64) {
	originS := math.Inf(1)
	for _, c := range channels {
		if start := c.Numbers["wf_start_time"]; start > 0 {
			originS = min(originS, start)
		}
	}
	if !math.IsInf(originS, 1) {
		b.file.Started = time.UnixMilli(int64(math.Round(originS * 1000)))
	}
	var last waveform
	x := -1
	for _, c := range channels {
		w := waveformOf(c, originS)
		if w != last && w.stepS > 0 {
			x = len(columns)
			header, columns = append(header, "X_Value [s]"), append(columns, nil)
		}
		last = w
		if w.stepS > 0 && len(c.Values) > len(columns[x]) {
			columns[x] = steadyTimes(w.startS, 1/w.stepS, len(c.Values))
		}
		if c.Unscaled != "" {
			b.file.Warn(warning.UnscaledChannel.New(c.Name, c.Unscaled))
		}
		header, columns = append(header, tdmsHeader(c, channels)), append(columns, c.Values)
	}
	return header, columns
}

func waveformOf(c tdms.Channel, originS float64) waveform {
	w := waveform{c.Numbers["wf_start_offset"], c.Numbers["wf_increment"]}
	if start := c.Numbers["wf_start_time"]; start > 0 {
		w.startS += math.Round((start-originS)*1e6) / 1e6
	}
	// LabVIEW gives a step of 1 to values that have no timing.
	if !(w.stepS > 0 && w.stepS < 1) {
		return waveform{}
	}
	return w
}

// tdmsHeader is a channel's header cell. Its group is in it when that is a site, or when another group has
// the name too.
func tdmsHeader(c tdms.Channel, all []tdms.Channel) string {
	cell := crutchlab.Channel{Name: c.Name, Unit: c.Texts["unit_string"]}
	shared := slices.ContainsFunc(all, func(other tdms.Channel) bool {
		return other.Name == c.Name && other.Group != c.Group
	})
	if site := SiteIn(c.Group); site != "" || shared {
		cell.Name = cmp.Or(site, c.Group) + " " + c.Name
	}
	if c.IsTime {
		cell = seconds
	} else if c.Unscaled != "" {
		cell.Unit = "counts"
	}
	return withUnit(cell.Name, cell.Unit)
}
