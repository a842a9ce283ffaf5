package record

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// planForm is the plan's row of controls.
type planForm struct {
	patient, add, visit, target *look.Button
	test, pace                  *look.Select
}

var paceNames = map[crutchlab.Pace]string{"": "Any", crutchlab.Comfortable: "Comfortable", crutchlab.Fast: "Fast"}

func (p *plan) build() {
	s, f := p.screen.session, &p.form
	f.patient = valueButton(theme.AccountIcon(), func() { patients.ChooseToday(s, p.setPatient) })
	f.add = look.NewButton("New", theme.ContentAddIcon(), func() { patients.NewPatientToday(s, p.setPatient) })
	f.visit = valueButton(theme.DocumentCreateIcon(), p.editVisit)
	f.target = valueButton(theme.DocumentCreateIcon(), p.editTarget)
	f.test = look.NewSelect(nil, func(string) {
		p.protocol = crutchlab.Protocols()[f.test.SelectedIndex()]
		s.SetPreferences(func(prefs *session.Preferences) { prefs.Protocol = p.protocol.ID })
		p.screen.refresh()
	})
	for _, protocol := range crutchlab.Protocols() {
		f.test.Options = append(f.test.Options, protocol.Name)
	}
	paces := []crutchlab.Pace{crutchlab.Comfortable, crutchlab.Fast}
	f.pace = look.NewSelect([]string{paceNames[paces[0]], paceNames[paces[1]]}, func(string) {
		p.pace = paces[f.pace.SelectedIndex()]
		p.screen.refresh()
	})
	who := look.Fields(
		look.Field("Patient", container.NewBorder(nil, nil, nil, f.add, f.patient)), look.Field("Today's visit", f.visit))
	what := look.Row(look.Width(196, look.Field("Test", f.test)), look.Width(136, look.Field("Pace", f.pace)),
		look.Width(150, look.Field("Crutch load target", f.target)))
	p.content = look.Card("", look.Inset(-3, -2, look.Across(nil, look.Inset(0, 4, who), what)))
}

// valueButton shows a value, and opens the dialog that changes it.
func valueButton(icon fyne.Resource, tapped func()) *look.Button {
	button := look.NewButton("", icon, tapped)
	button.Alignment, button.Shrink = widget.ButtonAlignLeading, true
	return button
}

func (p *plan) update() {
	if p.loadedFor != p.patient() {
		p.stored = nil
		p.load()
	}
	f, idle := &p.form, !p.screen.capturing()
	name := patients.Describe(p.person)
	if p.person.Code == "" {
		name = map[string]string{unfiled: "Choose the patient", crutchlab.DemoPatient: "DEMO · demo patient"}[p.patient()]
	}
	visit := p.visit
	visit.WeightKg = p.weightKg()
	f.patient.SetLabel(name)
	f.visit.SetLabel(cmp.Or(patients.DescribeVisit(visit), "Enter the weight"))
	f.target.SetLabel(p.describeTarget())
	f.test.Display(p.protocol.Name)
	f.pace.Display(paceNames[p.trial().Test.Pace])
	for _, control := range []fyne.Disableable{f.patient, f.add, f.visit, f.target, f.test} {
		look.SetEnabled(control, idle)
	}
	look.SetEnabled(f.pace, idle && p.protocol.ID != "" && p.protocol.Pace == "")
}
