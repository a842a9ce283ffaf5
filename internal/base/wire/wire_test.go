package wire

import (
	"fmt"
	"math"
	"testing"

	"crutchlab"
)

func TestChecksumGivesTheStandardCheckValue(t *testing.T) {
	if got := Checksum([]byte("123456789")); got != 0x29B1 {
		t.Errorf("got %04X, want 29B1", got)
	}
}

func TestEachLineIsSealedOnItsOwn(t *testing.T) {
	lines := AppendPreamble(nil, crutchlab.Facts{"device": "two\nlines"},
		[]crutchlab.Channel{{Name: "seq"}, {Name: "force", Unit: "N"}})
	lines = AppendRow(lines, []float64{7, math.NaN(), -0.25})
	want := ""
	for _, line := range []string{"# device: two lines", "seq,force [N]", "7,,-0.25"} {
		want += fmt.Sprintf("%s*%04X\n", line, Checksum([]byte(line)))
	}
	if string(lines) != want {
		t.Errorf("got %q, want %q", lines, want)
	}
}
