package cli

import (
	"fmt"
	"os"
	"strconv"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/gait"
	"crutchlab/storage/files"
)

// source is a walk named on the command line. A file's trial has no ID and no patient.
type source struct {
	name      string
	trial     crutchlab.Trial
	recording crutchlab.Recording
}

// trialID reads a SOURCE as a trial's id, unless a file has that name.
func trialID(name string) (int64, bool) {
	if info, err := os.Stat(name); err == nil && (!info.IsDir() || files.Joined(name)) {
		return 0, false
	}
	id, err := strconv.ParseInt(name, 10, 64)
	return id, err == nil
}

// open reads a SOURCE. A profile, if one is named, stands in for a stored trial's own.
func (e *env) open(name, profileName string) (source, error) {
	profile, err := e.profile(profileName)
	if err != nil {
		return source{}, err
	}
	id, stored := trialID(name)
	if !stored {
		trial, rec, err := files.Source{Paths: []string{name}}.Trial(e.ctx, profile)
		return source{name, trial, rec}, err
	}
	s, err := e.openTrial(id)
	if profileName != "" {
		for i := range s.recording.Streams {
			s.recording.Streams[i].Profile = profile
		}
	}
	return s, err
}

func (e *env) openTrial(id int64) (source, error) {
	library, err := e.library()
	if err != nil {
		return source{}, err
	}
	s := source{name: fmt.Sprint("trial ", id)}
	if s.trial, err = library.Trial(id); err != nil {
		return s, err
	}
	s.recording, err = library.Recording(id)
	return s, err
}

// analysisFlags are shared by the commands that analyse.
type analysisFlags struct {
	Method string             `enum:"smoother,cahrs,inclinometer" default:"smoother" help:"The estimator: ${enum}."`
	Legs   string             `enum:"smoother,published" default:"smoother" help:"For body-worn units: ${enum}."`
	Set    map[string]float64 `placeholder:"KEY=VALUE" help:"A parameter of the method: see docs/methods.md."`
	From   float64            `placeholder:"S" help:"The start of the section analysed, in seconds."`
	To     float64            `placeholder:"S" help:"Its end (default: the last sample)."`
	weightFlag
	profileFlag
}

func (e *env) options(flags analysisFlags) (gait.Options, error) {
	kg, err := e.weightKg(flags.weightFlag)
	if err != nil {
		return gait.Options{}, err
	}
	options := gait.Options{
		Method: gait.Method(flags.Method), Legs: gait.LegMethod(flags.Legs),
		Parameters: flags.Set, FromS: flags.From, ToS: flags.To, WeightKg: kg,
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	return options, nil
}

func (e *env) analyze(s source, options gait.Options) (*gait.Analysis, error) {
	walk, err := app.Walk{Recording: s.recording}.Analyzed(e.ctx, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	return walk.Analysis, nil
}
