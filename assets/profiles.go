package assets

import (
	"embed"
	"io/fs"
)

//go:embed profiles/*.toml
var profiles embed.FS

// Profiles holds the built-in profiles, each as NAME.toml.
func Profiles() fs.FS {
	folder, _ := fs.Sub(profiles, "profiles") // fails only for a malformed name
	return folder
}
