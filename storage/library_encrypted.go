package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"crutchlab/internal/base/atomicfile"
	"crutchlab/internal/base/inuse"
	"crutchlab/internal/base/seal"
	"crutchlab/storage/internal/database"
)

// BackupWith is [Library.Backup] encrypted with age, unless the passphrase is empty. The plain copy that
// it starts from is made in the library's own folder, so it never touches the other disk.
func (l *Library) BackupWith(ctx context.Context, path, passphrase string) error {
	if passphrase == "" {
		return l.Backup(ctx, path)
	}
	db, err := l.connectForBackup()
	if err := cmp.Or(err, inuse.Refuse(path)); err != nil {
		return err
	}
	scratch, err := database.Scratch(l.dir)
	if err == nil {
		defer database.Discard(scratch)
		err = l.snapshotWithProfiles(ctx, db, scratch)
	}
	if err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("an encrypted backup needs room for a copy beside the library: %w",
			l.explain(err)))
	}
	plain, err := os.Open(scratch)
	if err != nil {
		return l.explain(err)
	}
	defer func() { _ = plain.Close() }() // it was only read
	return atomicfile.Write(path, func(file io.Writer) error {
		return seal.Write(file, passphrase, func(w io.Writer) error { return copyUntilDone(ctx, w, plain) })
	})
}

// RestoreWith is [Library.Restore] for a backup that may be encrypted. A passphrase that is missing or
// wrong gives [ErrPassphrase], and changes nothing.
func (l *Library) RestoreWith(ctx context.Context, path, passphrase string) error {
	file, err := seal.Open(path, passphrase)
	if err != nil {
		return l.restore(ctx, path, path) // which says what is wrong with it
	}
	if !file.Encrypted {
		file.Close()
		return l.restore(ctx, path, path)
	}
	defer file.Close()
	content, err := file.Content()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(l.dir, 0o700); err != nil {
		return l.explain(err)
	}
	scratch, err := database.Scratch(l.dir)
	if err != nil {
		return l.explain(err)
	}
	defer database.Discard(scratch)
	plain, err := os.OpenFile(scratch, os.O_WRONLY, 0)
	if err == nil {
		err = errors.Join(copyUntilDone(ctx, plain, content), plain.Close())
	}
	switch {
	case err == nil:
		return l.restore(ctx, scratch, path)
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.As(err, new(*fs.PathError)):
		return l.explain(err)
	}
	return fmt.Errorf("%s is damaged, so nothing was restored; choose another backup", path)
}

func copyUntilDone(ctx context.Context, w io.Writer, r io.Reader) error {
	const bytesAtOnce = 1 << 20
	for ctx.Err() == nil {
		if _, err := io.CopyN(w, r, bytesAtOnce); err == io.EOF { //nolint:errorlint // a wrapped one is a truncation
			return nil
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}
