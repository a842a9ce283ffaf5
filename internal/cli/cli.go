// Package cli is the command line: it reads flags, calls acquisition, storage and processing, and
// prints what they return. Results go to standard output and everything else to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"crutchlab"
)

// The exit statuses.
const (
	done       = 0
	failed     = 1
	wrongUsage = 2
)

type commands struct {
	Library string           `placeholder:"DIR" help:"The library's folder (default: the one that the window uses)."`
	JSON    bool             `name:"json" help:"Print the result as JSON."`
	Version kong.VersionFlag `help:"Print the version."`

	Record       recordCommand       `cmd:"" help:"Record a trial from one or several devices."`
	Devices      devicesCommand      `cmd:"" help:"List what can be connected to."`
	Simulate     simulateCommand     `cmd:"" help:"Serve the simulator, or replay a file, as a device."`
	Import       importCommand       `cmd:"" help:"Add files, or a folder of them, to the library."`
	Enter        enterCommand        `cmd:"" help:"Add a result from a stopwatch or a tape, without samples."`
	List         listCommand         `cmd:"" help:"List the library's trials."`
	Inspect      inspectCommand      `cmd:"" help:"Show what a file or a trial holds."`
	Analyze      analyzeCommand      `cmd:"" help:"Find a walk's cycles, distance and indicators."`
	Export       exportCommand       `cmd:"" help:"Write a walk's samples or results to a file."`
	Table        tableCommand        `cmd:"" help:"Write a table of trials, visits, cycles or days."`
	Visits       visitsCommand       `cmd:"" help:"List a patient's visits, with each test's mean and change."`
	Days         daysCommand         `cmd:"" help:"Summarise the days that a logger recorded of a patient."`
	Cohort       cohortCommand       `cmd:"" help:"Rank the indicators against EDSS across patients."`
	Report       reportCommand       `cmd:"" help:"Print a visit's trials as a PDF."`
	Repair       repairCommand       `cmd:"" help:"Change stored trials' profile, units, mounting or calibration."`
	Calibrate    calibrateCommand    `cmd:"" help:"Fit a sensor's calibration to recordings."`
	Calibrations calibrationsCommand `cmd:"" help:"List the tips' calibrations, or withdraw one."`
	Validate     validateCommand     `cmd:"" help:"Compare angles, strides, contacts and distance with a reference."`
	Rangers      rangersCommand      `cmd:"" help:"Check a shoe's rangers on a box of known length."`
	Pack         packCommand         `cmd:"" help:"Write a patient, with all their trials, to one file."`
	Unpack       unpackCommand       `cmd:"" help:"Merge such a file into the library."`
	Check        checkCommand        `cmd:"" help:"Look for damage in the library."`
	Backup       backupCommand       `cmd:"" help:"Copy the whole library to one file."`
	Restore      restoreCommand      `cmd:"" help:"Replace the library's content with a backup's."`
}

// usageError is a mistake in the command itself, found after parsing.
type usageError struct{ error }

// Run carries out one command and returns the exit status.
func Run(args []string, stdout, stderr io.Writer) int {
	var all commands
	answered := false // by --help or --version
	parser := kong.Must(&all, kong.Name("crutch"), kong.Writers(stdout, stderr),
		kong.Description("CrutchLab without a window. A SOURCE is a file or a trial's id."),
		kong.Vars{"version": "crutch " + crutchlab.Version, "tests": testIDs()},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Exit(func(int) { answered = true }))
	if len(args) == 0 {
		Run([]string{"--help"}, stderr, stderr)
		return wrongUsage
	}
	chosen, err := parser.Parse(args)
	if answered {
		return done
	}
	if err != nil {
		fmt.Fprintf(stderr, "crutch: %v (see crutch --help)\n", err)
		return wrongUsage
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	e := &env{ctx: ctx, out: stdout, messages: stderr, json: all.JSON, dir: all.Library}
	err = chosen.Run(e)
	e.close()
	switch {
	case err == nil:
		return done
	case errors.Is(err, context.Canceled):
		e.say("crutch: stopped before it was done")
	default:
		e.say("crutch: " + err.Error())
	}
	if errors.As(err, new(usageError)) {
		return wrongUsage
	}
	return failed
}
