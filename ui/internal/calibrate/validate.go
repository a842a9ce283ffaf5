package calibrate

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing/validation"
	"crutchlab/storage"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/body"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// mostOffered is how many of the latest trials the list offers. Review reaches the others.
const mostOffered = 30

func chooseValidated(s *session.Session) {
	chooseWalk(s, "Validate a trial", "Compare a walk with motion capture, a force plate or a tape.",
		func(name string, walk crutchlab.Recording) { Validate(s, name, walk) })
}

func chooseRangerCheck(s *session.Session) {
	chooseWalk(s, "Check a shoe's rangers", "Choose a recording of the shoe stepped along a box, both ways.",
		func(_ string, walk crutchlab.Recording) { body.CheckRangers(s, walk) })
}

// chooseWalk asks for a trial or a file, and reads it.
func chooseWalk(s *session.Session, title, about string, chosen func(name string, walk crutchlab.Recording)) {
	session.Run(s, "Listing the trials", func(context.Context, session.Progress) ([]crutchlab.Trial, error) {
		return s.Library.Trials(storage.Filter{})
	}, func(trials []crutchlab.Trial) {
		slices.Reverse(trials)
		var names, paths []string
		var profileName string
		for _, t := range trials[:min(len(trials), mostOffered)] {
			names = append(names, trialName(t))
		}
		chooser := look.NewSelect(names, nil)
		chooser.PlaceHolder = "The library has no trials"
		chooser.SetSelectedIndex(0)
		form := look.Column(look.Flush(look.Paragraph(about)),
			look.Field("A recent trial", chooser), fileList(s, "Or a walk in a file", "Choose a walk…", "None", &paths),
			profileChooser(s, &profileName))
		s.ShowForm(title, 620, form, "Next", func() error {
			name, at := chooser.Selected, chooser.SelectedIndex()
			if len(paths) > 0 {
				name = filepath.Base(paths[len(paths)-1])
			} else if at < 0 {
				return errors.New("choose a trial or a file first")
			}
			session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (crutchlab.Recording, error) {
				if len(paths) == 0 {
					return s.Library.Recording(trials[at].ID)
				}
				profile, err := files.LoadProfile(s.Library.Dir(), profileName)
				if err != nil {
					return crutchlab.Recording{}, err
				}
				return files.ReadRecording(ctx, paths[len(paths)-1], profile)
			}, func(walk crutchlab.Recording) { chosen(name, walk) })
			return nil
		})
	})
}

// trialCheck is a walk, and what it is to be compared with.
type trialCheck struct {
	session         *session.Session
	name, against   string
	walk, reference crutchlab.Recording
	options         validation.Options
}

// compare shows the result. It calls succeeded first, so that a form can stay open while it fails.
func (c trialCheck) compare(succeeded func()) {
	s := c.session
	session.Run(s, "Comparing", func(ctx context.Context, progress session.Progress) (*validation.Result, error) {
		options := c.options
		options.Progress = progress
		return validation.Validate(ctx, c.walk, c.reference, options)
	}, func(v *validation.Result) {
		succeeded()
		c.showResult(v)
	})
}

// referenceForm asks what a walk is compared with.
type referenceForm struct {
	check          trialCheck
	dialog         *session.Dialog
	file           *look.Text
	tape, shift    *look.Entry
	crutch         *look.Select
	markers, shaft []*look.Select
	fields         *fyne.Container // those that depend on the reference
}

const automatic = "Automatic"

// Validate asks for a reference or a taped distance, and shows how far each method is from it.
func Validate(s *session.Session, name string, walk crutchlab.Recording) {
	f := &referenceForm{
		check: trialCheck{session: s, name: name, against: "a tape", walk: walk},
		file:  look.NewText("A file of angles, markers, rigid bodies or force plates"), fields: look.Column(),
		tape: look.NewEntry("Not measured"), shift: look.NewEntry("Found from the loadings"),
	}
	f.file.Shrink = true
	crutches := slices.DeleteFunc(walk.Sites(), func(site string) bool { return !crutchlab.IsCrutch(site) })
	f.crutch = look.NewSelect(crutches, nil)
	f.crutch.SetSelectedIndex(0)
	row := look.Fields(look.Field("Distance by tape (m)", f.tape))
	if len(f.crutch.Options) > 1 {
		row = look.Fields(look.Field("Distance by tape (m)", f.tape), look.Field("Crutch", f.crutch))
	}
	choose := look.NewButton("Choose the reference…", theme.FolderOpenIcon(), f.pickReference)
	file := look.Field("Reference", look.Across(nil, container.New(columns{1}, f.file), choose))
	form := look.Column(file, f.fields, row)
	f.dialog = s.ShowDialog("Validate "+name, 680, form,
		look.NewButton("Cancel", nil, func() { f.dialog.Close() }), look.Primary("Compare", nil, f.compare))
	f.dialog.OnEnter = f.compare
	f.dialog.SubmitOnEnter(f.tape, f.shift)
}

func (f *referenceForm) pickReference() {
	s := f.check.session
	s.PickFile("Choose the reference for "+f.check.name, nil, func(path string) { f.readReference(path, 0) })
}

func (f *referenceForm) readReference(path string, rateHz float64) {
	s := f.check.session
	session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (crutchlab.Recording, error) {
		return files.ReadBench(ctx, path, crutchlab.Profile{RateHz: rateHz})
	}, func(reference crutchlab.Recording) {
		if rateHz == 0 && len(reference.Streams) == 1 && reference.Streams[0].TimeS == nil {
			askRate(s, func(rateHz float64) { f.readReference(path, rateHz) })
			return
		}
		f.check.reference, f.check.against = reference, filepath.Base(path)
		f.file.SetText(f.check.against)
		f.offerMarkers(validation.Markers(reference))
	})
}

func (f *referenceForm) offerMarkers(names []string) {
	choosers := func(captions ...string) (all []*look.Select) {
		var fields []fyne.CanvasObject
		for _, caption := range captions {
			chooser := look.NewSelect(append([]string{automatic}, names...), nil)
			chooser.Display(automatic)
			all, fields = append(all, chooser), append(fields, look.Field(caption, chooser))
		}
		f.fields.Add(look.Fields(fields...))
		return all
	}
	f.fields.Objects, f.markers, f.shaft = nil, nil, nil
	if len(names) >= 3 {
		f.fields.Add(look.Flush(look.Hint("Three markers fixed to the crutch, far apart and not in a line, give its " +
			"motion. Two along the shaft show whether the IMU sits askew.")))
		f.markers = choosers("First marker", "Second marker", "Third marker")
		f.shaft = choosers("Low on the shaft", "High on the shaft")
	} else {
		f.fields.Add(look.Field("For a force plate alone: its clock less the trial's (s)", f.shift))
	}
	f.dialog.Fit()
}

// namedMarkers lists the markers that were not left to the program.
func namedMarkers(choosers []*look.Select) (names []string) {
	for _, chooser := range choosers {
		if chooser.Selected != automatic {
			names = append(names, chooser.Selected)
		}
	}
	return names
}

func (f *referenceForm) compare() {
	tapeM, err := f.tape.Number()
	shiftS, shiftErr := f.shift.Number()
	if err = errors.Join(err, shiftErr); err != nil {
		f.check.session.ShowError(err)
		return
	}
	f.check.options = validation.Options{
		Site: f.crutch.Selected, DistanceM: tapeM, Markers: namedMarkers(f.markers), Shaft: namedMarkers(f.shaft),
	}
	if strings.TrimSpace(f.shift.Text) != "" {
		f.check.options.TimeShiftS = &shiftS
	}
	f.check.compare(f.dialog.Close)
}
