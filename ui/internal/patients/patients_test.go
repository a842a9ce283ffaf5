package patients_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session/screentest"
)

func TestNewPatientQuestionsAnUnlikelyWeight(t *testing.T) {
	h := screentest.New(t)
	var visit *crutchlab.Visit
	patients.NewPatientToday(h.Session, func(_ string, today *crutchlab.Visit) { visit = today })
	h.Fill("Code", " P012 ")
	h.Fill("Name", "Ζωή Núñez")
	h.Fill("Weight (kg)", "heavy")
	h.Tap("Save")
	h.WaitText(`"heavy"`)
	h.Fill("Weight (kg)", "778")
	h.Tap("Save")
	h.WaitText("Did you mean 77.8 kg?")
	h.Screenshot("patient")
	h.Fill("Weight (kg)", "77,8")
	h.Fill("EDSS", "0")
	h.Choose("both")
	h.Tap("Save")

	if visit == nil || visit.WeightKg != 77.8 || visit.EDSS == nil || *visit.EDSS != 0 || visit.Crutches != 2 {
		t.Errorf("the visit is %+v", visit)
	}
	if patient, err := h.Library.Patient("P012"); err != nil || patient.Name != "Ζωή Núñez" {
		t.Errorf("stored %+v, %v", patient, err)
	}
}

func TestQuestionedWeightIsKeptWhenSentAgain(t *testing.T) {
	h := screentest.New(t)
	var saved crutchlab.Visit
	patients.EditVisit(h.Session, "Visit", crutchlab.Visit{WeightKg: 310, Aid: "walking pole"},
		func(v crutchlab.Visit) error {
			saved = v
			return nil
		})
	h.Tap("Save")
	if saved.WeightKg != 0 {
		t.Fatal("310 kg was not questioned")
	}
	h.Tap("Save")
	if saved != (crutchlab.Visit{WeightKg: 310, Aid: "walking pole"}) {
		t.Errorf("saved %+v", saved)
	}
}

func TestTakenCodeIsRefusedAndEditingKeepsTheRest(t *testing.T) {
	h := screentest.New(t)
	want := crutchlab.Patient{
		Code: "P1", BirthYear: 1961, Sex: "female", HeightCm: 162.5, Condition: "polio",
		Notes: "two\nlines",
	}
	if err := h.Library.AddPatient(want); err != nil {
		t.Fatal(err)
	}
	patients.NewPatientToday(h.Session, func(string, *crutchlab.Visit) { t.Error("a taken code was saved") })
	h.Fill("Code", "P1")
	h.Tap("Save")
	h.Press(fyne.KeyEscape)

	patients.EditPatient(h.Session, "P1", nil)
	want.Name = "Ana"
	h.Fill("Name", want.Name)
	h.Tap("Save")
	if got, err := h.Library.Patient("P1"); err != nil || got != want {
		t.Errorf("stored %+v (%v), want %+v", got, err, want)
	}
}

func TestChooseNeverGuessesBetweenTwo(t *testing.T) {
	h := screentest.New(t)
	for _, code := range []string{"P1", "P10", "P11"} {
		if err := h.Library.AddPatient(crutchlab.Patient{Code: code}); err != nil {
			t.Fatal(err)
		}
	}
	for typed, want := range map[string]string{"p1": "P1", "11": "P11", "P": ""} {
		picked := ""
		patients.Choose(h.Session, "Who?", func(code string) { picked = code })
		h.Fill("Who?", typed)
		h.Press(fyne.KeyReturn)
		if picked != want {
			t.Errorf("%q picked %q, want %q", typed, picked, want)
		}
	}
}

func TestChooseTellsCodesApartByCaseAndIgnoresAccents(t *testing.T) {
	h := screentest.New(t)
	for _, p := range []crutchlab.Patient{
		{Code: "P1"},
		{Code: "p1"},
		{Code: "aB"},
		{Code: "Ab"},
		{Code: "7", Name: "Ana Muñoz"},
	} {
		if err := h.Library.AddPatient(p); err != nil {
			t.Fatal(err)
		}
	}
	for typed, want := range map[string]string{"p1": "p1", "P1 ": "P1", "ab": "", "munoz ana": "7"} {
		picked := ""
		patients.Choose(h.Session, "Who?", func(code string) { picked = code })
		h.Fill("Who?", typed)
		h.Press(fyne.KeyReturn)
		if picked != want {
			t.Errorf("%q picked %q, want %q", typed, picked, want)
		}
	}
}

