package review

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
)

// placed returns a mark at a time that was pointed at, to a millisecond.
func (w *walk) placed(number int, timeS float64) crutchlab.Marker {
	timeS = min(math.Round(timeS*1000)/1000, w.Recording.DurationS())
	return crutchlab.Marker{Number: number, TimeS: timeS, Source: crutchlab.MarkEdited}
}

func (r *Screen) moveMark(index int, timeS float64) {
	marks := slices.Clone(r.walk.Recording.Marks)
	marks[index] = r.walk.placed(marks[index].Number, timeS)
	r.changeMarks(r.walk, marks, fmt.Sprintf("The mark was moved to %.2f s.", timeS))
}

func (r *Screen) showMarkMenu(timeS float64, index int, at fyne.Position) {
	w := r.walk
	marks := slices.Clone(w.Recording.Marks)
	item := fyne.NewMenuItem(fmt.Sprintf("Add a mark at %.2f s", timeS), func() {
		r.changeMarks(w, append(marks, w.placed(0, timeS)), "A mark was added.")
	})
	if index >= 0 {
		item = fyne.NewMenuItem(fmt.Sprint("Remove mark ", marks[index].Number), func() {
			r.changeMarks(w, slices.Delete(marks, index, index+1), "The mark was removed.")
		})
	}
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", item), r.session.Window.Canvas(), at)
}

// changeMarks numbers the marks in order of time, keeps them, and offers to undo that.
func (r *Screen) changeMarks(before *walk, marks []crutchlab.Marker, done string) {
	slices.SortStableFunc(marks, func(a, b crutchlab.Marker) int { return cmp.Compare(a.TimeS, b.TimeS) })
	for i := range marks {
		marks[i].Number = i + 1
	}
	if before.Stored() { // after a failure the trial is read again, which puts a dragged mark back
		s := r.session
		change(s, func() (app.Undo, error) { return s.Lab.SetMarks(before.Trial.ID, marks) }, s.OfferUndo(done))
		return
	}
	keep := func(marks []crutchlab.Marker) {
		if before.same(r.walk) {
			r.adjust(func(w *walk) { w.Recording.Marks = marks })
		}
	}
	keep(marks)
	r.session.Announce(look.Success, done, look.NewButton("Undo", nil, func() { keep(before.Recording.Marks) }))
}

// markRow is one line of the dialog. It keeps its mark exactly unless the text is changed.
type markRow struct {
	mark  crutchlab.Marker
	text  string
	entry *look.Entry
}

var markSources = map[crutchlab.MarkSource]string{
	crutchlab.MarkDevice: "Photocell", crutchlab.MarkKey: "Key press", crutchlab.MarkEdited: "Corrected",
}

func (r *Screen) editMarks() {
	w := r.walk
	var rows []*markRow
	list := container.NewVBox()
	scroll := container.NewVScroll(list)
	add := func(mark crutchlab.Marker, text, caption string) *look.Entry {
		row := &markRow{mark, text, look.NewEntry("Time in seconds")}
		row.entry.SetText(text)
		var line *fyne.Container
		remove := look.Quiet("Remove", theme.DeleteIcon(), func() {
			row.entry.SetText("")
			list.Remove(line)
		})
		line = look.Row(look.Width(160, look.NewText(caption)), look.Width(150, row.entry), look.NewText("s"), remove)
		rows = append(rows, row)
		list.Add(line)
		return row.entry
	}
	for _, m := range w.Recording.Marks {
		add(m, fmt.Sprintf("%.3f", m.TimeS), words.Dotted(fmt.Sprint("Mark ", m.Number), markSources[m.Source]))
	}
	more := look.NewButton("Add a mark", theme.ContentAddIcon(), func() {
		r.session.Window.Canvas().Focus(add(crutchlab.Marker{}, "", "New mark"))
		scroll.ScrollToBottom()
	})
	hint := look.Hint("A timed test runs between two marks. " +
		"On the plot, drag a mark to move it, and right-click to add or remove one.")
	form := look.Column(look.Flush(hint), look.AtLeast(fyne.NewSize(0, 170), scroll), look.Row(more))
	r.session.ShowForm("Marks", 460, form, "Save", func() error {
		marks, err := readMarks(rows, w.Recording.DurationS())
		if err == nil && !slices.Equal(marks, w.Recording.Marks) {
			r.changeMarks(w, marks, "The marks were changed.")
		}
		return err
	})
}

func readMarks(rows []*markRow, durationS float64) ([]crutchlab.Marker, error) {
	var marks []crutchlab.Marker
	for _, row := range rows {
		switch text := strings.TrimSpace(row.entry.Text); text {
		case "":
		case row.text:
			marks = append(marks, row.mark)
		default:
			timeS, err := look.ParseNumber(text)
			if err != nil {
				return nil, err
			}
			if timeS < 0 || timeS > durationS {
				return nil, fmt.Errorf("%s s lies outside the walk; give a time from 0 to %.2f s", text, durationS)
			}
			marks = append(marks, crutchlab.Marker{TimeS: timeS, Source: crutchlab.MarkEdited})
		}
	}
	return marks, nil
}
