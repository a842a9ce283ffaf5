package calibrate

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing/validation"
	"crutchlab/storage"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/report"
)

// mostOffered is how many of the latest trials the list offers. Review reaches the others.
const mostOffered = 30

// chooseWalk asks which trial or file to validate.
func chooseWalk(s *session.Session) {
	session.Run(s, "Listing the trials", func(context.Context, session.Progress) ([]crutchlab.Trial, error) {
		return s.Library.Trials(storage.Filter{})
	}, func(trials []crutchlab.Trial) {
		slices.Reverse(trials)
		var names, files []string
		var profileName string
		for _, t := range trials[:min(len(trials), mostOffered)] {
			names = append(names, trialName(t))
		}
		chooser := look.NewSelect(names, nil)
		chooser.PlaceHolder = "The library has no trials"
		chooser.SetSelectedIndex(0)
		form := look.Column(look.Flush(look.Paragraph("Compare a walk's angles with angles, quaternions, or markers from a Vicon Nexus CSV or a TRC file.")),
			look.Field("A recent trial", chooser), fileList(s, "Or a walk in a file", "Choose a walk…", "None", &files), profileChooser(s, &profileName))
		s.ShowForm("Validate a trial", 620, form, "Choose the reference…", func() error {
			name, at := chooser.Selected, chooser.SelectedIndex()
			if len(files) > 0 {
				name = filepath.Base(files[len(files)-1])
			} else if at < 0 {
				return errors.New("choose a trial or a file first")
			}
			session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (crutchlab.Recording, error) {
				if len(files) == 0 {
					return s.Library.Recording(trials[at].ID)
				}
				profile, err := storage.LoadProfile(s.Library.Dir(), profileName)
				if err != nil {
					return crutchlab.Recording{}, err
				}
				return storage.ReadRecording(ctx, files[len(files)-1], profile)
			}, func(walk crutchlab.Recording) { Validate(s, name, walk) })
			return nil
		})
	})
}

// Validate asks for a reference, and shows how far each method's angles of a walk are from it.
func Validate(s *session.Session, name string, walk crutchlab.Recording) {
	s.PickFile("Choose the reference for "+name, nil, func(path string) {
		session.Run(s, "Reading", func(ctx context.Context, _ session.Progress) (crutchlab.Recording, error) {
			return storage.ReadBench(ctx, path, crutchlab.Profile{})
		}, func(reference crutchlab.Recording) {
			compare := func(options validation.Options, succeeded func()) {
				session.Run(s, "Comparing", func(ctx context.Context, _ session.Progress) (*validation.Result, error) {
					return validation.Validate(ctx, walk, reference, options)
				}, func(v *validation.Result) {
					succeeded()
					showValidation(s, name+" against "+filepath.Base(path), v)
				})
			}
			crutches := slices.DeleteFunc(walk.Sites(), func(site string) bool { return !crutchlab.IsCrutch(site) })
			if markers := validation.Markers(reference); len(markers) > 3 || len(crutches) > 1 {
				chooseMarkers(s, markers, crutches, compare)
			} else {
				compare(validation.Options{}, func() {})
			}
		})
	})
}

// chooseMarkers stays open until a comparison succeeds, so that one wrong marker is quick to change.
func chooseMarkers(s *session.Session, markers, crutches []string, compare func(validation.Options, func())) {
	form, crutch := look.Column(), look.NewSelect(crutches, nil)
	if len(crutches) > 1 {
		crutch.SetSelectedIndex(0)
		form.Add(look.Field("Crutch", crutch))
	}
	var choosers []*look.Select
	if len(markers) > 3 {
		form.Add(look.Flush(look.Paragraph("Choose three markers that are fixed to the crutch, far apart and not in a line.")))
		for i, caption := range []string{"First marker", "Second marker", "Third marker"} {
			choosers = append(choosers, look.NewSelect(markers, nil))
			choosers[i].SetSelectedIndex(i)
			form.Add(look.Field(caption, choosers[i]))
		}
	}
	var dialog *session.Dialog
	dialog = s.ShowDialog("What the reference follows", 520, form, look.NewButton("Cancel", nil, func() { dialog.Close() }),
		look.Primary("Compare", nil, func() {
			options := validation.Options{Site: crutch.Selected}
			for _, chooser := range choosers {
				options.Markers = append(options.Markers, chooser.Selected)
			}
			compare(options, dialog.Close)
		}))
}

func showValidation(s *session.Session, subject string, v *validation.Result) {
	widths := columns{2, 1, 1, 1}
	side := container.NewVBox(look.Heading("RMS error (°)"), widths.row(look.Caption, "Method", "Pitch", "Roll", "Tilt"))
	for _, m := range v.Methods {
		side.Add(widths.row(look.NewText, figure.MethodName(m.Method), m.PitchRMSDeg.Text(2), m.RollRMSDeg.Text(2), m.TiltRMSDeg.Text(2)))
	}
	side.Add(look.Flush(look.Paragraph(subject + ". " + v.Summary())))
	if v.Simulated {
		side.Add(look.NewNotice(look.Info, "Simulated data: this says nothing about a real crutch."))
	}
	for _, w := range v.Warnings {
		side.Add(look.NewNotice(look.Warning, w.Message))
	}
	tabs := container.NewAppTabs()
	angles, misses, cycles := figure.ValidationPlots(v)
	for i, f := range []figure.Figure{cycles, angles, misses} {
		c := chart.New(s)
		c.Name, c.Empty = []string{"Each cycle", "Angles", "Errors"}[i], "No cycles were found where the reference is known. See the angles instead."
		c.SetFigure(f)
		tabs.Append(container.NewTabItem(c.Name, c))
	}
	var dialog *session.Dialog
	dialog = s.ShowDialog("Validation", 1180,
		look.AtLeast(fyne.NewSize(0, 480), container.NewBorder(nil, nil, look.Width(330, container.NewVScroll(side)), nil, look.Inset(0, look.Gap, tabs))),
		look.NewButton("Save as PDF…", theme.DocumentPrintIcon(), func() {
			savePDF(s, "Save the validation", "validation", func(path string, paper report.Paper) error { return report.WriteValidation(path, paper, subject, v) })
		}), look.Primary("Close", nil, func() { dialog.Close() }))
}
