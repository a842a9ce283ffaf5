package reader

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// Source is an open file.
type Source struct {
	io.Reader
	Name string
	Size int64 // once unpacked; 0 when unknown, as for a pipe

	// Piece, if set, is handed a long table of text in parts, each of which is then let go. Read returns the last.
	Piece func(*File) error
}

// Format recognises and reads one kind of file.
type Format struct {
	binary  bool // it is recognised by its bytes, before they are decoded as text
	matches func(head []byte) bool
	read    func(in input) (*File, error)
	needs   func(crutchlab.Profile) bool // nil for a format that any profile may meet
}

// input is a file at its first byte, with what is known of it.
type input struct {
	ctx     context.Context
	content *bufio.Reader
	head    []byte // the start of the content
	source  Source
	profile crutchlab.Profile
}

func (in input) lines(separator byte, quotes bool) *lines {
	return newLines(in.content, in.source.Size, separator, quotes)
}

// all returns the whole of a binary file.
func (in input) all() ([]byte, error) {
	tooLarge := fmt.Errorf("it is over the limit of %d MB for a binary file; export parts of it", maxBinaryBytes>>20)
	if in.source.Size > maxBinaryBytes {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(in.content, maxBinaryBytes+1))
	if len(data) > maxBinaryBytes {
		return nil, tooLarge
	}
	return data, err
}

var errNoRows = errors.New("it has no rows of numbers; choose a CSV, TSV, .lvm, .xlsx or .mtb file with samples in it")

var errEmpty = errors.New("it is empty; save or export the recording again")

// IsEmpty reports whether an error says only that a file has no samples.
func IsEmpty(err error) bool {
	return errors.Is(err, errEmpty) || errors.Is(err, errNoRows) || errors.Is(err, errJSON)
}

// Read reads a table in the first of the formats that recognises it, and unpacks a gzipped one.
// The content decides the format; the name only tells a LabVIEW file without headers from other text.
func Read(ctx context.Context, source Source, profile crutchlab.Profile, formats ...Format) (*File, error) {
	in := input{ctx: ctx, source: source, profile: profile}
	if err := in.open(source); err != nil {
		return nil, err
	}
	if !IsGzip(in.head) {
		return in.read(formats)
	}
	packed, err := gzip.NewReader(in.content)
	if err != nil {
		return nil, errDamagedGzip
	}
	unpacked := &unpacker{ctx: ctx, packed: packed}
	in.source.Name = strings.TrimSuffix(source.Name, filepath.Ext(source.Name))
	if err := in.open(unpacked); err != nil {
		return nil, err
	}
	f, err := in.read(formats)
	if err == nil && unpacked.cut && !warning.TornEnd.In(f.Warnings) {
		f.Warn(warning.EndsEarly.New("its packed data", f.Rows()))
	}
	return f, err
}

// HeadBytes is how much of a file is looked at to find its format, encoding and separator.
const HeadBytes = 128 << 10

func (in *input) open(r io.Reader) (err error) {
	in.content = bufio.NewReaderSize(r, HeadBytes)
	in.head, err = peek(in.content)
	return err
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(HeadBytes)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
}

func (in input) read(formats []Format) (*File, error) {
	if len(in.head) == 0 {
		return nil, errEmpty
	}
	for _, format := range formats {
		if format.binary && (format.needs == nil || format.needs(in.profile)) && format.matches(in.head) {
			return format.read(in)
		}
	}
	text, err := decode(in.content, in.head, in.profile.Encoding)
	if err == nil {
		err = in.open(text)
	}
	if err != nil {
		return nil, err
	}
	for _, format := range formats {
		if !format.binary && format.matches(in.head) {
			return in.readUnlessJSON(format)
		}
	}
	return nil, errNoRows
}

// IsGzip reports whether a file's first bytes are those of a gzipped one.
func IsGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1f\x8b\x08")) }

var errDamagedGzip = errors.New("it is a damaged gzip file; copy it from its source again")

// unpacker reads gzipped data. That of a logger which lost its power just stops.
type unpacker struct {
	ctx    context.Context
	packed io.Reader
	read   int64
	cut    bool
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.packed.Read(p)
	u.read += int64(n)
	switch {
	case u.read > maxGzipBytes:
		return n, fmt.Errorf("it unpacks to over the limit of %d GB; split it into shorter files", maxGzipBytes>>30)
	case errors.Is(err, io.ErrUnexpectedEOF):
		u.cut = true
		return n, io.EOF
	case errors.Is(err, io.EOF):
		return n, io.EOF
	case err != nil:
		return n, errDamagedGzip
	}
	return n, u.ctx.Err()
}
