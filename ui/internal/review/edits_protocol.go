package review

import (
	"cmp"
	"context"
	"slices"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// editTest corrects a trial that was recorded, or imported, under the wrong test.
func (r *Screen) editTest() {
	s, w := r.session, r.walk
	read := func(context.Context) ([]crutchlab.Test, error) {
		clinic, err := s.Library.Clinic()
		return clinic.Tests, err
	}
	session.Prepare(s, read, func(own []crutchlab.Test) {
		form := newTestForm(w.Trial.Test, own)
		save := func() (session.Work[app.Undo], error) {
			test, err := form.read()
			return func(context.Context) (app.Undo, error) { return s.Lab.CorrectTest(w.Trial.ID, test) }, err
		}
		done := r.session.OfferUndo("The test was corrected.")
		dialog := session.ShowSaveForm(s, "The test of "+w.Name(), 520, form.content, "Save", save, done)
		dialog.SubmitOnEnter(form.distance, form.low, form.high)
	})
}

type testForm struct {
	content             fyne.CanvasObject
	test                crutchlab.Test
	pace, basis         *look.Select
	distance, low, high *look.Entry
}

var (
	paces      = []crutchlab.Pace{"", crutchlab.Comfortable, crutchlab.Fast}
	paceNames  = []string{"not given", "comfortable", "fast"}
	bases      = []crutchlab.TargetBasis{crutchlab.OnEachCrutch, crutchlab.OnBothCrutches, crutchlab.OnLeg}
	basisNames = []string{"each crutch", "both crutches", "the leg, estimated"}
)

func protocolName(test crutchlab.Test) string {
	_, protocol := test.Completed()
	return protocol.Name
}

// newTestForm offers the standard tests and the clinic's own.
func newTestForm(test crutchlab.Test, own []crutchlab.Test) *testForm {
	f := &testForm{
		test: test, pace: look.NewSelect(paceNames, nil), basis: look.NewSelect(basisNames, nil),
		distance: look.NewEntry("None"), low: look.NewEntry("None"), high: look.NewEntry("None"),
	}
	var offered []crutchlab.Test
	for _, p := range crutchlab.Protocols() {
		offered = append(offered, crutchlab.Test{Protocol: p.ID, TimedDistanceM: p.TimedM})
	}
	offered = append(offered, own...)
	var names []string
	for _, t := range offered {
		names = append(names, protocolName(t))
	}
	protocol := look.NewSelect(names, func(name string) {
		t := offered[slices.Index(names, name)]
		f.test.Protocol, f.test.Name, f.test.DurationS, f.test.Trials = t.Protocol, t.Name, t.DurationS, t.Trials
		f.distance.SetNumber(t.TimedDistanceM)
	})
	protocol.Display(protocolName(test))
	f.pace.Display(paceNames[max(slices.Index(paces, test.Pace), 0)])
	f.basis.Display(basisNames[max(slices.Index(bases, test.TargetOn), 0)])
	f.distance.SetNumber(test.TimedDistanceM)
	f.low.SetNumber(test.TargetLowPBW)
	f.high.SetNumber(test.TargetHighPBW)
	f.content = look.Column(look.Field("Test", protocol),
		look.Fields(look.Field("Pace", f.pace), look.Field("Timed distance (m)", f.distance)),
		look.Fields(look.Field("Target load on", f.basis),
			look.Field("At least (% BW)", f.low), look.Field("At most (% BW)", f.high)))
	return f
}

func (f *testForm) read() (crutchlab.Test, error) {
	test := f.test
	test.Pace = paces[slices.Index(paceNames, f.pace.Selected)]
	test.TargetOn = bases[slices.Index(basisNames, f.basis.Selected)]
	var errs [3]error
	test.TimedDistanceM, errs[0] = f.distance.Number()
	test.TargetLowPBW, errs[1] = f.low.Number()
	test.TargetHighPBW, errs[2] = f.high.Number()
	return test, cmp.Or(errs[:]...)
}
