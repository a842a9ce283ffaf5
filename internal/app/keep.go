package app

import (
	"context"

	"crutchlab"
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

// Backup writes the whole library to one file.
func (a *App) Backup(ctx context.Context, path string) error { return a.Library.Backup(ctx, path) }

// Restore replaces the library's content with a backup's. What it held is kept among its own backups.
func (a *App) Restore(ctx context.Context, path string) error {
	defer a.analyses.forget()
	return a.Library.Restore(ctx, path)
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
