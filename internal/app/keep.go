package app

import (
	"context"

	"crutchlab"
	"crutchlab/internal/base/volume"
	"crutchlab/storage"
)

// AddPatient adds a patient, and refuses a code that is taken.
func (a *App) AddPatient(p crutchlab.Patient) error { return a.Library.AddPatient(p) }

// SavePatient replaces the details of the patient with the same code.
func (a *App) SavePatient(p crutchlab.Patient) error { return a.Library.SavePatient(p) }

// SetPrescription replaces a patient's weight-bearing prescription. Nil removes it.
func (a *App) SetPrescription(code string, prescription *crutchlab.Prescription) error {
	p, err := a.Library.Patient(code)
	if err != nil {
		return err
	}
	p.Prescription = prescription
	return a.Library.SavePatient(p)
}

// AutoBackup takes the library's daily backup, if it is due.
func (a *App) AutoBackup(ctx context.Context) error { return a.Library.AutoBackup(ctx) }

// Caution says why the library's folder is a bad place for it, or is empty.
func (a *App) Caution() string {
	const remedy = ", where its file can be damaged and trials lost. Keep it on this computer's own disk, " +
		"and put only backups there."
	dir := a.Library.Dir()
	if volume.Remote(dir) {
		return "The library is on a network share" + remedy
	}
	if service := volume.Synced(dir); service != "" {
		return "The library seems to be in a folder that " + service + " keeps in sync" + remedy
	}
	return ""
}

// Backup writes the whole library to one file, encrypted unless the passphrase is empty.
func (a *App) Backup(ctx context.Context, path, passphrase string) error {
	return a.Library.BackupWith(ctx, path, passphrase)
}

// Restore replaces the library's content with a backup's. What it held is kept among its own backups.
// An encrypted backup without its passphrase gives [storage.ErrPassphrase].
func (a *App) Restore(ctx context.Context, path, passphrase string) error {
	defer a.analyses.forget()
	return a.Library.RestoreWith(ctx, path, passphrase)
}

// Pack writes a patient whole to one file, encrypted unless the passphrase is empty.
func (a *App) Pack(ctx context.Context, code, path, passphrase string) error {
	return a.Library.Pack(ctx, code, path, passphrase)
}

// Unpack merges a pack into the library: see [storage.Library.Unpack].
func (a *App) Unpack(ctx context.Context, path string, options storage.UnpackOptions) (storage.Unpacked, error) {
	return a.Library.Unpack(ctx, path, options)
}

// Erase removes a patient for good, from the library and from memory.
func (a *App) Erase(ctx context.Context, code string) (storage.Erasure, error) {
	defer a.analyses.forget()
	return a.Library.ErasePatient(ctx, code)
}

// ReplaceBackups takes a fresh automatic backup, and deletes those that still hold an erased patient.
func (a *App) ReplaceBackups(ctx context.Context, erasure storage.Erasure) error {
	return a.Library.ReplaceBackups(ctx, erasure.Backups)
}
