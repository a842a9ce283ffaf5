// Package released holds the promise that a program written against a release keeps working.
//
// Its tests name everything that version 1.0.0 exported, each with its type, so they compile only
// while all of that is still there. They also run the commands on simulated walks, and look for every
// key and column that 1.0.0 gave. Each later release has a list in testdata/promised of its exported
// names, flags, keys and columns, which -release writes. Never take anything away from either.
package released
