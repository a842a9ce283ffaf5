package cli

import (
	"strconv"

	"crutchlab/internal/base/words"
	"crutchlab/storage/files"
)

type inspectCommand struct {
	Source string `arg:"" help:"A file, folder or zip, or a trial's id."`
	profileFlag
}

func (c *inspectCommand) Run(e *env) error {
	summary, err := c.summary(e)
	if err != nil {
		return err
	}
	if e.json {
		e.warn(c.Source, summary.Warnings)
	}
	number := func(value *float64) string {
		if value == nil {
			return "–"
		}
		return strconv.FormatFloat(*value, 'g', 10, 64)
	}
	return show(e, summary, func(t *table) {
		t.row(words.Count(summary.Rows, "row"))
		t.row()
		t.row("Channel", "Unit", "First", "Last")
		for _, channel := range summary.Channels {
			t.row(channel.Name, channel.Unit, number(channel.First), number(channel.Last))
		}
		t.warnings(summary.Warnings)
	})
}

func (c *inspectCommand) summary(e *env) (files.Summary, error) {
	if id, stored := trialID(c.Source); stored {
		s, err := e.openTrial(id)
		return files.InspectRecording(s.recording), err
	}
	profile, err := e.profile(c.Profile)
	if err != nil {
		return files.Summary{}, err
	}
	return files.InspectFile(e.ctx, c.Source, profile)
}
