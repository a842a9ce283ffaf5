package display

import (
	"fmt"
	"os"

	"golang.org/x/sys/windows"
)

// Alert tells the user why the window cannot open. The program has no console, so unless its
// messages are redirected they go to a message box.
func Alert(message string) {
	if _, err := fmt.Fprintln(os.Stderr, "crutchlab:", message); err == nil {
		return
	}
	if text, err := windows.UTF16PtrFromString(message); err == nil {
		title := windows.StringToUTF16Ptr("CrutchLab")
		_, _ = windows.MessageBox(0, text, title, windows.MB_ICONERROR) // nowhere else to report
	}
}
