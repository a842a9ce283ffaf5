package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"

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
	return storage.DefaultDir()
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
	Test string `placeholder:"ID" help:"The walking test: 10mwt, 10mwt-6, 10mwt-14, 10mwt-static, t25fw, 2mwt or 6mwt."`
	Pace string `enum:"comfortable,fast" default:"comfortable" help:"Its pace, where the test has none of its own: ${enum}."`
}

func (f testFlags) test() (crutchlab.Test, error) {
	protocol, known := crutchlab.FindProtocol(f.Test)
	if !known {
		return crutchlab.Test{}, usageError{fmt.Errorf("%q is not a test; --help lists them", f.Test)}
	}
	if f.Test == "" {
		return crutchlab.Test{}, nil
	}
	return crutchlab.Test{Protocol: protocol.ID, Pace: cmp.Or(protocol.Pace, crutchlab.Pace(f.Pace)), TimedDistanceM: protocol.TimedM}, nil
}
