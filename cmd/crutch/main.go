// Command crutch records, imports, analyses, calibrates and reports without a window.
package main

import (
	"os"

	"crutchlab/internal/cli"
)

func main() { os.Exit(cli.Run(os.Args[1:], os.Stdout, os.Stderr)) }
