package record

import (
	"context"
	"errors"
	"strings"

	"fyne.io/fyne/v2/widget"

	"crutchlab/internal/app"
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
	r.refresh()
	switch {
	case r.stopwatch.running():
		r.closing = s.ShowDialog("The stopwatch is running", 440,
			look.Flush(look.Paragraph("Closing CrutchLab now loses this trial's time.")),
			look.NewButton("Close and lose it", nil, quit), look.Primary("Keep timing", nil, leave))
		r.closing.OnEnter = leave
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
			look.Flush(look.Paragraph("The library's disk refused part of the trial, which is only in memory.")),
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
// the library cannot take is written somewhere else, and the error says where.
func (r *Screen) finish() error {
	s, ctx := r.session, context.Background()
	if unsaved := s.Recorder.Unsaved(); len(unsaved) > 0 {
		return s.Lab.RescueAnywhere(ctx, unsaved)
	}
	id, folder := s.Recorder.Status().Trial.ID, s.Preferences().LVMFolder
	if !r.trial.uncopied || id == 0 || folder == "" {
		return nil
	}
	_, err := s.Library.CopyAsLVM(ctx, id, folder)
	return err
}

func (r *Screen) saveElsewhere() {
	s := r.session
	s.PickFolder("Save on another disk, such as a USB stick", func(folder string) {
		r.refresh()
		running, captures := r.capturing(), r.status.Captures
		rescue := func(ctx context.Context, _ session.Progress) ([]app.Rescued, error) {
			return s.Lab.Rescue(ctx, folder, s.Recorder.Unsaved())
		}
		session.Run(s, "Saving the samples", rescue, func(rescued []app.Rescued) {
			r.refresh()
			if running || r.capturing() || captures != r.status.Captures {
				s.Announce(look.Info, "The samples so far are in "+folder+". Save again when the trial has ended.")
				return
			}
			r.letGo(rescued)
		})
	})
}

// letGo stops trying to put trials in the library, now that they are safe elsewhere.
func (r *Screen) letGo(rescued []app.Rescued) {
	s := r.session
	s.Recorder.DiscardUnsaved()
	r.trial.uncopied = false
	r.status = s.Recorder.Status() // or the next tick would take the trial for saved in the library
	var sentences []string
	for _, trial := range rescued {
		sentences = append(sentences, look.Sentence(errors.New(trial.String())))
	}
	if len(sentences) > 0 {
		s.Announce(look.Info, strings.Join(sentences, " ")+" Import in Review once the library's disk has room.")
	}
	s.LibraryChanged()
}
