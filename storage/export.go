package storage

import (
	"cmp"
	"context"
	"errors"
	"os"

	"crutchlab"
	"crutchlab/internal/base/details"
	"crutchlab/internal/base/filename"
	"crutchlab/storage/files"
)

// ExportTrial writes a stored trial into a folder, named by [FileName], and returns the file's
// path. It never replaces a file: a name that is taken gets a number after it. The file has the
// visit, but nothing of the patient and no notes.
func (l *Library) ExportTrial(ctx context.Context, id int64, dir string, options ExportOptions) (string, error) {
	trial, err := l.Trial(id)
	if err != nil {
		return "", err
	}
	rec, err := l.Recording(id)
	if err != nil {
		return "", err
	}
	rec.Facts = details.Add(rec.Facts, details.Anonymous(trial), crutchlab.Patient{})
	options.Format, options.Started = cmp.Or(options.Format, CSV), trial.Started
	path, err := filename.Claim(dir, files.FileName(trial), filename.Safe(string(options.Format)))
	if err != nil {
		return "", err
	}
	if err := files.Export(ctx, path, rec, options); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return path, nil
}

// CopyAsLVM writes a capture's raw samples into a folder for scripts that read the LabVIEW
// tool's files: see [Library.ExportTrial].
func (l *Library) CopyAsLVM(ctx context.Context, id int64, dir string) (string, error) {
	return l.ExportTrial(ctx, id, dir, ExportOptions{Format: LVM})
}
