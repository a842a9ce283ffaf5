package transfer

import (
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
)

// signs is one way in which a sensor's signs may differ from the usual.
type signs struct {
	label    string
	mounting crutchlab.Mounting
}

var allSigns = []signs{
	{"As usual", app.Unturned},
	{"Left-handed axes", app.LeftHanded},
	{"Acceleration reversed", app.AccReversed},
	{"Both", app.LeftHanded.Then(app.AccReversed)},
}

const axesLength = len(app.Unturned)

// wordsOf returns what follows the axes in a mounting of its standard form.
func wordsOf(m crutchlab.Mounting) string { return string(m[axesLength:]) }

// mountingChoice asks how the sensor sits on the crutch: its signs, and where its axes point.
type mountingChoice struct {
	axes, signs *look.Select
	find        bool // the axes follow the data until the user or a profile gives them
	signsGiven  bool
}

func newMountingChoice(changed func()) *mountingChoice {
	c := &mountingChoice{}
	c.axes = look.NewSelect(nil, func(string) {
		c.find = false
		changed()
	})
	var labels []string
	for _, s := range allSigns {
		labels = append(labels, s.label)
	}
	c.signs = look.NewSelect(labels, func(string) {
		c.choose(c.chosenSigns())
		changed()
	})
	c.display("")
	return c
}

// choose takes a sensor's signs from the user, and leaves its axes to be found.
func (c *mountingChoice) choose(signs crutchlab.Mounting) {
	c.display(signs)
	c.find, c.signsGiven = true, true
}

func (c *mountingChoice) display(m crutchlab.Mounting) {
	m = m.Then(app.Unturned)
	at := slices.IndexFunc(allSigns, func(s signs) bool { return wordsOf(s.mounting) == wordsOf(m) })
	c.signs.Display(allSigns[at].label)
	c.axes.Options = axesWith(wordsOf(m))
	c.axes.Display(string(m[:axesLength]))
}

func (c *mountingChoice) chosenSigns() crutchlab.Mounting {
	return allSigns[slices.IndexFunc(allSigns, func(s signs) bool { return s.label == c.signs.Selected })].mounting
}

// chosen returns the mounting on show, which is empty when it changes nothing.
func (c *mountingChoice) chosen() crutchlab.Mounting {
	return orNone(crutchlab.Mounting(c.axes.Selected + wordsOf(c.chosenSigns())))
}

// start is what a search for the axes starts from.
func (c *mountingChoice) start() crutchlab.Mounting {
	if !c.signsGiven {
		return ""
	}
	return c.chosenSigns()
}

func orNone(m crutchlab.Mounting) crutchlab.Mounting {
	if m == app.Unturned {
		return ""
	}
	return m
}

// axesWith lists the 24 ways in which the axes of a sensor with some signs can lie along the crutch's.
func axesWith(words string) []string {
	var all []string
	axes := strings.Fields("+x -x +y -y +z -z")
	for i := range 6 * 6 * 6 {
		text := axes[i/36] + "," + axes[i/6%6] + "," + axes[i%6]
		if _, err := crutchlab.Mounting(text + words).Matrix(); err == nil {
			all = append(all, text)
		}
	}
	return all
}
