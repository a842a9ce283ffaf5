package transfer

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/storage"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	proposedProfile = "Propose from the file"
	unturned        = "+x,+y,+z"
)

// editor is the body of the import dialogs: a file's columns and plots, and the profile that they make.
type editor struct {
	session *session.Session
	dialog  *session.Dialog
	accept  *look.Button

	path    string
	base    crutchlab.Profile // the profile that the answers started from
	saved   string            // the name that they were last saved under
	file    storage.File
	guessed bool // some answers are proposals
	loading bool // the controls are being filled, so their changes are no answers
	detect  bool // the mounting follows the data until the user or a profile gives one
	stop    func()

	skipBadRows bool
	decimalMark string

	columns            *columnList
	plot               *chart.Chart
	preview            preview
	status             *look.Notice
	profiles, mounting *look.Select
	rate, height, name *look.Entry
}

func newEditor(s *session.Session) *editor {
	e := &editor{session: s, stop: func() {}, plot: chart.New(s), status: look.NewNotice(look.Info, "Reading the file…"),
		rate: look.NewEntry("From the file"), height: look.NewEntry("From the walk"), name: look.NewEntry("A name, to use it again")}
	e.plot.Empty = "Nothing to plot yet."
	e.columns = newColumnList(e.check, e.draw)
	e.profiles = look.NewSelect(append([]string{proposedProfile}, storage.ProfileNames(s.Library.Dir())...), func(string) { e.open(e.path) })
	e.profiles.Display(proposedProfile)
	e.mounting = look.NewSelect(mountings(), func(string) {
		e.detect = false
		e.check()
	})
	e.rate.OnChanged = func(string) { e.check() }
	e.height.OnChanged = e.rate.OnChanged
	return e
}

// mountings lists the 24 ways in which a sensor's axes can lie along the crutch's.
func mountings() []string {
	var all []string
	axes := []string{"+x", "-x", "+y", "-y", "+z", "-z"}
	for i := range 6 * 6 * 6 {
		text := axes[i/36] + "," + axes[i/6%6] + "," + axes[i%6]
		if _, err := crutchlab.Mounting(text).Matrix(); err == nil {
			all = append(all, text)
		}
	}
	return all
}

// show opens the dialog, with the fields of its own kind on top. Submit closes it.
func (e *editor) show(title string, top fyne.CanvasObject, verb string, submit func() error) {
	const width, previewHeight = 1100, 310
	body := look.AtLeast(fyne.NewSize(0, previewHeight), container.NewBorder(nil, nil,
		look.Width(620, look.Card("", e.columns.content)), nil, look.Card("", e.plot)))
	settings := look.Fields(look.Field("Profile", e.profiles), look.Field("Sensor's x, y, z point along", e.mounting),
		look.Field("Rate without a time column (Hz)", e.rate), look.Field("IMU above the floor (m)", e.height), look.Field("Save as a profile", e.name))
	e.status.Resize(fyne.NewSize(width, 0))
	e.accept = look.Primary(verb, nil, func() {
		if err := submit(); err != nil {
			e.say(look.Warning, look.Sentence(err))
		}
	})
	e.accept.Disable()
	e.dialog = e.session.ShowDialog(title, width, look.Column(top, body, settings, e.status),
		look.NewButton("Cancel", nil, func() { e.dialog.Close() }), e.accept)
	e.dialog.OnClosed = func() { e.stop() }
}

func (e *editor) say(level look.Level, text string, actions ...fyne.CanvasObject) {
	e.status.SetActions(actions...)
	e.status.Set(level, text)
	e.dialog.Fit()
}

// opened is a file as its profile reads it, with a channel for each column.
type opened struct {
	profile  crutchlab.Profile
	file     storage.File
	channels []crutchlab.Channel
}

