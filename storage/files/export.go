package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/internal/base/filename"
	"crutchlab/storage/files/internal/exchange"
	"crutchlab/storage/files/internal/writer"
)

// ExportOptions say how samples are written.
type ExportOptions struct {
	Format     Format    // empty goes by the file's extension
	Calibrated bool      // in default units and the crutch frame, rather than as they came
	Started    time.Time // when the recording began; may be zero
}

// Export writes a recording's samples with its facts and marks, so that [ReadRecording] gives the
// same numbers, marks and analysis. After a failure an earlier file at path is untouched.
func Export(ctx context.Context, path string, rec crutchlab.Recording, options ExportOptions) error {
	if rec.Samples() == 0 {
		return errors.New("the recording has no samples to export; choose another")
	}
	if options.Format == "" {
		options.Format = formatOf(path)
	}
	table, facts, err := exchange.Pack(rec, options.Calibrated, options.Format == LVM)
	if err != nil {
		return err
	}
	if !options.Started.IsZero() {
		facts[crutchlab.FactStarted] = options.Started.Format("2006-01-02T15:04:05.999Z07:00")
	}
	document := writer.Document{Table: table, Facts: facts, Started: options.Started}
	return writeDocument(ctx, path, options.Format, document)
}

// WriteTable writes a table, such as an analysis's series, as a workbook if the path ends in
// .xlsx and otherwise as CSV. NaN is an empty cell.
func WriteTable(ctx context.Context, path string, table crutchlab.Table) error {
	format := CSV
	if formatOf(path) == XLSX {
		format = XLSX
	}
	return writeDocument(ctx, path, format, writer.Document{Table: table})
}

func writeDocument(ctx context.Context, path string, name Format, d writer.Document) error {
	f, ok := written(name)
	if !ok {
		return fmt.Errorf("%q is not a format for samples; choose csv, lvm or xlsx", name)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return f.write(ctx, w, d) })
}

// WriteSheet writes results as a workbook if the path ends in .xlsx, and otherwise as CSV.
// Text that a spreadsheet would run as a formula stays text.
func WriteSheet(ctx context.Context, path string, sheet crutchlab.Sheet) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		if formatOf(path) == XLSX {
			return writer.SheetWorkbook(ctx, w, sheet)
		}
		return writer.SheetCSV(w, sheet)
	})
}

// FileName is a trial's name as a file, without an extension: "P012_003". A simulated trial says so.
func FileName(trial crutchlab.Trial) string {
	name := fmt.Sprintf("%s_%03d", filename.Safe(trial.Patient), trial.Number)
	if trial.Simulated {
		name += "_simulated"
	}
	return name
}
