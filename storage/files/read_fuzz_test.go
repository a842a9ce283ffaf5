package files_test

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/xbus"
	"crutchlab/storage/files"
)

// checkRead holds any content to the readers' promises: a one-line error that names the file,
// or streams that are rectangular and in order, and that can be exported.
func checkRead(t *testing.T, path string, content []byte) {
	t.Helper()
	fixture.Must(t, os.WriteFile(path, content, 0o600))
	rec, err := files.ReadRecording(t.Context(), path, crutchlab.Profile{RateHz: float64(len(content) % 2 * 50)})
	if err != nil {
		if !strings.HasPrefix(err.Error(), path) || strings.Contains(err.Error(), "\n") {
			t.Errorf("the error is %q", err)
		}
		return
	}
	for _, s := range rec.Streams {
		if len(s.TimeS) == 0 || !slices.IsSorted(s.TimeS) || !(s.TimeS[0] >= 0) || !(rec.DurationS() <= 48*3600) ||
			s.Lost < 0 ||
			len(s.Columns) != len(s.Channels) || slices.ContainsFunc(s.Columns, func(column []float64) bool {
			return len(column) != len(s.TimeS)
		}) {
			t.Errorf("got %+v", s)
		}
	}
	fixture.Must(
		t,
		files.Export(t.Context(), os.DevNull, rec, files.ExportOptions{Format: files.LVM, Calibrated: true}),
	)
}

func fuzzFiles(f *testing.F, name string) {
	f.Helper()
	path := filepath.Join(f.TempDir(), name)
	f.Fuzz(func(t *testing.T, content []byte) { checkRead(t, path, content) })
}

func FuzzDelimited(f *testing.F) {
	files := messyFiles()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		f.Add([]byte(files[name]))
	}
	f.Add([]byte("left.time,left.force,right.time,right.force\n0,1,0.1,2\n1,1,,\n"))
	f.Add([]byte("# crutchlab_streams: [{\"channels\":[\"force\"]}]\n# crutchlab_marks: [{\"number\":1}]\n" +
		"time,force,marker\n0,1,1\n"))
	fuzzFiles(f, "walk.csv")
}

func FuzzLVM(f *testing.F) {
	const start = "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\nChannels\t2\nDate\t2020/01/02\n" +
		"Time\t10:00:00\nY_Unit_Label\tV\tg\nX0\t0\nDelta_X\t0,5\n***End_of_Header***\n"
	f.Add([]byte(start + "X_Value\tforce\tax\tComment\n\t1\t2\tok\n\t3\tNaN\n" + start + "0\t1\t2\n"))
	f.Add([]byte(start +
		"X_Value\ta\tX_Value\tb\n0\t1\t0\t2\n1\t1\t0.5\t2\n***Start_Special***\nx\n***End_Special***\n"))
	f.Add([]byte("\t1\t2\n\t3\t4\t5\n"))
	f.Add([]byte("0,5\t2\n1\t3\n"))
	fuzzFiles(f, "walk.lvm")
}

func FuzzCapture(f *testing.F) {
	acc := []byte("\x10\x20\x02\x00\x09\x40\x20\x0c\x00\x00\x00\x00\x00\x00\x00\x00\x41\x1c\xf5\xc3")
	f.Add(acc, append([]byte("\x10\x60\x04\x00\x00\x01\x00"), acc...))
	path := filepath.Join(f.TempDir(), "walk.mtb")
	f.Fuzz(func(t *testing.T, first, second []byte) {
		checkRead(t, path, xbus.Frame{
			ID:   xbus.Data,
			Data: second,
		}.Append(xbus.Frame{ID: xbus.Data, Data: first}.Append(nil)))
	})
}

// FuzzWorkbook varies a worksheet's XML, which changes to the packed bytes would seldom reach.
func FuzzWorkbook(f *testing.F) {
	path := filepath.Join(f.TempDir(), "walk.xlsx")
	table := crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: "time"}, {Name: "force"}},
		Columns:  [][]float64{{0, 1}, {2, 3}},
	}
	fixture.Must(f, files.WriteTable(f.Context(), path, table))
	packed, err := os.ReadFile(path)
	fixture.Must(f, err)
	book, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	fixture.Must(f, err)
	const sheetName = "xl/worksheets/sheet1.xml"
	f.Add(`<row r="1"><c r="A1" t="inlineStr"><is><t>time</t></is></c><c r="B1" t="s"><v>0</v></c></row><row ` +
		`r="3"><c s="1"><v>0.5</v></c><c t="b"><v>1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		var changed bytes.Buffer
		archive := zip.NewWriter(&changed)
		for _, part := range book.File {
			if part.Name != sheetName {
				fixture.Must(t, archive.Copy(part))
			}
		}
		sheet, err := archive.CreateHeader(&zip.FileHeader{Name: sheetName})
		fixture.Must(t, err)
		_, err = io.WriteString(sheet, "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
		fixture.Must(t, err)
		fixture.Must(t, archive.Close())
		checkRead(t, path, changed.Bytes())
	})
}

func FuzzProfile(f *testing.F) {
	f.Add("mounting = \"-y,-z,+x\"\ncolumns = [\"time\", \"force\"]\n[units]\nforce = \"V\"\n[calibration.force]\n" +
		"points = [[0, 1], [1, 2]]\n")
	path := filepath.Join(f.TempDir(), "p.toml")
	f.Fuzz(func(t *testing.T, text string) {
		fixture.Must(t, os.WriteFile(path, []byte(text), 0o600))
		if p, err := files.LoadProfile("", path); err == nil && p.Validate() != nil {
			t.Errorf("%q loads although it is not valid", text)
		}
	})
}
