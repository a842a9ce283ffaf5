package record

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// These follow the tests in the list, and open a form.
const (
	newTraining = "Weight-bearing training…"
	newOwnTest  = "A test of your own…"
)

var paceNames = map[crutchlab.Pace]string{"": "Any", crutchlab.Comfortable: "Comfortable", crutchlab.Fast: "Fast"}

// planForm is the plan's row of controls.
type planForm struct {
	screen        *Screen
	content       fyne.CanvasObject
	visit, target *look.Button
	test, pace    *look.Select
	tests         []crutchlab.Test // those that the list offers
}

func newPlanForm(r *Screen) *planForm {
	f := &planForm{screen: r, visit: valueButton(r.plan.editVisit), target: valueButton(r.plan.editTarget)}
	f.test = look.NewSelect(nil, f.chooseTest)
	paces := []crutchlab.Pace{crutchlab.Comfortable, crutchlab.Fast}
	f.pace = look.NewSelect([]string{paceNames[paces[0]], paceNames[paces[1]]}, func(string) {
		r.plan.pace = paces[f.pace.SelectedIndex()]
		r.refresh()
	})
	what := look.Row(look.Width(216, look.Field("Test", f.test)), look.Width(136, look.Field("Pace", f.pace)),
		look.Width(290, look.Field("Load target", f.target)))
	who := look.Inset(0, 4, look.Field("Today's visit", f.visit))
	f.content = look.Card("", look.Inset(-4, -2, look.Across(nil, who, what)))
	return f
}

// valueButton shows a value, and opens the dialog that changes it.
func valueButton(tapped func()) *look.Button {
	button := look.NewButton("", theme.DocumentCreateIcon(), tapped)
	button.Alignment, button.Shrink = widget.ButtonAlignLeading, true
	return button
}

func (f *planForm) chooseTest(string) {
	r := f.screen
	choose := func(test crutchlab.Test) {
		r.plan.setTest(test)
		r.session.SetPreferences(func(prefs *session.Preferences) { prefs.Protocol = test.Protocol })
	}
	switch f.test.Selected {
	case newOwnTest:
		patients.NewOwnTest(r.session, choose)
	case newTraining:
		choose(crutchlab.Test{})
		r.session.AfterKey(r.plan.editTarget)
	default:
		choose(f.tests[f.test.SelectedIndex()])
	}
	r.refresh()
}

// listTests offers the standard tests, the clinic's own, and free recording.
func (f *planForm) listTests() {
	var tests []crutchlab.Test
	for _, protocol := range crutchlab.Protocols() {
		tests = append(tests, crutchlab.Test{Protocol: protocol.ID})
	}
	f.tests, f.test.Options = slices.Insert(tests, len(tests)-1, f.screen.plan.own...), nil
	for _, test := range f.tests {
		f.test.Options = append(f.test.Options, f.name(test))
	}
	if !f.screen.plan.withTarget(crutchlab.Test{}).HasTarget() && !f.screen.stopwatch.inUse() {
		f.test.Options = append(f.test.Options, newTraining)
	}
	f.test.Options = append(f.test.Options, newOwnTest)
}

// name is the test's own, except that with a target a free recording is a training.
func (f *planForm) name(test crutchlab.Test) string {
	if planned := f.screen.plan.withTarget(test); clinical.Training(planned) && !f.screen.stopwatch.inUse() {
		return clinical.Title(planned)
	}
	_, protocol := test.Completed()
	return protocol.Name
}

func (f *planForm) update() {
	p, idle := f.screen.plan, !f.screen.running()
	f.listTests()
	visit, protocol := p.visit, p.protocol()
	visit.WeightKg = p.weightKg()
	f.visit.SetLabel(cmp.Or(patients.DescribeVisit(visit), "Enter the weight and the aid"))
	if f.screen.stopwatch.inUse() {
		f.target.SetLabel("Needs a tip")
	} else {
		f.target.SetLabel(p.describeTarget())
	}
	f.test.Display(f.name(p.test))
	f.pace.Display(paceNames[p.fullTest().Pace])
	look.SetEnabled(f.visit, idle)
	look.SetEnabled(f.test, idle)
	look.SetEnabled(f.target, idle && !f.screen.stopwatch.inUse())
	look.SetEnabled(f.pace, idle && protocol.ID != "" && protocol.Pace == "")
}
