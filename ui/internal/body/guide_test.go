package body

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/session/screentest"
)

// rehearsal feeds a guide with a simulated stream, a tenth of a second at a time.
type rehearsal struct {
	*Guide
	t      *testing.T
	stream crutchlab.Stream
	row    int
	tones  int
}

func newRehearsal(t *testing.T, options sim.Options) *rehearsal {
	screentest.New(t)
	rec, _ := sim.Generate(options)
	r := &rehearsal{t: t, stream: rec.Streams[0]}
	r.Guide = NewGuide(func() { r.tones++ })
	return r
}

func (r *rehearsal) until(timeS float64, state acquisition.State, words string) {
	r.t.Helper()
	for ; r.stream.TimeS[r.row] < timeS; r.row += 10 {
		batch := acquisition.Batch{
			TimeS: r.stream.TimeS[r.row : r.row+10], Calibrated: crutchlab.Table{Channels: r.stream.Channels},
		}
		for _, column := range r.stream.Columns {
			batch.Calibrated.Columns = append(batch.Calibrated.Columns, column[r.row:r.row+10])
		}
		r.Update([]acquisition.Batch{batch}, acquisition.Status{State: state})
	}
	if got := r.notice.Text(); !strings.Contains(got, words) || words == "" && r.Content().Visible() {
		r.t.Errorf("at %g s the guide says %q, want %q", timeS, got, words)
	}
}

func TestGuideCountsOnlyTheStandingInsideTheTrial(t *testing.T) {
	r := newRehearsal(t, sim.Options{Seconds: 36, Body: true}) // stands until 6.5 s, and from 27 to 33 s
	r.until(2, acquisition.Waiting, "7 body units, to be checked")
	r.until(3.5, acquisition.Waiting, "7 body units, checked. Begin each trial")
	r.until(6, acquisition.Capturing, "3 s to go")
	r.until(20, acquisition.Capturing, "5 s to go")
	r.until(35, acquisition.Capturing, "may walk")
	if r.tones != 1 {
		t.Errorf("got %d tones, want 1", r.tones)
	}
}

func TestGuideNamesAUnitThatFailsTheStillCheck(t *testing.T) {
	r := newRehearsal(t, sim.Options{Seconds: 5, Body: true})
	floats.Scale(1.1, r.stream.Column("left_foot.acc_z"))
	r.until(4, acquisition.Waiting, "The left foot unit reads gravity as 10.")
}

func TestGuideNamesAFaultyUnit(t *testing.T) {
	r := newRehearsal(t, sim.Options{Seconds: 7, Body: true})
	floats.Scale(-1, r.stream.Column("left_shank.acc_x"))
	r.stream.Channels = slices.Clone(r.stream.Channels)
	r.stream.Channels[r.stream.Index("pelvis.acc_x")].Name = "other"
	for i := 200; i < 700; i++ {
		r.stream.Column("right_thigh.gyr_y")[i] = float64(i%20-10) / 10
	}
	r.until(2, acquisition.Waiting, "No unit on: pelvis. Upside down, which the smoother allows for: left shank.")
	r.until(6, acquisition.Capturing, "Moving or silent: right thigh.")
}

func TestGuideStaysHiddenForACrutchAlone(t *testing.T) {
	r := newRehearsal(t, sim.Options{Seconds: 8, StandS: 8})
	r.until(1, acquisition.Waiting, "")
	r.until(7, acquisition.Capturing, "")
	if r.tones != 0 {
		t.Error("a tone sounded")
	}
}
