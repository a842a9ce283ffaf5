package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab/ui/internal/body"
	"crutchlab/ui/internal/calibrate"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/repair"
	"crutchlab/ui/internal/settings"
	"crutchlab/ui/internal/transfer"
)

// tool is a button under the list of trials.
type tool struct {
	label string
	icon  fyne.Resource
	run   func()
}

func (r *Screen) tools() []tool {
	return []tool{
		{"Open file", theme.FolderOpenIcon(), r.pickFile},
		{"Import", theme.DownloadIcon(), r.chooseImport},
		{"Select", theme.CheckButtonCheckedIcon(), func() { r.browser.selection.setActive(true) }},
		{"Repair", theme.ViewRefreshIcon(), func() { repair.Show(r.session, nil, "", nil) }},
	}
}

func (r *Screen) chooseImport() {
	r.ask("Import recordings", "Imported files become trials of a patient. A folder's files are filed by their names.",
		choice{"One file…", func() { transfer.PickFile(r.session) }},
		choice{"A whole folder…", func() { transfer.PickFolder(r.session) }})
}

// showPatient offers what the More menu would, for a patient who has no trial to open.
func (r *Screen) showPatient(code string) {
	r.ask(code, "This patient has no trials.",
		choice{"Erase the patient…", func() { r.erase(code) }},
		choice{"Edit the patient…", func() { patients.EditPatient(r.session, code, nil) }})
}

func (r *Screen) erase(code string) {
	r.session.DismissSuccess() // it may name the patient
	settings.Erase(r.session, code)
}

// menu lists the less usual things that can be done with the open walk.
func (r *Screen) menu() *fyne.Menu {
	w, item, rule := r.walk, fyne.NewMenuItem, fyne.NewMenuItemSeparator
	validate := item("Validate against a reference…", func() { calibrate.Validate(r.session, w.Name(), w.Recording) })
	validate.Disabled = !w.hasSamples()
	rangers := item("Check the rangers on a box…", func() { body.CheckRangers(r.session, w.Recording) })
	rangers.Disabled = w.Analysis.Body == nil
	if !w.Stored() {
		return fyne.NewMenu("", item("Weight and visit…", r.editVisit), validate, rangers)
	}
	leaveOut := item("Leave out of averages…", func() {
		toggleLeftOut(r.session, w.Trial, r.session.OfferUndo("The mean was worked out again."))
	})
	if w.Trial.Excluded != "" {
		leaveOut.Label = "Take back into averages"
	}
	undo := item("Undo the reprocessing", r.undoReprocess)
	undo.Disabled = !w.Reprocessed
	_, protocol := w.Trial.Test.Completed()
	tape := item("Distance by tape…", r.editTape)
	tape.Disabled = protocol.DurationS == 0
	return fyne.NewMenu("",
		item("Notes…", r.editNotes),
		item("Weight and visit…", r.editVisit),
		item("Test and target…", r.editTest),
		tape,
		item("Move to another patient…", r.move),
		leaveOut,
		item("Delete the trial", r.deleteTrial),
		item("Change log", r.showChanges),
		rule(),
		item("Reprocess with the newer calibration…", r.reprocess),
		undo,
		item("Repair units or mounting…", func() { repair.Show(r.session, []int64{w.Trial.ID}, "", nil) }),
		validate,
		rangers,
		rule(),
		item("Show in Patients", func() { r.session.ShowPatient(w.Trial.Patient) }),
		item("Edit the patient…", func() { patients.EditPatient(r.session, w.Trial.Patient, nil) }),
		item("Erase the patient…", func() { r.erase(w.Trial.Patient) }),
	)
}
