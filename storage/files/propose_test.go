package files_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/storage/files"
)

func TestProposalsForUnnamedColumns(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 15, RateHz: 50, Seed: 3})
	s := rec.Streams[0].Calibrated()
	noise := rand.New(rand.NewPCG(1, 2))
	for _, want := range []string{
		"time [ms],force [V],acc_x [g],acc_y [g],acc_z [g],gyr_x [deg/s],gyr_y [deg/s],gyr_z [deg/s]",
		"seq,time [s],gyr_x [rad/s],gyr_y [rad/s],gyr_z [rad/s],acc_x [m/s2],acc_y [m/s2],acc_z [m/s2],column " +
			"9,force [N],marker",
	} {
		channels := crutchlab.Profile{}.Channels(strings.Split(want, ","))
		var text strings.Builder
		for row, timeS := range s.TimeS {
			for _, c := range channels {
				value := map[string]float64{
					"time": timeS, "seq": float64(row), "marker": float64(row / 300),
					"column 9": noise.NormFloat64(),
				}[c.Name]
				if strings.Contains(c.Name, "_") || c.Name == crutchlab.Force {
					value = s.Column(c.Name)[row]
				}
				fmt.Fprintf(&text, "%.4f\t",
					value/cmp.Or(map[string]float64{"ms": 1e-3, "V": 200, "g": 9.81, "deg/s": 0.01745}[c.Unit], 1))
			}
			text.WriteString("\n")
		}
		file, err := files.ReadTable(t.Context(), fixture.File(t, "old.txt", text.String()), crutchlab.Profile{})
		fixture.Must(t, err)
		if got := file.Propose(); fmt.Sprint(got) != fmt.Sprint(channels) {
			t.Errorf("got  %v\nwant %v", got, channels)
		}
	}
}

func TestProposalsForARealCrutch(t *testing.T) {
	file, err := files.ReadTable(t.Context(), fixture.Shared(t, "data/crutch/gm1/gait_swing.csv"), crutchlab.Profile{})
	fixture.Must(t, err)
	const want = "[seq time [ms] acc_x [g] acc_y [g] acc_z [g] gyr_x [deg/s] gyr_y [deg/s] gyr_z [deg/s]]"
	if got := fmt.Sprint(file.Propose()[:8]); got != want {
		t.Errorf("got %s", got)
	}
}

func TestProposalsForTheReferenceWalks(t *testing.T) {
	truths, err := filepath.Glob(filepath.Join(fixture.Shared(t, "data/walks"), "*.truth.json"))
	fixture.Must(t, err)
	for _, truth := range truths {
		file, err := files.ReadTable(t.Context(), strings.Replace(truth, ".truth.json", ".csv", 1), crutchlab.Profile{})
		fixture.Must(t, err)
		want := slices.Clone(file.Channels[:8]) // time, force and the IMU
		for i := range file.Channels {
			file.Header[i] = fmt.Sprint("column ", i+1)
			file.Channels[i] = crutchlab.Channel{Name: file.Header[i]}
		}
		if got := file.Propose()[:8]; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", filepath.Base(truth), got, want)
		}
	}
}

func TestProposalsForRawCounts(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 15, RateHz: 50, Seed: 3})
	s := rec.Streams[0].Calibrated()
	acc, gyr := crutchlab.Axes(crutchlab.Acc), crutchlab.Axes(crutchlab.Gyr)
	for _, c := range []struct {
		perG, perDegS float64
		order         []string
	}{
		{2048, 16.4, slices.Concat([]string{crutchlab.Force}, acc, gyr)},
		{4096, 65.5, slices.Concat(gyr, acc, []string{crutchlab.Force})},
		{16384, 8.2, slices.Concat(acc, gyr, []string{crutchlab.Force})},
	} {
		gain := map[byte]float64{'f': 210, 'a': 1.02 * c.perG / 9.81, 'g': c.perDegS * 57.3}
		zero := map[byte]float64{'f': 84000, 'a': 40, 'g': -12}
		var text strings.Builder
		for row, timeS := range s.TimeS {
			fmt.Fprintf(&text, "%.0f", 1000*timeS)
			for _, name := range c.order {
				fmt.Fprintf(&text, ",%.0f", zero[name[0]]+gain[name[0]]*s.Column(name)[row])
			}
			text.WriteString("\n")
		}
		file, err := files.ReadTable(t.Context(), fixture.File(t, "raw.txt", text.String()), crutchlab.Profile{})
		fixture.Must(t, err)
		want := "[time [ms] " + strings.Join(c.order, " [counts] ") + " [counts]]"
		if got := fmt.Sprint(file.Propose()); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
