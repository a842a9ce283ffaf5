// Package meter holds the Record screen's own widgets: its badges, walkway and bars.
package meter

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// Badge is a word with an icon on a coloured ground.
type Badge struct {
	widget.BaseWidget
	ground *look.Surface
	icon   *widget.Icon
	text   *look.Text
}

// NewBadge returns an empty badge.
func NewBadge() *Badge {
	b := &Badge{ground: look.NewSurface(look.ColorMuted), icon: widget.NewIcon(nil), text: look.Heading("")}
	b.ExtendBaseWidget(b)
	return b
}

// Set changes the badge when its word does. A solid one stands out from across the room.
func (b *Badge) Set(word string, icon fyne.Resource, color fyne.ThemeColorName, solid bool) {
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

// CreateRenderer implements [fyne.Widget].
func (b *Badge) CreateRenderer() fyne.WidgetRenderer {
	face := container.NewCenter(look.Row(b.icon, b.text))
	return widget.NewSimpleRenderer(container.NewStack(b.ground, look.Inset(4, 12, face)))
}
