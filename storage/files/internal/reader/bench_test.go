package reader

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"crutchlab"
)

// twentyMinutes is eleven channels at 100 Hz, written with a number of decimals.
func twentyMinutes(header, separator, end string, decimals int) []byte {
	text, random := []byte(strings.ReplaceAll(header, ",", separator)+end), rand.New(rand.NewPCG(1, 2))
	for row := range 120_000 {
		text = fmt.Appendf(text, "%.*f", decimals, float64(row)/100)
		for range 10 {
			text = strconv.AppendFloat(append(text, separator...), 10*random.NormFloat64(), 'f', decimals, 64)
		}
		text = append(text, end...)
	}
	return text
}

const benchColumns = "force,acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z,mag_x,mag_y,mag_z"

func BenchmarkRead(b *testing.B) {
	lvm := twentyMinutes("LabVIEW Measurement,\r\n***End_of_Header***,\r\nX_Value,"+benchColumns+",Comment", "\t",
		"\r\n", 6)
	for _, format := range []struct {
		name string
		text []byte
	}{
		{"csv", twentyMinutes("time,"+benchColumns, ",", "\n", 3)},
		{"csv-16-digits", twentyMinutes("time,"+benchColumns, ",", "\n", 15)},
		{"lvm", lvm},
		{"lvm-decimal-comma", bytes.ReplaceAll(lvm, []byte("."), []byte(","))},
	} {
		b.Run(format.name, func(b *testing.B) {
			b.SetBytes(int64(len(format.text)))
			b.ReportAllocs()
			for b.Loop() {
				source := Source{Reader: bytes.NewReader(format.text), Name: "walk", Size: int64(len(format.text))}
				f, err := Read(b.Context(), source, crutchlab.Profile{}, LVM, Log, Delimited)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(8*f.Rows()*len(f.Columns)), "B-kept/op")
			}
		})
	}
}

// BenchmarkReadWithEncodingCSV is the yardstick: the same CSV through the standard library.
func BenchmarkReadWithEncodingCSV(b *testing.B) {
	_, text, _ := bytes.Cut(twentyMinutes("", ",", "\n", 3), []byte("\n"))
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		records, columns := csv.NewReader(bytes.NewReader(text)), make([][]float64, 11)
		records.ReuseRecord = true
		for {
			record, err := records.Read()
			if errors.Is(err, io.EOF) {
				break
			}
			for i, field := range record {
				value, _ := strconv.ParseFloat(field, 64)
				columns[i] = append(columns[i], value)
			}
		}
	}
}
