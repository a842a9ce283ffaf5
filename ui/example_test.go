package ui_test

import (
	"os"

	"crutchlab/ui"
)

// A program's main function opens the window on two simulated crutches.
func ExampleRun() {
	if ui.Run(ui.Options{Library: "practice", Devices: []string{"sim:two-crutches"}}) != nil {
		os.Exit(1)
	}
}
