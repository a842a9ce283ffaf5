// Package crashlog keeps the Go runtime's report of a crash for the next start to point to.
// Such a report lists functions and addresses, never the contents of memory.
package crashlog

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
)

const (
	pendingPattern = "running-*.txt"
	// An empty file belongs to a window that is still open, or was killed.
	abandonedAfter = 30 * 24 * time.Hour
)

// Watch sends the report of any crash to a file in a folder, until stop is called.
func Watch(folder string) (stop func(), err error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(folder, pendingPattern)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(debug.SetCrashOutput(file, debug.CrashOptions{}), file.Close()); err != nil {
		return nil, err
	}
	return func() {
		_ = debug.SetCrashOutput(nil, debug.CrashOptions{}) // cannot fail for nil
		_ = os.Remove(file.Name())                          // an empty leftover is ignored, and removed later
	}, nil
}

// Collect turns the reports left since the last call into logs, and returns the path of the
// newest, or "" when nothing crashed.
func Collect(folder string) string {
	entries, _ := os.ReadDir(folder) // no folder, no crash
	var newest string
	for _, entry := range entries {
		pending, _ := filepath.Match(pendingPattern, entry.Name())
		info, err := entry.Info()
		if !pending || err != nil || info.Size() == 0 && time.Since(info.ModTime()) < abandonedAfter {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		if info.Size() > 0 {
			log := filepath.Join(folder, info.ModTime().Format("crash-2006-01-02-150405.log"))
			if writeLog(log, path) != nil {
				continue
			}
			newest = max(newest, log)
		}
		_ = os.Remove(path) // at worst it is pointed to again
	}
	return newest
}

func writeLog(log, pending string) error {
	report, err := os.ReadFile(pending)
	if err != nil {
		return err
	}
	return atomicfile.Write(log, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "CrutchLab %s, %s, %s/%s\n\n%s",
			crutchlab.Version, runtime.Version(), runtime.GOOS, runtime.GOARCH, withoutMessage(string(report)))
		return err
	})
}

// withoutMessage drops the text of a panic that the runtime did not word itself, since a library
// may have quoted a name or a file in it.
func withoutMessage(report string) string {
	head, stacks, _ := strings.Cut(report, "\ngoroutine ")
	runtimesOwn := strings.HasPrefix(head, "panic: runtime error: ") && strings.Count(head, "panic: ") == 1
	if !strings.HasPrefix(head, "panic: ") || runtimesOwn {
		return report
	}
	return "panic: (its message is left out, as it could name a patient)\n\ngoroutine " + stacks
}
