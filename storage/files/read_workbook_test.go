package files_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage/files"
)

func TestWorkbooksAsPeopleSaveThem(t *testing.T) {
	book := excelize.NewFile()
	fixture.Must(t, book.SetSheetRow("Sheet1", "A1", &[]any{"Notes on the walk", 3}))
	_, err := book.NewSheet("Data")
	fixture.Must(t, err)
	start := time.Date(2024, 3, 5, 23, 59, 59, 980e6, time.UTC)
	for i, row := range [][]any{
		{"Walk 3"},
		{"# weight_kg: 77.8"},
		{},
		{"Time", "Force (N)", "Note"},
		{start, 12.3456789, "ok"},
		{start.Add(20 * time.Millisecond), "13,5", nil, nil, "mean", 12.9},
		{start.Add(40 * time.Millisecond), nil, "slip"},
	} {
		fixture.Must(t, book.SetSheetRow("Data", fmt.Sprint("B", i+2), &row))
	}
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	fixture.Must(t, err)
	fixture.Must(t, book.SetCellStyle("Data", "C6", "C6", rounded))
	path := filepath.Join(t.TempDir(), "walk.xlsx")
	fixture.Must(t, book.SaveAs(path))

	rec, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{})
	fixture.Must(t, err)
	if got := fmt.Sprint(rec.Streams[0].TimeS, rec.Streams[0].Column("force"), rec.Facts,
		rec.Warnings); got != "[0 0.02 0.04] [12.3456789 13.5 NaN] map[weight_kg:77.8] []" {
		t.Errorf("got %s", got)
	}
	if _, err := files.ReadTable(t.Context(), path, crutchlab.Profile{Sheet: "Trial"}); err == nil ||
		!strings.Contains(err.Error(), `"Data"`) {
		t.Errorf("an unknown sheet gives %v", err)
	}
}

func TestAWorkbookThatUnpacksHugeIsRefused(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	_, err := archive.CreateRaw(&zip.FileHeader{
		Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate,
		UncompressedSize64: 500 << 20,
	})
	fixture.Must(t, err)
	fixture.Must(t, archive.Close())
	_, err = files.ReadTable(t.Context(), fixture.File(t, "walk.xlsx", packed.String()), crutchlab.Profile{})
	if err == nil || !strings.Contains(err.Error(), "unpacks to 500 MB") {
		t.Errorf("got %v", err)
	}
}
