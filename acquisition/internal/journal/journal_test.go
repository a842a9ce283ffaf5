package journal

import (
	"testing"

	"crutchlab"
)

// counting is a writer that keeps nothing but checks that rows come once and in order.
type counting struct {
	t     *testing.T
	trial crutchlab.Trial
}

func (c *counting) Trial() crutchlab.Trial { return c.trial }

func (c *counting) Append(chunk crutchlab.Recording) error {
	for _, value := range chunk.Streams[0].Columns[0] {
		c.trial.Samples++
		if value != float64(c.trial.Samples-1) {
			c.t.Errorf("row %d holds %g", c.trial.Samples-1, value)
		}
	}
	return nil
}

func (c *counting) Finish(status crutchlab.Status) error {
	c.trial.Status = status
	return nil
}

func TestLongTrialIsSavedWholeInBoundedMemory(t *testing.T) {
	const width, rows = 255, 5 * keptValues / 4 / 256
	j := New(func(crutchlab.Trial) (crutchlab.TrialWriter, error) { return &counting{t: t}, nil }, crutchlab.Trial{})
	stream := j.AddStream(crutchlab.Stream{Table: crutchlab.Table{Channels: make([]crutchlab.Channel, width)}})
	row := make([]float64, width)
	for n := range rows {
		row[0] = float64(n)
		j.AddRow(stream, float64(n), row, 0)
	}
	j.End(crutchlab.Complete)
	j.Close()

	if trial := j.Trial(); trial.Samples != rows || trial.Status != crutchlab.Complete {
		t.Errorf("the trial is %+v", trial)
	}
	kept := j.Recording()
	if n := kept.Samples(); n*(width+1) > keptValues || kept.DurationS() != rows-1 || len(kept.Warnings) != 1 {
		t.Errorf("memory holds %d rows up to %g s, with the warnings %v", n, kept.DurationS(), kept.Warnings)
	}
}
