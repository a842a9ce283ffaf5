package files

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/inuse"
	"crutchlab/storage/files/internal/reader"
)

// Source is where one recording lies: a file, or a folder, a zip or several files with a sensor to each.
type Source struct {
	Paths []string
	// Text, if not nil, is read in place of the first path, which is then only a name.
	Text []byte
	// StartOnly reads only the start of a long table in the first file, for a look at a logger's.
	StartOnly bool
}

func sourceAt(path string) Source { return Source{Paths: []string{path}} }

// member is one file of a source.
type member struct {
	name string
	open func() (io.ReadCloser, int64, error) // also gives the unpacked size, or 0
}

func (m member) read(
	ctx context.Context, profile crutchlab.Profile, piece func(*reader.File) error,
) (*reader.File, error) {
	content, size, err := m.open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }() // it was only read
	return reader.Read(ctx, reader.Source{Reader: content, Name: m.name, Size: size, Piece: piece}, profile,
		readers()...)
}

// withMembers calls use with the source's files, and puts the source's name before an error.
func (s Source) withMembers(profile crutchlab.Profile, use func([]member) error) error {
	if len(s.Paths) == 0 {
		return errors.New("no file was named; choose one")
	}
	if err := profile.Validate(); err != nil {
		return fmt.Errorf("the profile cannot be used: %w", err)
	}
	for _, path := range s.Paths {
		if err := inuse.Refuse(path); err != nil {
			return err
		}
	}
	if err := s.open(use); err != nil {
		return fault.InFile(s.Paths[0], err)
	}
	return nil
}

func (s Source) open(use func([]member) error) error {
	first := s.Paths[0]
	if s.Text != nil {
		return use([]member{{first, func() (io.ReadCloser, int64, error) {
			return io.NopCloser(bytes.NewReader(s.Text)), int64(len(s.Text)), nil
		}}})
	}
	info, err := os.Stat(first)
	if err != nil {
		return err
	}
	paths := s.Paths
	switch {
	case len(paths) == 1 && info.IsDir():
		if paths, err = filesIn(first); err != nil {
			return err
		}
	case len(paths) == 1 && info.Mode().IsRegular():
		if archive, err := zip.OpenReader(first); err == nil {
			defer func() { _ = archive.Close() }() // it was only read
			if !isWorkbook(&archive.Reader) {
				return useZip(&archive.Reader, info.Size(), use)
			}
		}
	}
	members := make([]member, len(paths))
	for i, path := range paths {
		members[i] = member{path, func() (io.ReadCloser, int64, error) { return openFile(path) }}
	}
	return use(members)
}

var errNoFiles = errors.New("it holds no files of samples; " +
	"choose a file, or a folder or zip with a file to each sensor")

// filesIn lists the files of samples that lie directly in a folder.
func filesIn(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, entry := range entries {
		if !entry.IsDir() && !isHidden(entry.Name()) && isRecordingName(entry.Name()) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	if err == nil && paths == nil {
		err = errNoFiles
	}
	return paths, err
}

// isHidden is also true of a spreadsheet's lock file, and of what macOS adds to a zip.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") || name == "__MACOSX"
}

func openFile(path string) (io.ReadCloser, int64, error) {
	if err := inuse.Refuse(path); err != nil {
		return nil, 0, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	return file, unpackedSize(file), nil
}

// unpackedSize lets a reader foresee a file's rows. A gzipped file ends in its size, less any multiples
// of 4 GB, unless it was cut; a figure that no packing gives is passed over.
func unpackedSize(file *os.File) int64 {
	const mostPacking = 30
	info, err := file.Stat()
	if err != nil {
		return 0
	}
	var word [4]byte
	if _, err := file.ReadAt(word[:], 0); err != nil || !reader.IsGzip(word[:]) {
		return info.Size()
	}
	_, err = file.ReadAt(word[:], info.Size()-int64(len(word)))
	size := int64(binary.LittleEndian.Uint32(word[:]))
	if err != nil || size < info.Size() || size > mostPacking*info.Size() {
		return 0
	}
	return size
}

func isWorkbook(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool {
		return f.Name == "[Content_Types].xml" || strings.HasPrefix(f.Name, "xl/")
	})
}

// useZip takes the files of samples that lie highest in a zip. Apps keep their settings in a folder below.
func useZip(archive *zip.Reader, packed int64, use func([]member) error) error {
	var members []member
	highest, unpacked := 0, 0.0
	for _, f := range archive.File {
		parts := strings.Split(f.Name, "/")
		if !isRecordingName(f.Name) || slices.ContainsFunc(parts, isHidden) || members != nil && len(parts) > highest {
			continue
		}
		if len(parts) < highest {
			members, unpacked = nil, 0
		}
		highest = len(parts)
		unpacked += float64(f.UncompressedSize64) // archive/zip holds each file to this
		members = append(members, member{path.Base(f.Name), func() (io.ReadCloser, int64, error) {
			content, err := f.Open()
			return content, int64(f.UncompressedSize64), err
		}})
	}
	if limit := reader.UnpackLimit(packed); unpacked > float64(limit) {
		return fmt.Errorf("it unpacks to %.0f MB, over the limit of %d MB for its size; "+
			"unpack it and choose the folder",
			unpacked/(1<<20), limit>>20)
	}
	if members == nil {
		return errNoFiles
	}
	slices.SortFunc(members, func(a, b member) int { return strings.Compare(a.name, b.name) })
	return use(members)
}
