// Package atomicfile writes a file so that it appears whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"crutchlab/internal/base/inuse"
)

// Write fills a temporary file beside path, syncs it and renames it into place. After a failure
// an earlier file at path is untouched and nothing else is left. The file is private to its user.
func Write(path string, fill func(io.Writer) error) error {
	if err := inuse.Refuse(path); err != nil {
		return err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return writeInPlace(path, info, fill)
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".crutchlab-*.part")
	if err != nil {
		return explain(path, err)
	}
	err = errors.Join(fillAndSync(temporary, fill), temporary.Close())
	if err == nil {
		err = Rename(temporary.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first error is the one to report
		return explain(path, err)
	}
	return nil
}

func fillAndSync(file *os.File, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	return file.Sync()
}

// writeInPlace serves pipes and devices such as /dev/stdout, which a rename would replace.
func writeInPlace(path string, info fs.FileInfo, fill func(io.Writer) error) error {
	if info.IsDir() {
		return fmt.Errorf("%s is a folder; give the name of a file", path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return explain(path, err)
	}
	return explain(path, errors.Join(fill(file), file.Close()))
}

// explain words a file system error without the temporary name, which means nothing to the user.
func explain(path string, err error) error {
	var link *os.LinkError
	var file *fs.PathError
	switch {
	case errors.As(err, &link):
		return fmt.Errorf("cannot replace %s: %w; close it in other programs or choose another name", path, link.Err)
	case errors.As(err, &file):
		return fmt.Errorf("cannot write %s: %w; choose a folder that exists, is writable and has free space", path,
			file.Err)
	}
	return err
}
