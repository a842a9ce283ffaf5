package gait

import (
	"context"
	"errors"
	"fmt"

	"crutchlab"
	"crutchlab/processing/internal/tip"
)

// DetectMounting finds how the IMU of the crutch at a site is mounted, from a recording of a few
// steps forward. The result is for the raw axes, whatever mounting the profile states.
func DetectMounting(ctx context.Context, rec crutchlab.Recording, site string) (crutchlab.Mounting, error) {
	stream, ok := rec.Site(site)
	if !ok || stream.Vector(crutchlab.Acc) == nil || stream.Vector(crutchlab.Gyr) == nil {
		return "", errors.New("the recording has no accelerometer and gyroscope, so there is no mounting to find")
	}
	stream.Profile.Mounting = ""
	signals := tip.Read(stream, rec.Facts)
	estimate, err := signals.Smooth(tip.Job{Context: ctx, Done: func(float64) {}})
	if err != nil {
		return "", fmt.Errorf("finding the mounting: %w", err)
	}
	mounting, ok := signals.Mounting(estimate)
	if !ok {
		return "", errors.New("the mounting cannot be told from this recording; check the IMU's units, and walk " +
			"five steps or more straight ahead")
	}
	return mounting, nil
}
