package display

import (
	"slices"
	"testing"
)

func TestWakerNeverWaitsForTheDesktopAndKeepsTheOrder(t *testing.T) {
	answer := make(chan struct{})
	var told []bool
	w := NewWaker(func(awake bool) {
		<-answer
		told = append(told, awake)
	})
	for _, awake := range []bool{false, true, true, false, true} {
		w.Set(awake)
	}
	close(answer)
	<-w.done
	if want := []bool{true, false, true}; !slices.Equal(told, want) {
		t.Errorf("the desktop was told %v, want %v", told, want)
	}
}
