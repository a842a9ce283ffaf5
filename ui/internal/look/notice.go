package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Level is how much a notice matters. Each level has its own icon as well as its own colour.
type Level int

// The levels of a notice.
const (
	Info Level = iota
	Success
	Warning
	Error
)

// Color names the level's colour.
func (l Level) Color() fyne.ThemeColorName {
	return [...]fyne.ThemeColorName{
		theme.ColorNamePrimary, theme.ColorNameSuccess, theme.ColorNameWarning, theme.ColorNameError,
	}[l]
}

// Icon returns the level's icon, in its colour.
func (l Level) Icon() fyne.Resource {
	icons := [...]fyne.Resource{theme.InfoIcon(), theme.ConfirmIcon(), theme.WarningIcon(), theme.ErrorIcon()}
	return theme.NewColoredResource(icons[l], l.Color())
}

// Notice is a banner with an icon, words and, at its right, what can be done about them.
// It is hidden while it has no text.
type Notice struct {
	widget.BaseWidget
	level      Level
	background *Surface
	icon       *widget.Icon
	label      *widget.Label
	actions    *fyne.Container
	floating   bool
}

// NewNotice returns a banner.
func NewNotice(level Level, text string, actions ...fyne.CanvasObject) *Notice {
	n := &Notice{
		level: level, background: NewSurface(level.Color()), icon: widget.NewIcon(level.Icon()),
		label: Paragraph(text), actions: Row(actions...),
	}
	n.background.Alpha, n.Hidden = 0x24, text == ""
	n.ExtendBaseWidget(n)
	return n
}

// Small makes the words small, for a narrow column.
func (n *Notice) Small() *Notice {
	n.label.SizeName = SizeSmall
	return n
}

// Floating makes the banner opaque and gives it an edge, to lie over a screen.
func (n *Notice) Floating() *Notice {
	n.floating = true
	return n
}

// Set changes the banner, and hides it when the text is empty. It is cheap when nothing changes.
func (n *Notice) Set(level Level, text string) {
	if level != n.level {
		n.level = level
		n.background.SetColor(level.Color())
		n.icon.SetResource(level.Icon())
	}
	if text != n.label.Text {
		n.label.SetText(text)
	}
	SetVisible(n, text != "")
}

// SetActions replaces the buttons.
func (n *Notice) SetActions(actions ...fyne.CanvasObject) {
	n.actions.Objects = actions
	n.Refresh()
}

// Text returns the banner's words.
func (n *Notice) Text() string { return n.label.Text }

// CreateRenderer implements [fyne.Widget].
func (n *Notice) CreateRenderer() fyne.WidgetRenderer {
	row := container.NewBorder(nil, nil, Inset(0, 2, n.icon), container.NewCenter(n.actions), n.label)
	content := container.NewStack(n.background, Inset(3, 8, row))
	if n.floating {
		content = container.NewStack(newShield(), Inset(1, 1, container.NewStack(NewSurface(ColorSurface), content)))
	}
	return widget.NewSimpleRenderer(content)
}

// shield is the edge of a floating banner. It keeps clicks from the controls that the banner hides.
type shield struct {
	Surface
	slip
}

func newShield() *shield {
	s := &shield{Surface: Surface{Color: ColorMuted, Alpha: 0xff, Radius: 9}}
	s.ExtendBaseWidget(s)
	return s
}

func (*shield) Tapped(*fyne.PointEvent) {}
func (*shield) DragEnd()                {}
