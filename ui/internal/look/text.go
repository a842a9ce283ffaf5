package look

import (
	"sort"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Text is one line without padding that follows the theme. It is much cheaper to change than a
// label, so it suits live readouts.
type Text struct {
	widget.BaseWidget
	Text      string
	Color     fyne.ThemeColorName
	SizeName  fyne.ThemeSizeName
	Points    float32 // overrides SizeName
	Bold      bool
	Monospace bool
	Align     fyne.TextAlign
	Shrink    bool // ask for no width, and end in an ellipsis when given too little
}

// NewText returns a line of ordinary text.
func NewText(text string) *Text {
	t := &Text{Text: text, Color: theme.ColorNameForeground, SizeName: theme.SizeNameText}
	t.ExtendBaseWidget(t)
	return t
}

// Title returns the large line at the top of a screen.
func Title(text string) *Text {
	t := Heading(text)
	t.SizeName = theme.SizeNameHeadingText
	return t
}

// Heading returns the line at the top of a card.
func Heading(text string) *Text {
	t := NewText(text)
	t.SizeName, t.Bold = theme.SizeNameSubHeadingText, true
	return t
}

// Caption returns a small, quiet line, such as the name of a field.
func Caption(text string) *Text {
	t := NewText(text)
	t.SizeName, t.Color = theme.SizeNameCaptionText, ColorMuted
	return t
}

// SetText changes the line, and does nothing when it is the same.
func (t *Text) SetText(text string) { t.Set(text, t.Color) }

// Set changes the line and its colour.
func (t *Text) Set(text string, color fyne.ThemeColorName) {
	if text != t.Text || color != t.Color {
		t.Text, t.Color = text, color
		t.Refresh()
	}
}

// CreateRenderer implements [fyne.Widget].
func (t *Text) CreateRenderer() fyne.WidgetRenderer {
	line := &canvas.Text{}
	r := &textRenderer{widget.NewSimpleRenderer(line), t, line}
	r.Refresh()
	return r
}

type textRenderer struct {
	fyne.WidgetRenderer
	text *Text
	line *canvas.Text
}

func (r *textRenderer) MinSize() fyne.Size {
	size := r.line.MinSize()
	if r.text.Shrink {
		size.Width = 0
	}
	return size
}

func (r *textRenderer) Layout(size fyne.Size) {
	r.line.Resize(size)
	r.line.Text = r.text.Text
	if r.text.Shrink {
		r.line.Text = shorten(r.text.Text, r.line.TextSize, r.line.TextStyle, size.Width)
	}
}

// shorten ends a text in an ellipsis where it would be wider than a width.
func shorten(text string, size float32, style fyne.TextStyle, width float32) string {
	if width <= 0 || fyne.MeasureText(text, size, style).Width <= width {
		return text
	}
	letters := []rune(text)
	tooMany := sort.Search(len(letters), func(n int) bool {
		return fyne.MeasureText(string(letters[:n])+"…", size, style).Width > width
	})
	return string(letters[:max(tooMany-1, 0)]) + "…"
}

func (r *textRenderer) Refresh() {
	t := r.text
	r.line.Color, r.line.TextSize = theme.Color(t.Color), theme.Size(t.SizeName)
	if t.Points > 0 {
		r.line.TextSize = t.Points
	}
	r.line.TextStyle, r.line.Alignment = fyne.TextStyle{Bold: t.Bold, Monospace: t.Monospace}, t.Align
	r.Layout(t.Size())
	r.line.Refresh()
}

// Paragraph returns text that wraps.
func Paragraph(text string) *widget.Label {
	label := widget.NewLabel(text)
	label.Wrapping = fyne.TextWrapWord
	return label
}

// Hint returns small, quiet text that wraps, such as a line of explanation or a source.
func Hint(text string) *widget.RichText {
	hint := widget.NewRichText(&widget.TextSegment{Text: text, Style: widget.RichTextStyle{
		ColorName: ColorMuted, SizeName: theme.SizeNameCaptionText, Inline: true,
	}})
	hint.Wrapping = fyne.TextWrapWord
	return hint
}

// Flush cancels the padding that labels, paragraphs and hints have around them, so that they
// line up with headings.
func Flush(label fyne.CanvasObject) *fyne.Container {
	return Inset(-theme.InnerPadding()+2, -theme.InnerPadding(), label)
}
