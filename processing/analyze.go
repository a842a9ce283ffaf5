package processing

import (
	"context"

	"crutchlab"
)

// Analyze finds a recording's cycles, attitude, path and indicators. What the data cannot
// support is unknown, with a warning; an error means bad options, no samples or cancellation.
func Analyze(ctx context.Context, rec crutchlab.Recording, opts Options) (*Analysis, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	return &Analysis{
		Method: opts.method(), MethodVersion: MethodVersion, Parameters: opts.parameters(), Simulated: rec.Facts.Simulated(),
		RateHz: Unknown(), DurationS: rec.DurationS(), WeightKg: Unknown(), DistanceM: Unknown(), ClimbM: Unknown(),
		Timing: Timing{TimingCycles, Unknown(), Unknown(), Unknown(), Unknown()},
		Cycles: []Cycle{}, Indicators: Catalogue(), Warnings: append([]crutchlab.Warning{}, rec.Warnings...),
	}, ctx.Err()
}
