package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// navigationItem shows a screen's icon above its name, on a button that has neither.
type navigationItem struct {
	*fyne.Container
	symbol    fyne.Resource
	icon      *widget.Icon
	label     *look.Text
	highlight *look.Surface
}

func newNavigationItem(name string, symbol fyne.Resource, tapped func()) *navigationItem {
	item := &navigationItem{
		symbol: symbol, icon: widget.NewIcon(symbol), label: look.Caption(name),
		highlight: look.NewSurface(theme.ColorNamePrimary),
	}
	item.label.Align, item.highlight.Alpha = fyne.TextAlignCenter, 0x26
	face := container.NewVBox(look.AtLeast(fyne.NewSquareSize(26), item.icon), item.label)
	item.Container = container.NewStack(item.highlight, look.Quiet("", nil, tapped), look.Inset(10, 0, face))
	return item
}

func (item *navigationItem) setCurrent(current bool) {
	color := look.ColorMuted
	if current {
		color = theme.ColorNamePrimary
	}
	item.label.Bold = current
	item.label.Set(item.label.Text, color)
	item.icon.SetResource(theme.NewColoredResource(item.symbol, color))
	look.SetVisible(item.highlight, current)
}

// navigationBar stacks the items under the product's icon.
func navigationBar(logo fyne.Resource, items []fyne.CanvasObject) fyne.CanvasObject {
	background := look.NewSurface(look.ColorSurface)
	background.Radius = 0
	column := container.New(layout.NewCustomPaddedVBoxLayout(6),
		look.Inset(8, 0, look.AtLeast(fyne.NewSquareSize(40), widget.NewIcon(logo))))
	column.Objects = append(column.Objects, items...)
	return look.Width(look.NavigationWidth, container.NewStack(background, look.Inset(8, 8, column)))
}
