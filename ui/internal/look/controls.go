package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives every key to the focused widget and to nobody else, so Space would stop recording
// only until a selector had been clicked. The controls here keep the keys that they need and hand
// the rest to the window.

// Button is pressed by Enter, and by Space unless the screen has a use for that.
type Button struct {
	widget.Button
	keyRelay
	slip
	Shrink bool // ask for little width, and shorten the text of [Button.SetLabel] to what is given
	label  string
}

// NewButton returns an ordinary button. The icon may be nil.
func NewButton(label string, icon fyne.Resource, tapped func()) *Button {
	b := &Button{}
	b.Text, b.Icon, b.OnTapped, b.from = label, icon, tapped, b
	b.ExtendBaseWidget(b)
	return b
}

// Primary returns the button for the main action of a screen or a dialog.
func Primary(label string, icon fyne.Resource, tapped func()) *Button {
	b := NewButton(label, icon, tapped)
	b.Importance = widget.HighImportance
	return b
}

// Quiet returns a button without a background.
func Quiet(label string, icon fyne.Resource, tapped func()) *Button {
	b := NewButton(label, icon, tapped)
	b.Importance = widget.LowImportance
	return b
}

// SetLabel changes the text, and does nothing when it is the same.
func (b *Button) SetLabel(label string) {
	b.label = label
	if b.Shrink {
		label = shorten(label, theme.TextSize(), fyne.TextStyle{Bold: true}, b.Size().Width-shrunkWidth)
	}
	if label != b.Text {
		b.SetText(label)
	}
}

// shrunkWidth is the room that a button's icon and padding take.
const shrunkWidth = 44

// MinSize implements [fyne.CanvasObject].
func (b *Button) MinSize() fyne.Size {
	size := b.Button.MinSize()
	if b.Shrink {
		size.Width = 2 * shrunkWidth
	}
	return size
}

// Resize implements [fyne.CanvasObject].
func (b *Button) Resize(size fyne.Size) {
	b.Button.Resize(size)
	if b.Shrink {
		b.SetLabel(b.label)
	}
}

// TypedKey implements [fyne.Focusable].
func (b *Button) TypedKey(event *fyne.KeyEvent) {
	if isEnter(event) {
		b.Tapped(nil)
		return
	}
	b.relay(event)
}

// Select is a drop-down list that opens on Enter, and in a dialog also on Up and Down.
type Select struct {
	widget.Select
	keyRelay
	slip
}

// NewSelect returns a drop-down list.
func NewSelect(options []string, changed func(string)) *Select {
	s := &Select{}
	s.Options, s.OnChanged, s.PlaceHolder, s.from = options, changed, "Choose…", s
	s.ExtendBaseWidget(s)
	return s
}

// Display shows a choice without calling back.
func (s *Select) Display(choice string) {
	if choice != s.Selected {
		s.Selected = choice
		s.Refresh()
	}
}

// TypedKey implements [fyne.Focusable].
func (s *Select) TypedKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		s.Tapped(nil)
	case fyne.KeyUp, fyne.KeyDown, fyne.KeyLeft, fyne.KeyRight:
		if c := s.canvas(); c != nil && c.Overlays().Top() == nil {
			s.relay(event) // on a screen they may be a clicker's, which must never change a choice unseen
		} else {
			s.Select.TypedKey(event)
		}
	default:
		s.relay(event)
	}
}

// Entry is a line to type in, from which Escape still closes a dialog.
type Entry struct{ widget.Entry }

// NewEntry returns a line to type in, which shows the placeholder while it is empty.
func NewEntry(placeholder string) *Entry {
	e := &Entry{}
	e.PlaceHolder, e.Wrapping = placeholder, fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	return e
}

// FocusGained implements [fyne.Focusable]. A value that was filled in is selected, so that typing
// replaces it: 5 before a proposed 10 would otherwise make 510.
func (e *Entry) FocusGained() {
	e.Entry.FocusGained()
	if e.CursorColumn == 0 && !e.MultiLine {
		e.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}

// TypedRune implements [fyne.Focusable]. The Space that ended a trial must not land in the form that it opened.
func (e *Entry) TypedRune(r rune) {
	if r != ' ' || e.Text != "" || e.Password {
		e.Entry.TypedRune(r)
	}
}

// TypedShortcut implements [fyne.Shortcutable]. Ctrl with a digit is the window's, and changes the screen.
func (e *Entry) TypedShortcut(shortcut fyne.Shortcut) {
	keys, custom := shortcut.(*desktop.CustomShortcut)
	window, ok := keyRelay{e}.canvas().(fyne.Shortcutable)
	if custom && ok && len(keys.KeyName) == 1 && keys.KeyName >= fyne.Key0 && keys.KeyName <= fyne.Key9 {
		window.TypedShortcut(shortcut)
		return
	}
	e.Entry.TypedShortcut(shortcut)
}

// TypedKey implements [fyne.Focusable].
func (e *Entry) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape || event.Name == fyne.KeyF1 {
		keyRelay{e}.relay(event)
		return
	}
	e.Entry.TypedKey(event)
}

// SelectEntry is an [Entry] with a list of the usual answers.
type SelectEntry struct{ widget.SelectEntry }

// NewSelectEntry returns a line to choose or type in.
func NewSelectEntry(options []string) *SelectEntry {
	e := &SelectEntry{}
	e.PlaceHolder, e.Wrapping = "Choose or type", fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	e.SetOptions(options)
	return e
}

// TypedKey implements [fyne.Focusable].
func (e *SelectEntry) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape {
		keyRelay{e}.relay(event)
		return
	}
	e.SelectEntry.TypedKey(event)
}

// Check is a check box that gives the keys back after a click.
type Check struct {
	widget.Check
	slip
}

// NewCheck returns a check box.
func NewCheck(label string, changed func(bool)) *Check {
	c := &Check{}
	c.Text, c.OnChanged = label, changed
	c.ExtendBaseWidget(c)
	return c
}

// Tapped implements [fyne.Tappable].
func (c *Check) Tapped(event *fyne.PointEvent) {
	c.Check.Tapped(event)
	keyRelay{c}.unfocus()
}

// NewRadio returns a list of choices that gives the keys back once one is made.
func NewRadio(options []string, changed func(string)) *widget.RadioGroup {
	radio := widget.NewRadioGroup(options, nil)
	radio.OnChanged = func(choice string) {
		keyRelay{radio}.unfocus()
		changed(choice)
	}
	return radio
}

func isEnter(event *fyne.KeyEvent) bool {
	return event.Name == fyne.KeyReturn || event.Name == fyne.KeyEnter
}

// keyRelay hands a control's key events to its canvas.
type keyRelay struct{ from fyne.CanvasObject }

func (r keyRelay) canvas() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(r.from) }

func (r keyRelay) relay(event *fyne.KeyEvent) {
	if c := r.canvas(); c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(event)
	}
}

func (r keyRelay) unfocus() {
	if c := r.canvas(); c != nil {
		c.Unfocus()
	}
}

// KeyDown implements [desktop.Keyable].
func (r keyRelay) KeyDown(event *fyne.KeyEvent) {
	if c, ok := r.canvas().(desktop.Canvas); ok && c.OnKeyDown() != nil {
		c.OnKeyDown()(event)
	}
}

// KeyUp implements [desktop.Keyable].
func (r keyRelay) KeyUp(event *fyne.KeyEvent) {
	if c, ok := r.canvas().(desktop.Canvas); ok && c.OnKeyUp() != nil {
		c.OnKeyUp()(event)
	}
}
