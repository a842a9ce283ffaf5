package reader

import (
	"context"
	"io"

	"crutchlab"
)

func readCapture(context.Context, io.Reader, crutchlab.Profile) (*File, error) { return nil, errBinary }
