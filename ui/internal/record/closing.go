package record

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2/widget"

	"crutchlab/acquisition"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// ConfirmClose calls quit once closing the window can cost nothing, or the user accepts the cost.
func (r *Screen) ConfirmClose(quit func()) {
	s := r.session
	if r.closing != nil {
		r.closing.Close()
	}
	leave := func() { r.closing.Close() }
	switch r.refresh(); {
	case r.capturing():
		r.closing = s.ShowDialog("A trial is being recorded", 440,
			look.Flush(look.Paragraph("Closing CrutchLab stops the trial. What has been recorded is kept.")),
			look.NewButton("Stop and close", nil, func() {
				leave()
				r.stop(func() { r.ConfirmClose(quit) })
			}),
			look.Primary("Keep recording", nil, leave))
		r.closing.OnEnter = leave
	case r.status.Unsaved > 0:
		lose := look.NewButton("Close and lose it", nil, func() {
			s.Recorder.DiscardUnsaved()
			r.trial.uncopied = false
			quit()
		})
		lose.Importance = widget.DangerImportance
		r.closing = s.ShowDialog("A trial is not saved", 480,
			look.Flush(look.Paragraph("The library's disk did not take the whole trial, so part of it is only in memory.")),
			lose, look.NewButton("Cancel", nil, leave),
			look.Primary("Save elsewhere…", nil, func() {
				leave()
				r.saveElsewhere()
			}))
	default:
		quit()
	}
}

// finish looks after a trial that was still running when the window went, as after SIGTERM. What
// the library cannot take is written to the home or the temporary folder, and the error says where.
func (r *Screen) finish() (err error) {
	s, ctx := r.session, context.Background()
	if unsaved := s.Recorder.Unsaved(); len(unsaved) > 0 {
		home, _ := os.UserHomeDir() // without one, the temporary folder is tried twice
		for _, parent := range []string{home, os.TempDir()} {
			var folder string
			if folder, err = rescue(ctx, parent, unsaved); err == nil {
				return fmt.Errorf("its samples are in %s", folder)
			}
		}
		return err
	}
	if id, folder := s.Recorder.Status().Trial.ID, s.Preferences().LVMFolder; r.trial.uncopied && id != 0 && folder != "" {
		_, err = s.Library.CopyAsLVM(ctx, id, folder)
	}
	return err
}

func (r *Screen) saveElsewhere() {
	s := r.session
	s.PickFolder("Save on another disk, such as a USB stick", func(parent string) {
		r.refresh()
		running, captures := r.capturing(), r.status.Captures
		session.Run(s, "Saving the samples",
			func(ctx context.Context, _ session.Progress) (string, error) {
				return rescue(ctx, parent, s.Recorder.Unsaved())
			},
			func(folder string) {
				if r.refresh(); running || r.capturing() || captures != r.status.Captures {
					s.Announce(look.Info, "The samples so far are in "+folder+". Save again when the trial has ended.")
					return
				}
				s.Recorder.DiscardUnsaved()
				r.trial.uncopied = false
				r.status = s.Recorder.Status() // or the next tick would take the trial for saved in the library
				s.Announce(look.Success, "The samples are in "+folder+". Import them in Review once the library's disk has room.")
				s.LibraryChanged()
			})
	})
}

// rescue writes trials to a new folder, so that nothing is replaced. A file cannot carry the
// tip's calibration, so each trial is written both with it applied and raw.
func rescue(ctx context.Context, parent string, unsaved []acquisition.Unsaved) (string, error) {
	folder, err := os.MkdirTemp(parent, "CrutchLab-rescued-")
	if err != nil {
		return "", fmt.Errorf("cannot make a folder in %s: %w; choose another", parent, errors.Unwrap(err))
	}
	for i, u := range unsaved {
		name := filepath.Join(folder, fmt.Sprintf("%d-%s", i+1, storage.FileName(u.Trial)))
		u.Recording.Facts = u.Trial.Facts(u.Recording.Facts)
		for ending, calibrated := range map[string]bool{".csv": true, "-raw.csv": false} {
			if err := storage.Export(ctx, name+ending, u.Recording, storage.ExportOptions{Calibrated: calibrated, Started: u.Trial.Started}); err != nil {
				return "", err
			}
		}
	}
	return folder, nil
}
