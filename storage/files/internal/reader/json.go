package reader

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"crutchlab"
)

var (
	errFHIR = errors.New("it is a FHIR document, which holds results and no samples; " +
		"export the trial as CSV, or hand the patient over in a pack")
	errJSON = errors.New("it is a JSON document, not a table of samples; " +
		"choose a CSV file, or a log with one JSON object to each sample")
)

// readUnlessJSON refuses a JSON document by name. One that lists samples, a line to each, reads as a log.
func (in input) readUnlessJSON(format Format) (*File, error) {
	if !isOneDocument(in.head) {
		return format.read(in)
	}
	if bytes.Contains(in.head, []byte(`"resourceType"`)) {
		return nil, errFHIR
	}
	isList := bytes.TrimSpace(in.head)[0] == '['
	f, err := format.read(in)
	if err != nil || f.Rows() < 2 || !slices.ContainsFunc(f.Channels, crutchlab.Channel.Known) ||
		!isList && f.Index(crutchlab.Time) < 0 {
		return nil, cmp.Or(in.ctx.Err(), errJSON)
	}
	return f, nil
}

// isOneDocument is true of a JSON object or array that nothing follows, or that runs on beyond the head.
func isOneDocument(head []byte) bool {
	text := bytes.TrimSpace(head)
	if !bytes.HasPrefix(text, []byte("{")) && !bytes.HasPrefix(text, []byte("[")) {
		return false
	}
	var first json.RawMessage
	err := json.NewDecoder(bytes.NewReader(text)).Decode(&first)
	return errors.Is(err, io.ErrUnexpectedEOF) || err == nil && len(first) == len(text)
}
