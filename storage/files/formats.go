package files

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/writer"
)

// Format is a kind of file that samples and results are written as.
type Format string

// The formats that are written. Each is also its files' extension.
const (
	CSV  Format = "csv"
	LVM  Format = "lvm"
	XLSX Format = "xlsx"
)

// format is one entry of the table.
type format struct {
	read    reader.Format
	endings string // by which a folder's files are picked

	name  Format // empty for one that is only read
	write func(context.Context, io.Writer, writer.Document) error
}

// formats is the table of formats. A file is read as the first that recognises its content.
var formats = []format{
	{read: reader.Workbook, endings: ".xlsx", name: XLSX, write: writer.Workbook},
	{read: reader.TDMS, endings: ".tdms"},
	{read: reader.C3D},
	{read: reader.Frames},
	{read: reader.Capture, endings: ".mtb .bin"},
	{read: reader.TRC},
	{read: reader.Nexus},
	{read: reader.Qualisys},
	{read: reader.OptiTrack},
	{read: reader.LVM, endings: ".lvm", name: LVM, write: writer.LVM},
	{read: reader.Log, endings: ".log"},
	{read: reader.Delimited, endings: ".csv .tsv .txt .dat", name: CSV, write: writer.CSV},
}

func readers() []reader.Format {
	all := make([]reader.Format, len(formats))
	for i, f := range formats {
		all[i] = f.read
	}
	return all
}

// Extensions lists the endings of the files that recordings are read from.
func Extensions() []string {
	var all []string
	for _, f := range slices.Backward(formats) {
		all = append(all, strings.Fields(f.endings)...)
	}
	return append(all, ".gz", ".zip")
}

func isRecordingName(name string) bool {
	return slices.Contains(Extensions(), strings.ToLower(filepath.Ext(name)))
}

// written finds a format that can be written.
func written(name Format) (format, bool) {
	i := slices.IndexFunc(formats, func(f format) bool { return f.name == name && f.write != nil })
	if i < 0 {
		return format{}, false
	}
	return formats[i], true
}

// formatOf goes by a file's extension, and is CSV for any that it does not know.
func formatOf(path string) Format {
	if f, ok := written(Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))); ok {
		return f.name
	}
	return CSV
}
