// Package pack is the envelope of a hand-over file: a gzip stream, whose checksum covers everything,
// of a first line that names the format and then one JSON value to a line.
package pack

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

const (
	firstLine   = "CrutchLab pack %d"
	version     = 1
	longestLine = 64 << 20
)

// The ways in which a file is not a pack that can be read.
var (
	ErrDamaged = errors.New("is damaged or is not a CrutchLab pack")
	ErrNewer   = errors.New("was written by a newer CrutchLab")
)

// Write lets fill put values in a pack.
func Write(w io.Writer, fill func(*json.Encoder) error) error {
	zipped := gzip.NewWriter(w)
	if _, err := fmt.Fprintf(zipped, firstLine+"\n", version); err != nil {
		return err
	}
	if err := fill(json.NewEncoder(zipped)); err != nil {
		return err
	}
	return zipped.Close()
}

// Reader gives a pack's values in order.
type Reader struct{ lines *bufio.Scanner }

// NewReader checks a pack's first line.
func NewReader(r io.Reader) (*Reader, error) {
	zipped, err := gzip.NewReader(r)
	if err != nil {
		return nil, ErrDamaged
	}
	lines := bufio.NewScanner(zipped)
	lines.Buffer(nil, longestLine)
	lines.Scan()
	var found int
	if _, err := fmt.Sscanf(lines.Text(), firstLine, &found); err != nil {
		return nil, ErrDamaged
	}
	if found > version {
		return nil, ErrNewer
	}
	return &Reader{lines}, nil
}

// Next reads a value, which must be there.
func Next[T any](r *Reader) (value T, err error) {
	if !r.lines.Scan() || json.Unmarshal(r.lines.Bytes(), &value) != nil {
		return value, ErrDamaged
	}
	return value, nil
}

// Skip passes over some values.
func (r *Reader) Skip(values int) error {
	for range values {
		if !r.lines.Scan() {
			return ErrDamaged
		}
	}
	return nil
}

// End checks that nothing follows, and that the checksum is right. Until then no value can be trusted.
func (r *Reader) End() error {
	if r.lines.Scan() || r.lines.Err() != nil {
		return ErrDamaged
	}
	return nil
}
