// Package fault words what is wrong with a file: where, why, and what to do.
package fault

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
)

// LineError is a fault at a line of a file. The caller adds the file's name.
type LineError struct {
	Line          int
	Cause, Remedy string
}

func (e *LineError) Error() string { return e.Cause + "; " + e.Remedy }

// InFile puts a file's name, and the line if there is one, before an error.
func InFile(path string, err error) error {
	var line *LineError
	var system *fs.PathError
	switch {
	case errors.Is(err, context.Canceled):
		return err
	case errors.As(err, &line) && line.Line > 0:
		return fmt.Errorf("%s, line %d: %w", path, line.Line, err)
	case errors.As(err, &system):
		return fmt.Errorf("cannot read %s: %w; check its name, and that you may open it", path, system.Err)
	}
	return fmt.Errorf("%s: %w", path, err)
}
