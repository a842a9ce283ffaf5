package reader

import (
	"fmt"
	"io"
	"slices"

	"crutchlab"
	"crutchlab/internal/base/xbus"
)

// maxCaptureBytes holds eight hours of an MTi-3 at 100 Hz four times over.
const maxCaptureBytes = 1 << 30

// readCapture reads an .mtb file, or any dump of an Xsens tracker's link.
func readCapture(r io.Reader, head []byte, size int64) (*File, error) {
	if _, _, _, found := xbus.Cut(head, true); !found {
		return nil, errBinary
	}
	tooLarge := fmt.Errorf("the capture is over the limit of %d MB; export parts of it from MT Manager", maxCaptureBytes>>20)
	if size > maxCaptureBytes {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(r, maxCaptureBytes+1))
	if err != nil {
		return nil, err
	} else if len(data) > maxCaptureBytes {
		return nil, tooLarge
	}
	capture := xbus.ReadCapture(data)
	if capture.Rows() == 0 {
		return nil, fmt.Errorf("%w, or export a capture without MTData2 messages as text from MT Manager", errBinary)
	}
	f := &File{Table: capture.Table, Facts: crutchlab.Facts{}}
	if i := f.Index(crutchlab.Seq); i >= 0 && capture.Other > 0 && f.Index(crutchlab.Time) >= 0 {
		f.Channels = slices.Clone(f.Channels)
		f.Channels[i].Name = "message" // it also counts messages without motion, which are no lost samples
	}
	for _, c := range f.Channels {
		f.Header, f.IsTime = append(f.Header, c.String()), append(f.IsTime, c.Name == crutchlab.Time)
	}
	if capture.SkippedBytes > 0 {
		f.Warn("bad_rows", "Bytes outside whole messages were left out: %d.", capture.SkippedBytes)
	}
	return f, checkSize(f.Rows(), len(f.Channels))
}
