//go:build !windows

package display

import (
	"fmt"
	"os"
)

// Alert tells the user why the window cannot open.
func Alert(message string) { fmt.Fprintln(os.Stderr, "crutchlab:", message) }
