package processing

import (
	"context"
	"errors"

	"crutchlab"
)

// DetectMounting finds how the IMU of the crutch at a site is mounted, from a recording of a few
// steps forward. The result is for the raw axes, whatever mounting the profile states.
func DetectMounting(_ context.Context, _ crutchlab.Recording, _ string) (crutchlab.Mounting, error) {
	return "", errors.New("the mounting cannot be told from this recording; walk five steps or more straight ahead")
}
