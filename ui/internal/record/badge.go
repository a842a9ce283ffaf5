package record

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// badge is a word with an icon on a coloured ground.
type badge struct {
	widget.BaseWidget
	ground *look.Surface
	icon   *widget.Icon
	text   *look.Text
}

func newBadge() *badge {
	b := &badge{ground: look.NewSurface(look.ColorMuted), icon: widget.NewIcon(nil), text: look.Heading("")}
	b.ExtendBaseWidget(b)
	return b
}

// set changes the badge when its word does. A solid one stands out from across the room.
func (b *badge) set(word string, icon fyne.Resource, color fyne.ThemeColorName, solid bool) {
	if word == b.text.Text {
		return
	}
	b.ground.Color, b.ground.Alpha = color, 0x26
	if solid {
		b.ground.Alpha, color = 0xff, theme.ColorNameForegroundOnPrimary
	}
	b.text.Text, b.text.Color, b.icon.Resource = word, color, theme.NewColoredResource(icon, color)
	b.Refresh()
}

func (b *badge) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(b.ground, look.Inset(4, 12, container.NewCenter(look.Row(b.icon, b.text)))))
}
