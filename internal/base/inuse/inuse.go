// Package inuse keeps the rest of the program away from the files of an open library.
//
// On Linux and macOS, closing a file drops every POSIX lock that the program holds on it, SQLite's
// included. Another program would then take the library for unused and delete its write-ahead log.
// So whatever opens a path that the user chose asks [Refuse] first.
package inuse

import (
	"fmt"
	"os"
	"sync"
)

var (
	mu   sync.Mutex
	held = map[*[]string]bool{}
)

// Hold puts files out of bounds until release is called. They need not exist yet.
func Hold(paths []string) (release func()) {
	mu.Lock()
	defer mu.Unlock()
	held[&paths] = true
	return func() {
		mu.Lock()
		defer mu.Unlock()
		delete(held, &paths)
	}
}

// Refuse returns an error if a path leads to a held file, under whatever name. It opens nothing.
func Refuse(path string) error {
	asked, err := os.Stat(path)
	if err != nil {
		return nil // whoever opens it will say what is wrong
	}
	mu.Lock()
	defer mu.Unlock()
	for paths := range held {
		for _, own := range *paths {
			if info, err := os.Stat(own); err == nil && os.SameFile(info, asked) {
				return fmt.Errorf("%s is part of the open library; choose another file", path)
			}
		}
	}
	return nil
}
