package screentest

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// visible lists an object and all that it shows, in reading order.
func visible(object fyne.CanvasObject) []fyne.CanvasObject {
	if object == nil || !object.Visible() {
		return nil
	}
	var children []fyne.CanvasObject
	switch parent := object.(type) {
	case *fyne.Container:
		children = parent.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(parent).Objects()
	}
	all := []fyne.CanvasObject{object}
	for _, child := range children {
		all = append(all, visible(child)...)
	}
	return all
}

func textOf(object fyne.CanvasObject) string {
	var words []string
	for _, part := range visible(object) {
		if text, ok := part.(*canvas.Text); ok {
			words = append(words, strings.Fields(text.Text)...)
		}
	}
	return strings.Join(words, " ")
}

// Text returns all the words on show, with single spaces between them and a line for each dialog.
func (h *Harness) Text() string {
	text := textOf(h.Window.Content())
	for _, overlay := range h.Window.Canvas().Overlays().List() {
		text += "\n" + textOf(overlay)
	}
	return text
}

// front lists what the user can reach: the top dialog, or else the window.
func (h *Harness) front() []fyne.CanvasObject {
	if top := h.Window.Canvas().Overlays().Top(); top != nil {
		return visible(top)
	}
	return visible(h.Window.Content())
}

// All returns the objects of a type that the user can reach, in the top dialog if one is open.
func All[T any](h *Harness) []T {
	var found []T
	for _, object := range h.front() {
		if match, ok := object.(T); ok {
			found = append(found, match)
		}
	}
	return found
}

// Tap presses the button, tab or check box with a label, waiting for it to be there and enabled.
func (h *Harness) Tap(label string) {
	h.t.Helper()
	var target fyne.Tappable
	h.Wait("an enabled button "+label, func() bool {
		for _, object := range h.front() {
			control, canDisable := object.(fyne.Disableable)
			tappable, ok := object.(fyne.Tappable)
			if ok && textOf(object) == label && (!canDisable || !control.Disabled()) {
				target = tappable
			}
		}
		return target != nil
	})
	test.TapAt(target, fyne.NewPos(12, 12))
	h.settle()
}

// settle waits for a dialog that is being prepared or saved, as a user would.
func (h *Harness) settle() {
	h.t.Helper()
	if h.FormBusy() {
		h.Wait("the form", func() bool { return !h.FormBusy() })
	}
}

// Fill types into the first entry after a caption, replacing what it holds.
func (h *Harness) Fill(caption, text string) {
	h.t.Helper()
	h.settle()
	objects := h.front()
	start := slices.IndexFunc(objects, func(object fyne.CanvasObject) bool {
		line, ok := object.(*canvas.Text)
		return ok && line.Text == caption
	})
	for i := start; i >= 0 && i < len(objects); i++ {
		if entry, ok := objects[i].(interface {
			SetText(string)
			SetPlaceHolder(string)
		}); ok {
			entry.SetText(text)
			return
		}
	}
	h.t.Fatalf("no entry follows %q; the window reads:\n%s", caption, h.Text())
}

// Choose picks an option in the first drop-down list that offers it, which gets the focus as it would from a click.
func (h *Harness) Choose(option string) {
	h.t.Helper()
	h.settle()
	for _, object := range h.front() {
		list, _ := object.(*widget.Select)
		if ours, ok := object.(*look.Select); ok {
			list = &ours.Select
		}
		focusable, ok := object.(fyne.Focusable)
		if ok && list != nil && !list.Disabled() && slices.Contains(list.Options, option) {
			h.Window.Canvas().Focus(focusable)
			list.SetSelected(option)
			return
		}
	}
	h.t.Fatalf("no list offers %q; the window reads:\n%s", option, h.Text())
}
