package transfer

import (
	"context"
	"fmt"

	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/history"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

var statistics = content{"One table of indicators", "A row to each trial and a column to each indicator, for a statistics program.", "", forResults}

// ExportTrials asks what to write of several stored trials, and where.
func ExportTrials(s *session.Session, trials []crutchlab.Trial) {
	c := newChooser(statistics, rawSamples, calibrated)
	anonymous := widget.NewCheck("Leave out names, codes and dates", nil)
	c.changed = func() {
		isTable := c.what.Selected == statistics.label
		anonymous.SetChecked(anonymous.Checked && isTable)
		look.SetEnabled(anonymous, isTable)
	}
	var d *session.Dialog
	d = s.ShowForm("Export "+look.Count(len(trials), "trial"), exportWidth, c.content(anonymous), "Export…", func() error {
		chosen, format := c.chosen()
		d.Close()
		if chosen.label != statistics.label {
			exportEach(s, trials, storage.ExportOptions{Format: format, Calibrated: chosen.label == calibrated.label})
			return nil
		}
		nameless, ids := anonymous.Checked, make([]int64, len(trials))
		for i, trial := range trials {
			ids[i] = trial.ID
		}
		save(s, chosen, "trials."+string(format), func(ctx context.Context, path string, progress session.Progress) error {
			rows, err := history.New(s.Library).Rows(ctx, ids, progress)
			if err != nil {
				return err
			}
			return storage.WriteSheet(ctx, path, processing.TrialSheet(rows, nameless))
		})
		return nil
	})
}

// exportEach writes a file for each trial into a folder, and replaces none that is there.
func exportEach(s *session.Session, trials []crutchlab.Trial, options storage.ExportOptions) {
	s.PickFolder("Export to", func(dir string) {
		session.Run(s, "Writing "+look.Count(len(trials), "file"), func(ctx context.Context, progress session.Progress) (int, error) {
			written := 0
			for i, trial := range trials {
				if trial.Samples == 0 {
					continue
				}
				if _, err := s.Library.ExportTrial(ctx, trial.ID, dir, options); err != nil {
					return 0, fmt.Errorf("the export stopped after %s, at trial %d of %s: %w", look.Count(written, "file"), trial.Number, trial.Patient, err)
				}
				written++
				progress(float64(i+1) / float64(len(trials)))
			}
			return written, nil
		}, func(written int) {
			s.Announce(look.Success, fmt.Sprintf("Saved %s in %s.", look.Count(written, "file"), dir))
		})
	})
}
