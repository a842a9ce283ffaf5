package reader

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var errBinary = errors.New("it is neither text nor a format that CrutchLab knows; " +
	"choose a CSV, TSV, .lvm, .xlsx or .mtb file")

// decode returns a file's text in UTF-8, or in an unnamed code page, which cells undo one by one
// so that the digits of a large file need no decoding.
func decode(r *bufio.Reader, head []byte, name string) (*bufio.Reader, error) {
	if bom := "\ufeff"; bytes.HasPrefix(head, []byte(bom)) {
		_, err := r.Discard(len(bom))
		return r, err
	}
	found := wideEncoding(head)
	if found == nil && isBinary(head) {
		return nil, errBinary
	}
	if found == nil && name != "" {
		var err error
		if found, err = htmlindex.Get(name); err != nil {
			return nil, fmt.Errorf(`the profile's encoding %q is unknown; `+
				`use a name such as "windows-1251" or "shift_jis"`, name)
		}
	}
	if found == nil {
		return r, nil
	}
	return bufio.NewReaderSize(found.NewDecoder().Reader(r), HeadBytes), nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, and UTF-16 also by its zero bytes.
func wideEncoding(head []byte) encoding.Encoding {
	if bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")) {
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	}
	var zeros [2]int
	head = head[:min(len(head), 512)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/3 && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/3 && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// isBinary tolerates the zeros that a crash leaves at the end of a text, and a little line noise.
func isBinary(head []byte) bool {
	head = bytes.TrimRight(head, "\x00")
	controls := 0
	for _, c := range head {
		if c < '\t' || '\r' < c && c < ' ' {
			controls++
		}
	}
	return len(head) == 0 || controls > 1+len(head)/25
}

// ReadText returns a small text file in UTF-8, however an editor saved it.
func ReadText(r io.Reader) ([]byte, error) {
	buffered := bufio.NewReaderSize(r, HeadBytes)
	head, err := peek(buffered)
	if err != nil || len(head) == 0 {
		return nil, err
	}
	decoded, err := decode(buffered, head, "")
	if err != nil {
		return nil, errors.New("it is not text; choose a TOML file")
	}
	text, err := io.ReadAll(io.LimitReader(decoded, maxLineBytes+1))
	if len(text) > maxLineBytes {
		return nil, errors.New("it is over 1 MB long; choose a TOML file")
	}
	if err != nil || utf8.Valid(text) {
		return text, err
	}
	return charmap.Windows1252.NewDecoder().Bytes(text)
}
