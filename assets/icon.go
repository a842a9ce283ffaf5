// Package assets embeds the icon and the built-in profiles in the programs.
package assets

import _ "embed" // for the icon

// Icon is the application's icon, a 256 × 256 PNG drawn from icon.svg.
//
//go:embed icon.png
var Icon []byte
