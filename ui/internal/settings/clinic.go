package settings

import (
	"bytes"
	"cmp"
	"context"
	"image/png"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// clinicCards show what reports and exports say of the clinic, and its own tests.
type clinicCards struct {
	session      *session.Session
	content      fyne.CanvasObject
	clinic       crutchlab.Clinic
	name, system *look.Text
	logo         *canvas.Image
	removeLogo   *look.Button
	tests        *fyne.Container
	cancel       func()
}

func newClinicCards(s *session.Session) *clinicCards {
	c := &clinicCards{
		session: s, name: look.NewText(" "), system: look.NewText(" "), tests: look.Column(), cancel: func() {},
		logo: &canvas.Image{FillMode: canvas.ImageFillContain},
	}
	c.name.Shrink, c.system.Shrink = true, true
	c.logo.SetMinSize(fyne.NewSize(160, 64))
	setLogo := func(path string) { change(s, "Saving the logo", func() error { return s.Lab.SetLogo(path) }) }
	c.removeLogo = look.NewButton("Remove the logo", nil, func() { setLogo("") })
	chooseLogo := look.NewButton("Choose a logo…", theme.FileImageIcon(), func() {
		s.PickFile("Choose a logo", []string{".png", ".jpg", ".jpeg"}, setLogo)
	})
	about := look.Card("Clinic", look.Column(
		look.Field("Name, at the head of each report", c.name),
		look.Field("Identifier system, for FHIR", c.system),
		look.Row(c.logo),
		look.Row(look.Primary("Edit…", theme.DocumentCreateIcon(), c.edit), chooseLogo, c.removeLogo)))
	tests := look.Card("Your own tests", look.Column(c.tests,
		look.Row(look.NewButton("Add a test…", theme.ContentAddIcon(), func() { patients.NewOwnTest(s, nil) }))))
	c.content = look.Fields(about, tests)
	return c
}

// change does something to the library that has no result.
func change(s *session.Session, title string, work func() error) {
	session.Change(s, title, func(context.Context) (struct{}, error) { return struct{}{}, work() }, nil)
}

func (c *clinicCards) refresh() {
	c.cancel()
	c.cancel = session.Go(c.session, func(context.Context) (crutchlab.Clinic, error) {
		return c.session.Library.Clinic()
	}, func(clinic crutchlab.Clinic, _ error) { c.show(clinic) }) // the library's card shows an error
}

func (c *clinicCards) show(clinic crutchlab.Clinic) {
	c.name.SetText(cmp.Or(clinic.Name, "Not given"))
	c.system.SetText(cmp.Or(clinic.IdentifierSystem, "Not given"))
	if !bytes.Equal(clinic.Logo, c.clinic.Logo) {
		c.logo.Image, _ = png.Decode(bytes.NewReader(clinic.Logo)) // none is nil
		c.logo.Refresh()
	}
	c.clinic = clinic
	look.SetVisible(c.logo, c.logo.Image != nil)
	look.SetVisible(c.removeLogo, len(clinic.Logo) > 0)
	c.tests.RemoveAll()
	for _, test := range clinic.Tests {
		label := look.NewText(test.Title() + " · " + words.Count(max(test.Trials, 1), "trial"))
		label.Shrink = true
		c.tests.Add(container.NewBorder(nil, nil, nil, look.Quiet("Remove", theme.DeleteIcon(), func() {
			c.session.Confirm("Remove "+test.Name+"?", "It is no longer offered. Its trials and their results stay.",
				"Remove the test", func() {
					change(c.session, "Removing the test", func() error {
						return c.session.Lab.RemoveOwnTest(test.Name)
					})
				})
		}), label))
	}
	if len(clinic.Tests) == 0 {
		c.tests.Add(hint("None yet. A test of your own has a name, a timed distance or a duration, and a number of " +
			"trials. It is offered beside the standard ones."))
	}
	c.session.Relayout()
}

func (c *clinicCards) edit() {
	s := c.session
	name, system := look.NewEntry("Such as Riverside Rehabilitation"), look.NewEntry("Such as urn:oid:1.2.3.4")
	name.SetText(c.clinic.Name)
	system.SetText(c.clinic.IdentifierSystem)
	form := look.Column(look.Field("Name", name), look.Field("Identifier system", system),
		hint("The URI under which your records system knows each patient's record number. Only FHIR files use it; "+
			"whoever runs that system can tell you what it is."))
	session.ShowSaveForm(s, "Clinic", 520, form, "Save", func() (session.Work[struct{}], error) {
		name, system := name.Text, system.Text
		return func(context.Context) (struct{}, error) { return struct{}{}, s.Lab.SetClinic(name, system) }, nil
	}, nil).SubmitOnEnter(name, system)
}
