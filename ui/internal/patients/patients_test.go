package patients_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"crutchlab"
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
	patients.EditVisit(h.Session, "Visit", crutchlab.Visit{WeightKg: 310, Aid: "walking pole"}, func(v crutchlab.Visit) error {
		saved = v
		return nil
	})
	if h.Tap("Save"); saved.WeightKg != 0 {
		t.Fatal("310 kg was not questioned")
	}
	if h.Tap("Save"); saved != (crutchlab.Visit{WeightKg: 310, Aid: "walking pole"}) {
		t.Errorf("saved %+v", saved)
	}
}

func TestTakenCodeIsRefusedAndEditingKeepsTheRest(t *testing.T) {
	h := screentest.New(t)
	want := crutchlab.Patient{Code: "P1", BirthYear: 1961, Sex: "female", HeightCm: 162.5, Condition: "polio", Notes: "two\nlines"}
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
		if h.Press(fyne.KeyReturn); picked != want {
			t.Errorf("%q picked %q, want %q", typed, picked, want)
		}
	}
}
