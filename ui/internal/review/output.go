package review

import (
	"context"
	"errors"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/session"
)

func (r *Screen) export() {
	w := r.walk
	r.session.PickSave("Export the samples", w.name()+".csv", []string{".csv", ".xlsx", ".lvm"}, func(path string) {
		session.Run(r.session, "Exporting", func(ctx context.Context, _ session.Progress) (struct{}, error) {
			return struct{}{}, storage.Export(ctx, path, w.recording, storage.ExportOptions{Started: w.trial.Started})
		}, nil)
	})
}

func (r *Screen) report()                        { r.session.ShowError(errors.ErrUnsupported) }
func (r *Screen) reportTrials([]crutchlab.Trial) { r.session.ShowError(errors.ErrUnsupported) }
func (r *Screen) exportTrials([]crutchlab.Trial) { r.session.ShowError(errors.ErrUnsupported) }
