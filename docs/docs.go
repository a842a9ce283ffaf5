// Package docs embeds the manual, so that the window can show it wherever it is installed.
package docs

import "embed"

// Manual holds the pages, each as NAME.md, and their pictures under images.
//
//go:embed *.md images
var Manual embed.FS
