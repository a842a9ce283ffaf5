package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
)

// env is what every command runs in.
type env struct {
	ctx           context.Context
	out, messages io.Writer
	json          bool
	dir           string
	opened        *storage.Library // nil until a command has needed it
	lab           *app.App
}

func (e *env) libraryDir() (string, error) {
	if e.dir != "" {
		return e.dir, nil
	}
	return app.ChosenLibrary()
}

// app opens the library on first use, so that commands on files never touch it.
func (e *env) app() (*app.App, error) {
	if e.opened != nil {
		return e.lab, nil
	}
	dir, err := e.libraryDir()
	if err != nil {
		return nil, err
	}
	library, err := storage.Open(dir)
	if err != nil {
		return nil, err
	}
	e.opened, e.lab = library, app.New(library)
	if caution := e.lab.Caution(); caution != "" {
		e.say("Warning: " + caution)
	}
	return e.lab, nil
}

// library is for the commands that only read.
func (e *env) library() (*storage.Library, error) {
	lab, err := e.app()
	if err != nil {
		return nil, err
	}
	return lab.Library, nil
}

// close only warns: by now the command's own work is on the disk.
func (e *env) close() {
	if e.opened == nil {
		return
	}
	if err := e.opened.Close(); err != nil {
		e.say("Warning: " + err.Error())
	}
}

// profileFlag is shared by the commands that read files or devices.
type profileFlag struct {
	Profile string `placeholder:"P" help:"A profile's name or TOML file, for foreign columns, units or mountings."`
}

func (e *env) profile(nameOrPath string) (crutchlab.Profile, error) {
	dir, _ := e.libraryDir() // without a data folder there are still the built-in profiles and files
	return storage.LoadProfile(dir, nameOrPath)
}

// weightFlag is text, so that "77,8" works.
type weightFlag struct {
	Weight string `placeholder:"KG" help:"The patient's weight (default: what the source states)."`
}

func (e *env) weightKg(flag weightFlag) (float64, error) {
	kg, doubt, err := storage.ParseWeight(flag.Weight)
	if err != nil {
		return 0, usageError{err}
	}
	if doubt != "" {
		e.say("Warning: " + doubt)
	}
	return kg, nil
}

// testFlags say what the patient was asked to do.
type testFlags struct {
	Test string `placeholder:"ID" help:"The walking test: ${tests}, or the name of the clinic's own."`
	Pace string `enum:"comfortable,fast" default:"comfortable" help:"Its pace, unless it is fixed: ${enum}."`
}

// testIDs lists the standard tests for the help.
func testIDs() string {
	var ids []string
	for _, p := range crutchlab.Protocols() {
		if p.ID != "" {
			ids = append(ids, p.ID)
		}
	}
	return strings.Join(ids, ", ")
}

// test returns the standard test that the flags name.
func (f testFlags) test() (crutchlab.Test, error) {
	if _, known := crutchlab.FindProtocol(f.Test); !known {
		return crutchlab.Test{}, usageError{fmt.Errorf("%q is not a test; --help lists them", f.Test)}
	}
	if f.Test == "" {
		return crutchlab.Test{}, nil
	}
	return f.paced(crutchlab.Test{Protocol: f.Test}), nil
}

func (f testFlags) paced(test crutchlab.Test) crutchlab.Test {
	test, _ = test.Completed()
	test.Pace = cmp.Or(test.Pace, crutchlab.Pace(f.Pace))
	return test
}

// test returns the test that the flags name: a standard one, or else one of the clinic's own.
func (e *env) test(f testFlags) (crutchlab.Test, error) {
	standard, unknown := f.test()
	if unknown == nil {
		return standard, nil
	}
	lab, err := e.app()
	if err != nil {
		return standard, err
	}
	own, found, err := lab.OwnTest(f.Test)
	if !found {
		return own, cmp.Or(err, unknown)
	}
	return f.paced(own), nil
}
