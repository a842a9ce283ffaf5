// Package fault words what is wrong with a file: where, why, and what to do.
package fault

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"

	"crutchlab"
)

// Error is a fault in a file's content. [InFile] adds the file's name.
type Error struct {
	Line          int // 0 when it lies in no one line
	Cause, Remedy string
	// Answers are the remedies that are settings of a profile, for a dialog to offer in Remedy's place.
	Answers []Answer
}

// Answer is one way to read a file that could not be read as it stood.
type Answer struct {
	Label  string
	Change func(*crutchlab.Profile)
}

// At returns the fault at a line.
func At(line int, cause, remedy string, answers ...Answer) *Error {
	return &Error{Line: line, Cause: cause, Remedy: remedy, Answers: answers}
}

func (e *Error) Error() string { return e.Cause + "; " + e.Remedy }

// UnitAnswers offers units for a channel or a sensor, such as "time" or "gyr".
func UnitAnswers(key string, units ...string) []Answer {
	var answers []Answer
	for _, unit := range units {
		answers = append(answers, Answer{Label: "It is in " + unit, Change: func(p *crutchlab.Profile) {
			all := map[string]string{}
			maps.Copy(all, p.Units)
			all[key] = unit
			p.Units = all
		}})
	}
	return answers
}

// InFile puts a file's name, and the line if there is one, before an error.
func InFile(path string, err error) error {
	var content *Error
	var system *fs.PathError
	switch {
	case errors.Is(err, context.Canceled):
		return err
	case errors.As(err, &content) && content.Line > 0:
		return fmt.Errorf("%s, line %d: %w", path, content.Line, err)
	case errors.As(err, &system):
		return fmt.Errorf("cannot read %s: %w; check its name, and that you may open it", path, system.Err)
	}
	return fmt.Errorf("%s: %w", path, err)
}
