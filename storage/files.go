package storage

import (
	"context"

	"crutchlab"
	"crutchlab/storage/files"
)

// These types belong to package [files].
type (
	// File is [files.File].
	File = files.File
	// Summary is [files.Summary].
	Summary = files.Summary
	// ChannelSummary is [files.ChannelSummary].
	ChannelSummary = files.ChannelSummary
	// Format is [files.Format].
	Format = files.Format
	// ExportOptions is [files.ExportOptions].
	ExportOptions = files.ExportOptions
	// FolderFile is [files.FolderFile].
	FolderFile = files.FolderFile
)

// The formats of package [files].
const (
	CSV  = files.CSV
	LVM  = files.LVM
	XLSX = files.XLSX
)

// ReadTable calls [files.ReadTable].
func ReadTable(ctx context.Context, path string, profile crutchlab.Profile) (File, error) {
	return files.ReadTable(ctx, path, profile)
}

// ReadRecording calls [files.ReadRecording].
func ReadRecording(ctx context.Context, path string, profile crutchlab.Profile) (crutchlab.Recording, error) {
	return files.ReadRecording(ctx, path, profile)
}

// ReadBench calls [files.ReadBench].
func ReadBench(ctx context.Context, path string, profile crutchlab.Profile) (crutchlab.Recording, error) {
	return files.ReadBench(ctx, path, profile)
}

// InspectFile calls [files.InspectFile].
func InspectFile(ctx context.Context, path string, profile crutchlab.Profile) (Summary, error) {
	return files.InspectFile(ctx, path, profile)
}

// InspectRecording calls [files.InspectRecording].
func InspectRecording(rec crutchlab.Recording) Summary { return files.InspectRecording(rec) }

// Export calls [files.Export].
func Export(ctx context.Context, path string, rec crutchlab.Recording, options ExportOptions) error {
	return files.Export(ctx, path, rec, options)
}

// WriteTable calls [files.WriteTable].
func WriteTable(ctx context.Context, path string, table crutchlab.Table) error {
	return files.WriteTable(ctx, path, table)
}

// WriteSheet calls [files.WriteSheet].
func WriteSheet(ctx context.Context, path string, sheet crutchlab.Sheet) error {
	return files.WriteSheet(ctx, path, sheet)
}

// FileName calls [files.FileName].
func FileName(trial crutchlab.Trial) string { return files.FileName(trial) }

// Extensions calls [files.Extensions].
func Extensions() []string { return files.Extensions() }

// ListFolder calls [files.ListFolder].
func ListFolder(ctx context.Context, dir, pattern string) ([]FolderFile, error) {
	return files.ListFolder(ctx, dir, pattern)
}

// LoadProfile calls [files.LoadProfile].
func LoadProfile(libraryDir, nameOrPath string) (crutchlab.Profile, error) {
	return files.LoadProfile(libraryDir, nameOrPath)
}

// ProfileNames calls [files.ProfileNames].
func ProfileNames(libraryDir string) []string { return files.ProfileNames(libraryDir) }

// SaveProfile calls [files.SaveProfile].
func SaveProfile(libraryDir string, p crutchlab.Profile) error {
	return files.SaveProfile(libraryDir, p)
}
