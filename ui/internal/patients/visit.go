package patients

import (
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// EditVisit shows a visit's form. If save returns an error, the form stays open and shows it.
func EditVisit(s *session.Session, title string, visit crutchlab.Visit, save func(crutchlab.Visit) error) {
	form, answers := newVisitForm(visit), &answers{}
	s.ShowForm(title, formWidth, form.content(), "Save", func() error {
		visit := form.read(answers)
		if err := answers.verdict(); err != nil {
			return err
		}
		return save(visit)
	}).SubmitOnEnter(form.weight, form.edss)
}

// DescribeVisit gives a visit in one line, such as "77.8 kg · EDSS 6.5 · forearm crutch, right".
func DescribeVisit(visit crutchlab.Visit) string {
	var parts []string
	if visit.WeightKg > 0 {
		parts = append(parts, fmt.Sprintf("%g kg", visit.WeightKg))
	}
	if visit.EDSS != nil {
		parts = append(parts, fmt.Sprintf("EDSS %g", *visit.EDSS))
	}
	if aid := strings.Trim(visit.Aid+", "+visit.Side, ", "); aid != "" {
		parts = append(parts, aid)
	}
	return strings.Join(parts, " · ")
}

type visitForm struct {
	weight, edss        *look.Entry
	aid, side, crutches *look.Select
}

func newVisitForm(visit crutchlab.Visit) *visitForm {
	f := &visitForm{
		weight: look.NewEntry("Needed for load in % of weight"), edss: look.NewEntry("0 to 9.5, optional"),
		aid:      optional(visit.Aid, "forearm crutch", "underarm crutch", "platform crutch", "cane"),
		side:     optional(visit.Side, "left", "right", "both"),
		crutches: optional(strings.TrimPrefix(strconv.Itoa(visit.Crutches), "0"), "1", "2"),
	}
	f.weight.SetNumber(visit.WeightKg)
	if visit.EDSS != nil {
		f.edss.SetText(fmt.Sprint(*visit.EDSS))
	}
	f.side.OnChanged = func(side string) {
		if count, ok := map[string]string{"left": "1", "right": "1", "both": "2"}[side]; ok {
			f.crutches.Display(count)
		}
	}
	return f
}

func (f *visitForm) content() fyne.CanvasObject {
	return look.Column(
		look.Fields(look.Field("Weight (kg)", f.weight), look.Field("EDSS", f.edss)),
		look.Fields(look.Field("Aid", f.aid), look.Field("Side", f.side), look.Field("Number of crutches", f.crutches)))
}

func (f *visitForm) read(a *answers) crutchlab.Visit {
	crutches, _ := strconv.Atoi(chosen(f.crutches)) // not given is 0
	return crutchlab.Visit{
		WeightKg: parse(a, f.weight, storage.ParseWeight), EDSS: parse(a, f.edss, storage.ParseEDSS),
		Aid: chosen(f.aid), Side: chosen(f.side), Crutches: crutches,
	}
}
