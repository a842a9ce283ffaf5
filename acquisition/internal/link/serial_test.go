package link

import (
	"io/fs"
	"strings"
	"testing"

	"go.bug.st/serial"
)

// Root may open any port, even a busy one, so these cannot be brought about in every test run.
func TestSerialErrorsGiveTheRemedy(t *testing.T) {
	for want, cause := range map[string]error{
		"close the program": &serial.PortError{}, // the zero code is PortBusy
		"lack permission":   fs.ErrPermission,
		"plug the device":   fs.ErrNotExist,
	} {
		if got := explainSerial(cause, DefaultBaud); !strings.Contains(got.Error(), want) {
			t.Errorf("%v becomes %q, want %q in it", cause, got, want)
		}
	}
}
