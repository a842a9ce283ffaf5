package look

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

func TestClickThatSlipsCountsUnlessItLeavesTheControl(t *testing.T) {
	test.NewTempApp(t)
	taps := 0
	list := NewList(func() int { return 1 }, func() fyne.CanvasObject { return widget.NewLabel("Row") },
		func(int, fyne.CanvasObject) {})
	list.OnSelected = func(int) {
		taps++
		list.UnselectAll()
	}
	tabs := NewTabs()
	tabs.Append("General", widget.NewLabel("Page"))
	tabs.OnSelected = func() { taps++ }
	for name, control := range map[string]fyne.CanvasObject{
		"button": NewButton("Save", nil, func() { taps++ }),
		"check":  NewCheck("Letter", func(bool) { taps++ }),
		"list":   list,
		"link":   widget.NewRichText(NewLink("Warnings", func() { taps++ })),
		"tab":    tabs.Container,
	} {
		window := test.NewTempWindow(t, container.NewVScroll(container.NewVBox(control)))
		window.Resize(fyne.NewSize(200, 200))
		taps = 0
		test.Drag(window.Canvas(), fyne.NewPos(20, 20), 4, 0)
		if taps != 1 {
			t.Errorf("a %s took %d taps from a click that slipped, want 1", name, taps)
		}
	}

	taps = 0
	button := NewButton("Delete", nil, func() { taps++ })
	button.Resize(fyne.NewSize(80, 30))
	button.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(20, 60)}})
	button.DragEnd()
	if taps != 0 {
		t.Error("a click that was dragged off the button pressed it")
	}
}

func TestClickLeavesTheKeysToTheScreen(t *testing.T) {
	test.NewTempApp(t)
	taps := 0
	list := NewList(func() int { return 1 }, func() fyne.CanvasObject { return widget.NewLabel("Row") },
		func(int, fyne.CanvasObject) {})
	list.OnSelected = func(int) { taps++ }
	for name, control := range map[string]fyne.CanvasObject{
		"list":  list,
		"check": NewCheck("Letter", func(bool) { taps++ }),
		"radio": NewRadio([]string{"Stumbled"}, func(string) { taps++ }),
	} {
		window := test.NewTempWindow(t, container.NewVBox(control))
		window.Resize(fyne.NewSize(200, 200))
		taps = 0
		test.TapCanvas(window.Canvas(), fyne.NewPos(20, 20))
		if focused := window.Canvas().Focused(); taps != 1 || focused != nil {
			t.Errorf("a %s took %d taps, and %T has the keys", name, taps, focused)
		}
	}
}

func TestEntryLeavesTheScreensShortcutsAlone(t *testing.T) {
	test.NewTempApp(t)
	entry, changes := NewEntry("Search"), 0
	shortcut := &desktop.CustomShortcut{KeyName: fyne.Key4, Modifier: fyne.KeyModifierShortcutDefault}
	test.NewTempWindow(t, entry).Canvas().AddShortcut(shortcut, func(fyne.Shortcut) { changes++ })
	entry.TypedShortcut(shortcut)
	test.Type(entry, " a b")
	if changes != 1 || entry.Text != "a b" {
		t.Errorf("the screen changed %d times, and the entry reads %q", changes, entry.Text)
	}
}
