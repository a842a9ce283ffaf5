package record

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// controls is the bottom line: the checks, the other views, Mark and Record.
type controls struct {
	screen                       *Screen
	content                      fyne.CanvasObject
	signals, gauge, mark, record *look.Button
}

func newControls(r *Screen) *controls {
	c := &controls{
		screen: r, signals: look.NewButton("", nil, r.toggleSignals),
		gauge: look.NewButton("Gauge  (G)", nil, r.toggleGauge),
		mark:  look.NewButton("", nil, r.mark), record: look.Primary("", nil, r.toggle),
	}
	views := container.NewCenter(look.Row(look.Width(112, c.signals), c.gauge))
	buttons := look.Row(look.Inset(0, look.Gap, views), look.Width(152, c.mark), look.Width(240, c.record))
	c.content = look.AtLeast(fyne.NewSize(0, 50), look.Across(nil, container.NewHScroll(r.checks.content), buttons))
	return c
}

func (r *Screen) recordLabel() string {
	switch {
	case r.running():
		return "Stop  (Space)"
	case r.stopwatch.inUse():
		return "Start  (Space)"
	}
	return "Record  (Space)"
}

func (c *controls) update() {
	r := c.screen
	if label := r.recordLabel(); label != c.record.Text {
		c.record.Icon, c.record.Importance = theme.MediaRecordIcon(), widget.HighImportance
		if r.running() {
			c.record.Icon, c.record.Importance = theme.MediaStopIcon(), widget.DangerImportance
		}
		c.record.SetText(label)
	}
	mark, signals := "Mark  (M)", "Signals  (S)"
	if r.plan.protocol().DurationS > 0 {
		mark = "Lap  (M)"
	}
	if r.showsSignals() {
		signals = "Results  (S)"
	}
	c.mark.SetLabel(mark)
	c.signals.SetLabel(signals)
	look.SetEnabled(c.mark, r.running())
	look.SetEnabled(c.signals, !r.stopwatch.inUse())
	look.SetEnabled(c.gauge, !r.stopwatch.inUse())
}
