package review

import (
	"testing"

	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/session"
)

func TestLegsTabComesWithBodyUnitsOnly(t *testing.T) {
	b := newBench(t)
	alone, worn := b.add("P1", sim.Options{Seconds: 3}), b.add("P1", sim.Options{Seconds: 20, Body: true})
	b.mount()
	b.change(func() { b.screen.Open(session.Destination{TrialID: alone.ID}) })
	if b.Shows("Legs") {
		t.Error("a crutch alone shows the Legs tab")
	}

	b.change(func() { b.screen.Open(session.Destination{TrialID: worn.ID}) })
	b.Tap("Legs")
	for _, c := range []struct{ view, words string }{
		{"Strides", "Stride length, published"},
		{"Crutch and feet", "The crutch moves with the left foot"},
		{"Joint parameters", "K5 Knee peak flexion in swing"},
		{"Angles over time", "shaded standing"},
		{"Other planes, less reliable", "flesh moves"},
		{"Foot paths", "each foot from its own start"},
		{"Joint angles", "Zero is standing"},
	} {
		b.Choose(c.view)
		b.wantText(c.words)
		b.Screenshot("legs " + c.view)
	}
	if w := b.change(func() { b.Choose("Legs: Published") }); w.Analysis.Body.Method != gait.LegsPublished {
		t.Errorf("the method is %s", w.Analysis.Body.Method)
	}
}

func TestAWalkWithoutACrutchOpensOnItsLegs(t *testing.T) {
	for name, words := range map[string]string{"closed-loop": "Strides counted", "legs": "Zero is standing"} {
		path := fixture.Shared(t, "data/body/"+name+".csv")
		b := newBench(t)
		b.mount()
		b.openFile(path)
		b.wantText("Right foot", words)
		b.Screenshot(name)
	}
}
