package volume

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// remote covers both a mapped drive and a path such as \\server\share.
func remote(dir string) bool {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(dir) + `\`)
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
