package calibrate

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/ui/internal/look"
)

// meter is a progress bar that reads from across a room. Fyne's own has a track so like its fill
// that empty looks full.
type meter struct {
	box   *fyne.Container
	share float32
}

func newMeter() *meter {
	m, track := &meter{}, look.NewSurface(look.ColorMuted)
	track.Alpha = 0x30
	m.box = container.New(m, track, look.NewSurface(theme.ColorNamePrimary))
	return m
}

func (m *meter) set(share float64) {
	if m.share != float32(share) {
		m.share = float32(share)
		m.box.Refresh()
	}
}

func (*meter) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(100, 20) }

func (m *meter) Layout(parts []fyne.CanvasObject, size fyne.Size) {
	parts[0].Resize(size)
	parts[1].Resize(fyne.NewSize(size.Width*m.share, size.Height))
}
