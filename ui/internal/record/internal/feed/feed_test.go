package feed

import (
	"math"
	"slices"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/sim"
	"crutchlab/storage/files"
)

// play gives a feed a stream a tenth of a second at a time, and calls back after each batch.
func play(s crutchlab.Stream, each func(*Feed, acquisition.Status, float64)) {
	const rows = 10
	calibrated := s.Calibrated()
	part := func(table crutchlab.Table, from int) crutchlab.Table {
		table.Columns = slices.Clone(table.Columns)
		for i, column := range table.Columns {
			table.Columns[i] = column[from : from+rows]
		}
		return table
	}
	status := acquisition.Status{State: acquisition.Waiting, Devices: []acquisition.DeviceStatus{{
		Device: acquisition.Device{Profile: s.Profile}, Link: acquisition.Streaming, RateHz: 100, Received: 1,
	}}}
	var f Feed
	for from := 0; from+rows <= len(s.TimeS); from += rows {
		batch := acquisition.Batch{
			TimeS: s.TimeS[from : from+rows], Raw: part(s.Table, from), Calibrated: part(calibrated.Table, from),
		}
		f.Update([]acquisition.Batch{batch}, status, time.Time{})
		each(&f, status, s.TimeS[from])
	}
}

func TestIMUThatSticksIsNoticedInTheWalkAndEndsTheDistance(t *testing.T) {
	const stuckS = 8
	rec, _ := sim.Generate(sim.Options{Seconds: 14})
	s := rec.Streams[0]
	for _, column := range slices.Concat(s.Vector(crutchlab.Acc), s.Vector(crutchlab.Gyr)) {
		for row := 100 * stuckS; row < len(column); row++ {
			column[row] = column[row-1]
		}
	}
	play(s, func(f *Feed, status acquisition.Status, timeS float64) {
		faulty, measured := len(f.Faults()) > 0, f.DistanceM(status).Known()
		if timeS < stuckS && (faulty || !measured) || timeS > stuckS+4 && (!faulty || measured) {
			t.Fatalf("at %.1f s the faults are %v, and the distance is %g m", timeS, f.Faults(), f.DistanceM(status))
		}
	})
}

func TestLivePeakOfATipWithADeadZoneIsTheTrueLoad(t *testing.T) {
	profile, err := files.LoadProfile(t.TempDir(), "tip-v1")
	if err != nil {
		t.Fatal(err)
	}
	s := crutchlab.Stream{Profile: profile, Table: crutchlab.Table{
		Channels: []crutchlab.Channel{{Name: crutchlab.Force, Unit: "V"}}, Columns: make([][]float64, 1),
	}}
	const floorV, peakV = 0.04, 0.5
	for row := range 600 {
		timeS := float64(row) / 100
		s.TimeS = append(s.TimeS, timeS)
		s.Columns[0] = append(s.Columns[0], max(floorV, -peakV*math.Sin(2*math.Pi*timeS/1.5)))
	}
	wantN := slices.Max(s.Calibrated().Columns[0])
	var peakN crutchlab.Value
	play(s, func(f *Feed, _ acquisition.Status, _ float64) { peakN = f.Crutches()[0].State.LastPeak })
	if !(math.Abs(float64(peakN)-wantN) < 3) || wantN < 50 {
		t.Errorf("the live peak is %.1f N, want %.1f N", peakN, wantN)
	}
}
