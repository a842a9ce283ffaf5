// Package app is what a user can do, each thing written once for the window and the command line.
// It joins acquisition, storage and processing, and is the only way by which those two change the library.
//
// Every method may be called from any goroutine, and may wait for the disk.
package app

import "crutchlab/storage"

// App works on one open library.
type App struct {
	// Library is there to be read. Changes go through the App's methods.
	Library *storage.Library

	analyses cache
}

// New returns the App of an open library. Closing the library is the caller's job.
func New(library *storage.Library) *App { return &App{Library: library} }

// Undo takes back the whole of one change, in one transaction.
type Undo func() error

// Progress is told the fraction of some work that is done. It may be nil.
type Progress = func(fraction float64)

// tell reports that done of total steps are done.
func tell(progress Progress, done, total int) {
	if progress != nil {
		progress(float64(done) / float64(total))
	}
}
