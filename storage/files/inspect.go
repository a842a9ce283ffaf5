package files

import (
	"context"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/storage/files/internal/reader"
)

// Summary says what a table holds, apart from its time columns and comments.
type Summary struct {
	Rows     int                 `json:"rows"`
	Channels []ChannelSummary    `json:"channels"`
	Warnings []crutchlab.Warning `json:"warnings,omitempty"`
}

// ChannelSummary is a channel with its first and last finite values, which are nil when it has none.
type ChannelSummary struct {
	crutchlab.Channel
	First *float64 `json:"first"`
	Last  *float64 `json:"last"`
}

// InspectFile summarises any table that [ReadTable] reads.
func InspectFile(ctx context.Context, path string, profile crutchlab.Profile) (summary Summary, err error) {
	err = sourceAt(path).read(ctx, profile, func(f *reader.File) error {
		namePlates(f)
		summary = Summary{Rows: f.Rows(), Channels: []ChannelSummary{}, Warnings: f.Warnings}
		for _, table := range append([]*reader.File{f}, f.Others...) {
			for i, c := range table.Channels {
				if !table.IsTime[i] {
					summary.add(c, table.Columns[i])
				}
			}
		}
		return nil
	})
	return summary, err
}

// InspectRecording summarises a recording's raw samples, over all its streams.
func InspectRecording(rec crutchlab.Recording) Summary {
	summary := Summary{Rows: rec.Samples(), Channels: []ChannelSummary{}, Warnings: rec.Warnings}
	for _, s := range rec.Streams {
		for i, c := range s.Channels {
			if c.Quantity() != crutchlab.Time {
				summary.add(c, s.Columns[i])
			}
		}
	}
	return summary
}

// add notes a column. One that continues a channel moves only its last value.
func (s *Summary) add(c crutchlab.Channel, values []float64) {
	at := slices.IndexFunc(s.Channels, func(known ChannelSummary) bool { return known.Channel == c })
	if at < 0 {
		at, s.Channels = len(s.Channels), append(s.Channels, ChannelSummary{Channel: c})
	}
	finite := func(value float64) bool { return !math.IsNaN(value) && !isInfinite(value) }
	if first := slices.IndexFunc(values, finite); first >= 0 && s.Channels[at].First == nil {
		s.Channels[at].First = new(values[first])
	}
	for _, value := range slices.Backward(values) {
		if finite(value) {
			s.Channels[at].Last = new(value)
			break
		}
	}
}
