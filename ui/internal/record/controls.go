package record

import (
	"fmt"
	"math"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
)

const flashFor = 5 * time.Second

// controls is the bottom bar: Record, Mark, what to do next, and the clock.
type controls struct {
	screen  *Screen
	content fyne.CanvasObject

	record, mark, recount *look.Button
	marks, timer          *look.Number
	title                 *look.Text
	detail                *widget.Label

	flashed   step
	flashedAt time.Time
}

func newControls(r *Screen) *controls {
	c := &controls{
		screen: r, record: look.Primary("", nil, r.toggle), mark: look.NewButton("Mark  (M)", nil, r.mark),
		marks: look.NewNumber("Marks", ""), timer: look.NewNumber("Time", ""),
		title: look.Heading(""), detail: look.Paragraph(""),
	}
	c.recount = look.Quiet("Reset count", nil, func() {
		r.session.Recorder.ResetMarks()
		r.refresh()
	})
	c.title.Points, c.title.Shrink = 18, true
	c.detail.SizeName, c.detail.Truncation = look.SizeSmall, fyne.TextTruncateEllipsis
	left := look.Row(look.Width(170, c.record), look.Width(110, c.mark), look.Inset(0, 4, c.marks), container.NewCenter(c.recount), widget.NewSeparator())
	guide := container.NewBorder(c.title, nil, nil, nil, look.Inset(-12, -theme.InnerPadding(), c.detail))
	c.content = look.Card("", look.AtLeast(fyne.NewSize(0, 58), look.Across(left, look.Inset(-2, look.Gap, guide), look.Width(128, c.timer))))
	return c
}

func recordLabel(capturing bool) string {
	if capturing {
		return "Stop  (Space)"
	}
	return "Record  (Space)"
}

// flash replaces the next step for a few seconds, to answer a key without a dialog.
func (c *controls) flash(title, detail string) {
	c.flashed, c.flashedAt = step{title, detail}, time.Now()
	c.screen.refresh()
}

func (c *controls) update() {
	r := c.screen
	if label := recordLabel(r.capturing()); label != c.record.Text {
		c.record.Icon, c.record.Importance = theme.MediaRecordIcon(), widget.HighImportance
		if r.capturing() {
			c.record.Icon, c.record.Importance = theme.MediaStopIcon(), widget.DangerImportance
		}
		c.record.SetText(label)
	}
	look.SetEnabled(c.record, r.status.State != acquisition.Disconnected)
	look.SetEnabled(c.mark, r.capturing())
	look.SetEnabled(c.recount, r.status.Counter > 0)
	c.marks.Set(float64(r.status.Counter), 0)

	caption, reading := "Time", clock(r.status.ElapsedS, true)
	if lengthS := r.plan.protocol.DurationS; lengthS > 0 {
		if r.capturing() {
			lengthS -= r.status.ElapsedS
		}
		caption, reading = "Time left", clock(math.Ceil(lengthS), false)
	}
	c.timer.Caption.SetText(caption)
	c.timer.SetText(reading)

	next := c.next()
	c.title.SetText(next.title)
	if next.detail != c.detail.Text {
		c.detail.SetText(next.detail)
	}
}

func (c *controls) next() step {
	r, p := c.screen, c.screen.plan
	now := situation{protocol: p.protocol, pace: p.pace, done: p.done(), marks: r.status.Marks, elapsedS: r.status.ElapsedS}
	problems := r.checks.problems()
	switch {
	case r.capturing():
		return now.during()
	case time.Since(c.flashedAt) < flashFor:
		return c.flashed
	case r.status.State == acquisition.Disconnected:
		return step{"Connect a tip", "Press Connect, at the top right. The simulator needs no hardware."}
	case r.status.State == acquisition.Initializing && r.alarm.connect.Visible():
		return step{"Check the tip, or connect another", "Switch it on and plug it in, then press Reset. The simulator, under Connect, needs no hardware."}
	case r.status.State == acquisition.Initializing:
		return step{"Waiting for the device", "Some boards take a few seconds to start."}
	case p.patient() == unfiled:
		return step{"Choose the patient (P), or add a new one (N)", fmt.Sprintf("Or press Space to record at once: the trial is filed under %s and can be moved later.", unfiled)}
	case len(problems) > 0 && p.protocol.ID != "" && now.done == 0:
		return step{"Check before the test, or press Space to go ahead", strings.Join(problems, " ")}
	}
	return now.before()
}
