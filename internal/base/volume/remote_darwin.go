package volume

import "golang.org/x/sys/unix"

func remote(dir string) bool {
	var disk unix.Statfs_t
	return unix.Statfs(dir, &disk) == nil && disk.Flags&unix.MNT_LOCAL == 0
}
