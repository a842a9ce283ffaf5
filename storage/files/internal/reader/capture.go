package reader

import (
	"bytes"
	"fmt"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/xbus"
)

// Capture is an .mtb file, or any dump of an Xsens tracker's link.
var Capture = Format{binary: true, read: readCapture, matches: func(head []byte) bool {
	if bytes.HasPrefix(head, []byte("\ufeff")) || wideEncoding(head) != nil || !isBinary(head) {
		return false
	}
	_, _, _, found := xbus.Cut(head, true)
	return found
}}

func readCapture(in input) (*File, error) {
	data, err := in.all()
	if err != nil {
		return nil, err
	}
	capture := xbus.ReadCapture(data)
	if capture.Vector(crutchlab.Acc) == nil || capture.Vector(crutchlab.Gyr) == nil {
		if increments := xbus.ReadIncrements(data); increments.Rows() > 0 {
			capture.Table, capture.Other = increments, capture.Other+capture.Rows()-increments.Rows()
		}
	}
	if capture.Rows() == 0 {
		return nil, fmt.Errorf("%w, or export a capture without MTData2 messages as text from MT Manager", errBinary)
	}
	f := &File{Facts: crutchlab.Facts{}}
	for i, c := range capture.Channels {
		if c.Name == crutchlab.Seq && capture.Other > 0 && capture.Index(crutchlab.Time) >= 0 {
			c.Name = "message" // it also counts messages without motion, which are no lost samples
		}
		f.Add(c, capture.Columns[i])
	}
	if capture.SkippedBytes > 0 {
		f.Warn(warning.StrayBytes.New(capture.SkippedBytes))
	}
	return f, checkSize(f.Rows(), len(f.Channels))
}
