package display

import (
	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// LetterAt names the letter that a US keyboard has at a scan code, or [fyne.KeyUnknown].
// It must run on the UI thread of an open window.
func LetterAt(scanCode int) fyne.KeyName {
	for key := glfw.KeyA; key <= glfw.KeyZ; key++ {
		if glfw.GetKeyScancode(key) == scanCode {
			return fyne.KeyName(rune('A' + key - glfw.KeyA))
		}
	}
	return fyne.KeyUnknown
}
