package sound

import (
	"encoding/binary"
	"testing"
)

func TestNoteHasItsPitchAndNoClick(t *testing.T) {
	raw := render([]note{{440, 1}})
	sample := func(i int) int16 { return int16(binary.LittleEndian.Uint16(raw[2*i:])) }
	periods := 0
	for i := 1; i < sampleRate; i++ {
		if sample(i-1) > 0 && sample(i) <= 0 {
			periods++
		}
	}
	if periods != 440 {
		t.Errorf("one second holds %d periods, want 440", periods)
	}
	if first, last := sample(0), sample(sampleRate-1); first != 0 || max(last, -last) > 100 {
		t.Errorf("the note starts at %d and ends at %d, want silence", first, last)
	}
}
