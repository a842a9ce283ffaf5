package patients

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// measure is one line of the form: a length in metres that is typed in centimetres.
type measure struct {
	name   string
	metres *float64
	entry  *look.Entry
}

func listMeasures(m *crutchlab.BodyMeasures) []measure {
	return []measure{
		{name: "Shoe length, outside", metres: &m.FootLengthM},
		{name: "Shoe width, outside", metres: &m.FootWidthM},
		{name: "Pelvis height, standing", metres: &m.CoMHeightM},
		{name: "Feet apart", metres: &m.StanceWidthM},
		{name: "Crutch tip ahead", metres: &m.TipAheadM},
		{name: "Crutch tip aside", metres: &m.TipAsideM},
	}
}

// editMeasures asks for the lengths that body-worn units need, and hands them on without storing them.
func editMeasures(s *session.Session, measures crutchlab.BodyMeasures, done func(crutchlab.BodyMeasures)) {
	list := listMeasures(&measures)
	var fields []fyne.CanvasObject
	var entries []*look.Entry
	for i, m := range list {
		list[i].entry = look.NewEntry("Optional")
		list[i].entry.SetNumber(math.Round(*m.metres*1e4) / 100)
		fields, entries = append(fields, look.Field(m.name+" (cm)", list[i].entry)), append(entries, list[i].entry)
	}
	form := look.Column(look.Fields(fields[:3]...), look.Heading("Standing at the start"), look.Fields(fields[3:]...),
		hint("The feet are measured between the shoes' centres, and the tip from the point between them. "+
			"Step length, step width and stability need these; a crutch alone does not."))
	s.ShowForm("Measures for body-worn units", mediumForm, form, "Done", func() error {
		measures = withoutListed(measures)
		for _, m := range list {
			cm, err := m.entry.Number()
			if err != nil {
				return err
			}
			*m.metres = math.Round(cm*100) / 1e4
			if measures.Validate() != nil {
				return fmt.Errorf("%g cm cannot be right for %q; measure it, in centimetres", cm, m.name)
			}
		}
		done(measures)
		return nil
	}).SubmitOnEnter(entries...)
}

// withoutListed clears the measures that the form shows, so that each can be checked as it is read.
func withoutListed(measures crutchlab.BodyMeasures) crutchlab.BodyMeasures {
	for _, m := range listMeasures(&measures) {
		*m.metres = 0
	}
	return measures
}
