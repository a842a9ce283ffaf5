package reader

import (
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
