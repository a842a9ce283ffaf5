package transfer

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/repair"
	"crutchlab/ui/internal/session"
)

// outcome is what became of several files.
type outcome struct {
	results   app.Imports
	profile   crutchlab.Profile
	cancelled bool
}

// newOutcome takes the results of an import that may have stopped on the way.
func newOutcome(results app.Imports, err error, profile crutchlab.Profile) outcome {
	o := outcome{results: results, profile: profile, cancelled: errors.Is(err, context.Canceled)}
	if err != nil && !o.cancelled {
		o.results = append(o.results, storage.Imported{Err: err})
	}
	return o
}

func (o outcome) show(s *session.Session, dir string) {
	title, level := "The import is done", look.Success
	var lines []string
	for _, r := range o.results {
		if r.Err != nil {
			lines, level = append(lines, r.Err.Error()+"."), look.Warning
		}
	}
	for _, w := range o.results.Warnings() {
		lines = append(lines, w.Where()+": "+w.Message)
	}
	if o.cancelled {
		title, level = "The import was stopped", look.Info
	}
	var d *session.Dialog
	content := look.Column(look.NewNotice(level, o.results.Tally()))
	for _, m := range o.results.Misread() {
		content.Add(o.repairNotice(s, m, func() { d.Close() }))
	}
	buttons := []fyne.CanvasObject{look.Primary("Close", nil, func() { d.Close() })}
	if len(lines) > 0 {
		all := strings.ReplaceAll(strings.Join(lines, "\n"), filepath.Clean(dir)+string(filepath.Separator), "")
		content.Add(scrollingLines(strings.Split(all, "\n")))
		copyAll := look.NewButton("Copy the list", theme.ContentCopyIcon(), func() {
			s.App.Clipboard().SetContent(all)
		})
		buttons = slices.Insert(buttons, 0, fyne.CanvasObject(copyAll))
	}
	const width = 680
	d = s.ShowDialog(title, width, content, buttons...)
	d.OnEnter = d.Close
}

func (o outcome) repairNotice(s *session.Session, m app.Misread, closeDialog func()) fyne.CanvasObject {
	notice := look.NewNotice(look.Info, fmt.Sprintf("The library holds %s with the same samples, read in another way.",
		words.Count(len(m.IDs), "trial")))
	notice.SetActions(look.NewButton("Repair as read now…", nil, func() {
		closeDialog()
		if len(m.Units) > 0 && reflect.ValueOf(o.profile).IsZero() { // the files' headers were mended
			repair.ShowMisread(s, m, "")
			return
		}
		session.Read(s, func(context.Context) (string, error) { return s.Lab.ProfileName(o.profile, time.Now()) },
			func(name string) { repair.ShowMisread(s, m, name) })
	}))
	return notice
}

func scrollingLines(lines []string) fyne.CanvasObject {
	const mostShown, lineHeight, mostHeight = 100, 64, 300
	list := container.NewVBox()
	for _, line := range lines[:min(len(lines), mostShown)] {
		list.Add(look.Paragraph(line))
	}
	if len(lines) > mostShown {
		list.Add(look.Hint(fmt.Sprintf("And %d more. Copy the list to see them all.", len(lines)-mostShown)))
	}
	return look.AtLeast(fyne.NewSize(0, min(mostHeight, lineHeight*float32(len(lines)))), container.NewVScroll(list))
}
