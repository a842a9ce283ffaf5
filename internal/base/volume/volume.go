// Package volume tells whether a folder is on a disk that SQLite can be trusted on.
package volume

import (
	"path/filepath"
	"slices"
	"strings"
)

// Remote reports whether a folder is on a network share. The folder need not exist yet.
func Remote(dir string) bool { return remote(existing(dir)) }

// Synced returns the cloud service that seems, by the folders' names, to copy a folder, or "".
func Synced(dir string) string {
	services := []string{"OneDrive", "Dropbox", "Google Drive", "iCloud Drive", "iCloudDrive", "Nextcloud", "ownCloud"}
	for name := range strings.SplitSeq(filepath.ToSlash(dir), "/") {
		// Such as "OneDrive - Hospital" and "Dropbox (Lab)".
		i := slices.IndexFunc(services, func(s string) bool { return name == s || strings.HasPrefix(name, s+" ") })
		if i >= 0 {
			return services[i]
		}
		if name == "Mobile Documents" || name == "CloudStorage" { // where macOS keeps them all
			return "a cloud service"
		}
	}
	return ""
}

// existing returns the nearest folder that exists, at or above dir, without links.
func existing(dir string) string {
	for {
		if target, err := filepath.EvalSymlinks(dir); err == nil {
			return target
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return dir
		}
		dir = parent
	}
}

// remoteInTable looks a folder up in Linux's table of mounts, which has a line to each: the source,
// the place and the type, with \040 for a space.
func remoteInTable(table, dir string) bool {
	longest, kind := -1, ""
	for line := range strings.Lines(table) {
		fields := strings.Fields(line)
		if len(fields) < 3 {
			continue
		}
		place := strings.TrimSuffix(strings.ReplaceAll(fields[1], `\040`, " "), "/")
		if strings.HasPrefix(dir+"/", place+"/") && len(place) >= longest { // a later mount covers an earlier
			longest, kind = len(place), strings.TrimPrefix(fields[2], "fuse.")
		}
	}
	return slices.Contains([]string{
		"nfs", "nfs4", "cifs", "smb3", "smbfs", "afs", "ceph", "glusterfs", "lustre", "davfs", "sshfs", "rclone",
		"gvfsd-fuse", "vboxsf",
	}, kind)
}
