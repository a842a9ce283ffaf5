package released

import (
	"context"
	"testing"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/report"
)

func _() {
	is[report.Paper](report.A4)
	is[report.Paper](report.Letter)
	compares[report.Paper]()
	is[string](string(*new(report.Paper)))
	is[report.Walk](report.Walk{})
	is[crutchlab.Trial](report.Walk{}.Trial)
	is[crutchlab.Recording](report.Walk{}.Recording)
	is[*processing.Analysis](report.Walk{}.Analysis)
	is[func(context.Context, string, report.Paper, *storage.Library, ...report.Walk) error](report.Write)
	is[func(string, report.Paper, crutchlab.CalibrationRecord, []crutchlab.CalibrationRecord) error](
		report.WriteCertificate)
	is[func(string, report.Paper, string, *processing.Validation) error](report.WriteValidation)
}

func TestReportConstantsKeepTheirValues(t *testing.T) {
	equal(t, report.A4, "a4")
	equal(t, report.Letter, "letter")
}