func withPatient(t *testing.T) *screentest.Harness {
	t.Helper()
	h := screentest.New(t)
	if err := h.Library.AddPatient(crutchlab.Patient{Code: "P1"}); err != nil {
		t.Fatal(err)
	}
	return h
}

func TestPrescriptionIsTypedAsTheSurgeonWroteItAndSurvivesAnEdit(t *testing.T) {
	h := withPatient(t)
	patients.EditPrescription(h.Session, "P1", "left", nil)
	h.Fill("Date of the operation", "1 Dec 2025")
	h.Fill("Stage 1: at most", "20")
	h.Fill("Stage 2: at most", "50")
	h.Tap("Save")
	h.WaitText("Stage 1 must end")
	h.Fill("Until the end of week", "4")
	h.Screenshot("prescription")
	h.Tap("Save")

	patients.EditPatient(h.Session, "P1", nil)
	h.Fill("Date of birth", "2/3/1968")
	h.Tap("Save")
	h.WaitText("may be in March or in February")
	h.Fill("Date of birth", "2.3.1968")
	h.Tap("Measures…")
	h.Fill("Shoe length, outside (cm)", "278")
	h.Tap("Done")
	h.WaitText("278 cm cannot be right")
	h.Screenshot("measures")
	h.Fill("Shoe length, outside (cm)", "27,8")
	h.Tap("Done")
	h.Tap("Save")
	p, err := h.Library.Patient("P1")
	const want = "left leg, operated on 1 Dec 2025: at most 20 kg until the end of week 4, " +
		"then at most 50% of body weight"
	if err != nil || p.Prescription.String() != want || p.Born() != "2 Mar 1968" || p.Measures.FootLengthM != 0.278 {
		t.Errorf("stored %+v with %q (%v)", p, p.Prescription, err)
	}

	patients.EditPrescription(h.Session, "P1", "right", nil)
	h.Tap("Save")
	h.WaitText("The visit names the right leg")
	h.Tap("Remove the prescription")
	h.Tap("Remove")
	h.Wait("the removal", func() bool {
		p, err := h.Library.Patient("P1")
		return err == nil && p.Prescription == nil
	})
}

func TestPaperResultsAreFiledAllOrNone(t *testing.T) {
	h := withPatient(t)
	patients.NewOwnTest(h.Session, nil)
	h.Fill("Name", "Corridor")
	h.Fill("Timed distance (m)", "20")
	h.Screenshot("own-test")
	h.Tap("Save")

	patients.EnterResult(h.Session, "P1", nil)
	h.Choose("Corridor (20 m)")
	h.Fill("Date of the test", "2025-02-02")
	h.Fill("Time of each trial (s)", "31,4, 3.2")
	h.Tap("Save")
	h.WaitText("nobody walks")
	h.Screenshot("enter")
	h.Fill("Time of each trial (s)", "31,4, 32")
	h.Tap("Save")
	trials, err := h.Library.Trials(storage.Filter{})
	if err != nil || len(trials) != 2 {
		t.Fatalf("stored %+v, %v", trials, err)
	}
	first := trials[0]
	if first.DurationS != 31.4 || first.Day() != "2025-02-02" || first.Entered != crutchlab.Typed ||
		first.Test.Title() != "Corridor (20 m), comfortable pace" {
		t.Errorf("stored %+v", first)
	}

	patients.EditDay(h.Session, first, nil)
	h.Fill("Exertion (Borg CR10)", "13")
	h.Tap("Save")
	h.WaitText("give 0 to 10")
	h.Fill("Exertion (Borg CR10)", "0")
	h.Screenshot("visit")
	h.Tap("Save")
	if second, err := h.Library.Trial(trials[1].ID); err != nil || second.Visit.Borg == nil {
		t.Errorf("the day's other trial has %+v (%v)", second.Visit, err)
	}
}

func TestNobodyIsAddedInOrderToBeErased(t *testing.T) {
	h := withPatient(t)
	patients.ChooseKnown(h.Session, "Erase which patient?", func(code string) { t.Errorf("%s was picked", code) })
	h.WaitText("Erase which patient?")
	screentest.All[*look.Entry](h)[0].SetText("P2")
	h.Press(fyne.KeyReturn)
	if !h.Shows("No such patient") || h.Shows("New patient") {
		t.Errorf("the window reads %s", h.Text())
	}
}