// open reads a file with the chosen profile, and starts the answers afresh.
func (e *editor) open(path string) {
	if e.path = path; path == "" {
		return
	}
	e.stop()
	e.accept.Disable()
	name, libraryDir := strings.TrimPrefix(e.profiles.Selected, proposedProfile), e.session.Library.Dir()
	skip, mark := e.skipBadRows, e.decimalMark
	e.stop = session.Go(e.session, func(ctx context.Context) (o opened, err error) {
		if o.profile, err = storage.LoadProfile(libraryDir, name); err == nil {
			o.profile.SkipBadRows, o.profile.DecimalMark = o.profile.SkipBadRows || skip, cmp.Or(mark, o.profile.DecimalMark)
			o.file, err = storage.ReadTable(ctx, path, o.profile)
		}
		// A profile may hold only a mounting or a calibration, and leave the columns open.
		named := crutchlab.Recording{Streams: []crutchlab.Stream{{Table: o.file.Table}}}.Sites() != nil
		if o.channels = o.file.Channels; name == "" || !named {
			o.channels = o.file.Propose()
		}
		return o, err
	}, func(o opened, err error) {
		e.fill(o)
		if err != nil {
			e.refuse(err)
			return
		}
		e.check()
	})
}

func (e *editor) fill(o opened) {
	e.loading = true
	defer func() { e.loading = false }()
	e.base, e.file, e.preview = o.profile, o.file, preview{}
	e.guessed = !slices.Equal(o.channels, o.file.Channels)
	e.detect = o.profile.Name == "" || e.guessed && o.profile.Mounting == ""
	e.mounting.Display(cmp.Or(string(o.profile.Mounting), unturned))
	e.rate.SetNumber(o.profile.RateHz)
	e.height.SetNumber(o.profile.IMUHeightM)
	e.columns.set(o.file, o.channels)
	e.draw()
}

// refuse shows why the file cannot be imported. Where the remedy is a setting of the profile, it
// gives a button for that instead.
func (e *editor) refuse(err error) {
	text := strings.Replace(err.Error(), e.path, filepath.Base(e.path), 1)
	again := func(label string, change func()) fyne.CanvasObject {
		return look.NewButton(label, nil, func() {
			change()
			e.open(e.path)
		})
	}
	var actions []fyne.CanvasObject
	if strings.Contains(text, "skip_bad_rows") {
		actions = append(actions, again("Leave out bad rows", func() { e.skipBadRows = true }))
	} else if strings.Contains(text, "decimal_mark") {
		actions = append(actions, again("1,5 is one and a half", func() { e.decimalMark = "," }), again("1.5 is one and a half", func() { e.decimalMark = "." }))
	}
	if actions != nil {
		text = text[:strings.LastIndex(text, "; ")]
	}
	e.say(look.Warning, text+".", actions...)
}

// profile puts the answers together.
func (e *editor) profile() (crutchlab.Profile, error) {
	p := e.base
	p.Rename = maps.Clone(p.Rename)
	for i, c := range e.columns.channels {
		if c == e.file.Channels[i] && !e.columns.answered[i] {
			continue
		}
		if p.Rename == nil {
			p.Rename = map[string]string{}
		}
		p.Rename[e.file.Header[i]] = c.String()
	}
	if p.Mounting = crutchlab.Mounting(e.mounting.Selected); p.Mounting == unturned {
		p.Mounting = ""
	}
	var rateErr, heightErr error
	p.RateHz, rateErr = e.rate.Number()
	p.IMUHeightM, heightErr = e.height.Number()
	return p, cmp.Or(rateErr, heightErr, p.Validate())
}

// save returns the profile, and stores it if it was given a name.
func (e *editor) save() (crutchlab.Profile, error) {
	p, err := e.profile()
	name := strings.TrimSpace(e.name.Text)
	if err != nil || name == "" {
		return p, err
	}
	if name != p.Name {
		p.Name, p.Description = name, ""
	}
	if _, err := storage.LoadProfile(e.session.Library.Dir(), name); err == nil && name != e.base.Name && name != e.saved {
		return p, errors.New("there is already a profile of that name; give another, or choose it under Profile to change it")
	}
	e.saved = name
	return p, storage.SaveProfile(e.session.Library.Dir(), p)
}
