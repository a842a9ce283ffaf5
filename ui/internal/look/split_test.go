package look

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
)

func TestSplitMakesRoomForAGrownPartWithoutBeingTold(t *testing.T) {
	top, middle := &canvas.Rectangle{}, &canvas.Rectangle{}
	split := Split(top, middle, nil)
	split.Resize(fyne.NewSize(300, 200))
	top.SetMinSize(fyne.NewSize(0, 40))
	split.MinSize()
	if middle.Position().Y != 40+Gap {
		t.Errorf("the middle begins at %g, over the top's 40", middle.Position().Y)
	}
}
