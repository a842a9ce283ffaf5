package reader

import (
	"fmt"
	"strings"
	"testing"

	"crutchlab"
)

// endless repeats a line for ever, and counts what was taken.
type endless struct {
	line  string
	taken int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.line[(e.taken+i)%len(e.line)]
	}
	e.taken += len(p)
	return len(p), nil
}

func TestAHugeFileIsRefusedFromItsFirstRows(t *testing.T) {
	content := &endless{line: "0.125,1.5,2.5,3.5\n"}
	_, err := Read(t.Context(), Source{Reader: content, Size: 50 << 30}, crutchlab.Profile{}, Delimited)
	if err == nil || !strings.Contains(err.Error(), "more than the limit") || content.taken > 1<<20 {
		t.Errorf("got %v after %d bytes", err, content.taken)
	}
}

func TestTheLimitsAreAboveRealUse(t *testing.T) {
	for _, size := range [][2]int{{8 * 3600 * 100, 64}, {8 * 3600 * 2000, 4}, {3600 * 100, 256}} {
		if err := checkSize(size[0], size[1]); err != nil {
			t.Errorf("%d rows of %d columns: %v", size[0], size[1], err)
		}
	}
	wide := strings.Repeat(strings.Repeat("1,", MaxColumns-1)+"1\n", 3)
	f, err := Read(t.Context(), Source{Reader: strings.NewReader(wide)}, crutchlab.Profile{}, Delimited)
	if err != nil || len(f.Channels) != MaxColumns {
		t.Errorf("the widest table gives %v", err)
	}
}

func TestAWeekIsRefusedAsOneRecordingFromItsFirstRows(t *testing.T) {
	var text strings.Builder
	text.WriteString("time [ms],force\n")
	for row := range 20_000 {
		fmt.Fprintf(&text, "%09d,1\n", 20*row)
	}
	const rowBytes, rowsAnHour = 12, 50 * 3600
	for hours, refused := range map[int64]bool{47: false, 168: true} {
		source := Source{Reader: strings.NewReader(text.String()), Size: hours * rowsAnHour * rowBytes}
		_, err := Read(t.Context(), source, crutchlab.Profile{}, Delimited)
		if refused != (err != nil && strings.Contains(err.Error(), "168 hours")) {
			t.Errorf("%d hours give %v", hours, err)
		}
	}
}
