// Command crutchlab opens CrutchLab's window.
package main

import (
	"os"

	"github.com/alecthomas/kong"

	"crutchlab"
	"crutchlab/ui"
)

func main() {
	var flags struct {
		Library string           `placeholder:"DIR" help:"The library's folder (default: the one chosen in Settings)."`
		Device  []string         `placeholder:"DEVICE" sep:"none" help:"${device}"`
		Version kong.VersionFlag `help:"Print the version."`
		File    string           `arg:"" optional:"" help:"A recording to open in Review."`
	}
	kong.Parse(&flags,
		kong.Name("crutchlab"),
		kong.Description("Record and review walks with an instrumented crutch. "+
			"The crutch program does the same without a window."),
		kong.Vars{
			"version": "crutchlab " + crutchlab.Version,
			"device":  "Connect to this, such as sim or serial:PORT, instead of the device used last.",
		},
		kong.Exit(func(status int) { os.Exit(min(status, 1) * 2) }), // wrong usage is 2
	)
	if ui.Run(ui.Options{Library: flags.Library, Devices: flags.Device, File: flags.File}) != nil {
		os.Exit(1) // Run has told the user
	}
}
