//go:build !windows && !darwin

package volume

import "os"

func remote(dir string) bool {
	table, _ := os.ReadFile("/proc/self/mounts") // without one, nothing is known to be remote
	return remoteInTable(string(table), dir)
}
