// Package storage keeps recordings in the [Library]. The files that labs exchange are in [crutchlab/storage/files].
//
// The library is one SQLite file of patients, trials and calibrations, which several programs may
// use at once. Every change is synced to disk before its call returns. Raw samples are never
// changed: a trial holds them with a copy of the profile and calibration that were in force.
package storage
