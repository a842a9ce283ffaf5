package storage

import (
	"database/sql"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
)

// deviceWalk is a simulated walk with the four decimals that a device would send.
func deviceWalk(seconds float64) crutchlab.Recording {
	rec, _ := sim.Generate(sim.Options{Seconds: seconds})
	for _, column := range rec.Streams[0].Columns {
		for i, v := range column {
			column[i] = math.Round(v*1e4) / 1e4
		}
	}
	return rec
}

// walkChunks cuts a walk into the commits of a capture.
func walkChunks(rec crutchlab.Recording, rows int) (chunks []crutchlab.Recording) {
	whole := rec.Streams[0]
	for from := 0; from+rows <= whole.Rows(); from += rows {
		s := whole
		s.TimeS, s.Columns = whole.TimeS[from:from+rows], nil
		for _, column := range whole.Columns {
			s.Columns = append(s.Columns, column[from:from+rows])
		}
		chunks = append(chunks, crutchlab.Recording{Streams: []crutchlab.Stream{s}})
	}
	return chunks
}

// addInBulk files trials of 500 patients in one commit, which spares a benchmark the wait for the disk.
func addInBulk(b *testing.B, l *Library, trials int, chunks []crutchlab.Recording) {
	b.Helper()
	var packed []packedChunk
	for _, chunk := range chunks {
		packed = append(packed, need(packChunk(chunk)))
	}
	succeed(b, l.write(func(tx *sql.Tx) error {
		for i := range trials {
			t := crutchlab.Trial{
				Patient: fmt.Sprintf("P%03d", i%500), Status: crutchlab.Complete,
				Started: time.Unix(1.7e9+int64(i)*3600, 0),
				Source:  "serial:COM4", Test: crutchlab.Test{Protocol: "10mwt"},
				Visit: crutchlab.Visit{WeightKg: 70, EDSS: new(6.0)},
			}
			succeed(b, insertTrial(tx, &t, nil))
			for _, chunk := range packed {
				t = need(chunk.store(tx, t))
			}
		}
		return nil
	}))
}

func BenchmarkLibraryOf10000Trials(b *testing.B) {
	l := emptyLibrary(b)
	addInBulk(b, l, 10_000, []crutchlab.Recording{deviceWalk(20)})
	for _, c := range []struct {
		name string
		work func()
	}{
		{"start", func() {
			started := need(Open(l.Dir()))
			need(started.Patients())
			succeed(b, started.Close())
		}},
		{"list all", func() { need(l.Trials(Filter{})) }},
		{"search", func() { need(l.Trials(Filter{Text: "p12 2024 walk"})) }},
		{"one patient", func() { need(l.Trials(Filter{Patient: "P123"})) }},
		{"open 20 s", func() { need(l.Recording(5000)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.work()
			}
		})
	}
}

func BenchmarkLibraryOpenHour(b *testing.B) {
	l := emptyLibrary(b)
	addInBulk(b, l, 1, slices.Repeat(walkChunks(deviceWalk(60), 20), 60))
	for b.Loop() {
		need(l.Recording(1))
	}
	succeed(b, l.Close())
	b.ReportMetric(float64(need(os.Stat(l.file())).Size())/1e6, "MB/hour")
}

// Each chunk is one synced commit: a fifth of a second at 100 Hz, and at 20,000 samples a second.
func BenchmarkLibraryAppend(b *testing.B) {
	for _, rows := range []int{20, 4000} {
		b.Run(fmt.Sprint(rows, " rows"), func(b *testing.B) {
			w, chunk := need(emptyLibrary(b).BeginTrial(crutchlab.Trial{Patient: "P1"})),
				walkChunks(deviceWalk(40), rows)[0]
			for b.Loop() {
				succeed(b, w.Append(chunk))
			}
			b.ReportMetric(float64(rows*b.N)/b.Elapsed().Seconds(), "samples/s")
		})
	}
}
