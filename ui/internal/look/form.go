package look

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// Field puts a caption, with the unit if there is one, above a control.
func Field(caption string, control fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(3), Caption(caption), control)
}

// Fields sets fields side by side in equal widths.
func Fields(fields ...fyne.CanvasObject) *fyne.Container {
	grid := container.NewGridWithColumns(len(fields))
	for _, field := range fields {
		grid.Add(Inset(0, 4, field))
	}
	return Inset(0, -4, grid)
}

// ParseNumber reads a typed number, with a decimal point or comma.
func ParseNumber(text string) (float64, error) {
	plain := strings.NewReplacer(",", ".", "−", "-", "–", "-").Replace(strings.TrimSpace(text))
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%q is not a number; type digits such as 77.8 or 77,8", text)
	}
	return value, nil
}

// Number reads the entry with [ParseNumber]. An empty entry is 0.
func (e *Entry) Number() (float64, error) {
	if strings.TrimSpace(e.Text) == "" {
		return 0, nil
	}
	return ParseNumber(e.Text)
}

// SetNumber writes a number in as few digits as hold it. Zero leaves the entry empty.
func (e *Entry) SetNumber(value float64) {
	if value == 0 {
		e.SetText("")
		return
	}
	e.SetText(strconv.FormatFloat(value, 'f', -1, 64))
}

// Sentence turns an error into a sentence for the screen.
func Sentence(err error) string {
	text := strings.TrimSpace(err.Error())
	// A file's or a channel's name keeps its case.
	if first, _, _ := strings.Cut(text, " "); first != "" && first[0] < 0x80 && !strings.ContainsAny(first, `./\_:`) {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}
