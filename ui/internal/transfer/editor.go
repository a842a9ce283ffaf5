package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/timing"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const proposedProfile = "Proposed"

// editor is the body of the dialogs that describe a file or a device: its columns and plots, and the
// profile that they make.
type editor struct {
	session *session.Session
	dialog  *session.Dialog
	accept  *look.Button

	source  files.Source
	device  *DeviceRows       // nil for a file
	base    crutchlab.Profile // the profile that the answers started from
	saved   string            // the name that they were last saved under
	answers []fault.Answer    // to the questions that reading has asked
	file    files.File
	guessed bool // some answers are proposals
	loading bool // the controls are being filled, so their changes are no answers
	busy    bool // a reading is under way
	stop    func()

	columns            *columnList
	mounting           *mountingChoice
	plot               *chart.Chart
	preview            preview
	status             *look.Notice
	profiles           *look.Select
	rate, height, name *look.Entry
}

func newEditor(s *session.Session) *editor {
	e := &editor{
		session: s, stop: func() {}, plot: chart.New(s), status: look.NewNotice(look.Info, "Reading…"),
		rate: look.NewEntry("From the file"), height: look.NewEntry("From the walk"),
		name: look.NewEntry("A name, to use it again"),
	}
	e.plot.Empty = "Nothing to plot yet."
	e.columns = newColumnList(e.check, e.draw)
	e.mounting = newMountingChoice(e.check)
	e.profiles = look.NewSelect([]string{proposedProfile}, func(string) { e.open() })
	e.profiles.Display(proposedProfile)
	session.Read(s, func(context.Context) ([]string, error) { return files.ProfileNames(s.Library.Dir()), nil },
		func(names []string) { e.profiles.Options = append([]string{proposedProfile}, names...) })
	e.rate.OnChanged = func(string) { e.check() }
	e.height.OnChanged = e.rate.OnChanged
	return e
}

// show opens the dialog, with the fields of its own kind on top. Submit closes it.
func (e *editor) show(title string, top fyne.CanvasObject, verb string, submit func() error) {
	const width, listWidth, previewHeight = 1160, 620, 290
	body := look.AtLeast(fyne.NewSize(0, previewHeight), container.NewBorder(nil, nil,
		look.Width(listWidth, look.Card("", e.columns.content)), nil, look.Card("", e.plot)))
	settings := look.Fields(look.Field("Profile", e.profiles),
		look.Field("Mounting: x, y, z along", e.mounting.axes), look.Field("Sensor's signs", e.mounting.signs),
		look.Field("Rate, without a time (Hz)", e.rate), look.Field("IMU above the tip (m)", e.height),
		look.Field("Save as a profile", e.name))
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

// opened is a source as its profile reads it, with a channel for each column.
type opened struct {
	source   files.Source
	profile  crutchlab.Profile
	file     files.File
	channels []crutchlab.Channel
}

// open reads the source with the chosen profile, and starts the answers afresh.
func (e *editor) open() {
	if e.source.Paths == nil {
		return
	}
	e.accept.Disable()
	e.read(e.fill)
}

// read reads the source in the background, passes it to use, and checks the answers.
func (e *editor) read(use func(opened)) {
	e.stop()
	e.busy = true
	name, libraryDir := strings.TrimPrefix(e.profiles.Selected, proposedProfile), e.session.Library.Dir()
	source, device, answers := e.source, e.device, e.answers
	e.stop = session.Go(e.session, func(ctx context.Context) (o opened, err error) {
		if o.profile, err = files.LoadProfile(libraryDir, name); err != nil {
			return o, err
		}
		if device != nil {
			source.Text = device.text()
			if o.profile.Binary == "" && device.Base.Binary != "" { // without it no more rows would come
				o.profile.Binary, o.profile.Columns = device.Base.Binary, device.Base.Columns
			}
		}
		for _, answer := range answers {
			answer.Change(&o.profile)
		}
		o.source = source
		o.file, err = source.Table(ctx, o.profile)
		// A profile may hold only a mounting or a calibration, and leave the columns open.
		o.channels = o.file.Channels
		if name == "" || (crutchlab.Recording{Streams: []crutchlab.Stream{{Table: o.file.Table}}}).Sites() == nil {
			o.channels = o.file.Propose()
		}
		return o, err
	}, func(o opened, err error) {
		e.busy, e.source.Text = false, o.source.Text
		use(o)
		if err != nil {
			e.refuse(err)
			return
		}
		e.analyze()
	})
}

func (e *editor) fill(o opened) {
	e.loading = true
	defer func() { e.loading = false }()
	e.base, e.file, e.preview = o.profile, o.file, preview{}
	e.guessed = !slices.Equal(o.channels, o.file.Channels)
	e.mounting.display(o.profile.Mounting)
	e.mounting.find = o.profile.Name == "" || (e.guessed || e.device != nil) && o.profile.Mounting == ""
	e.rate.SetNumber(o.profile.RateHz)
	e.height.SetNumber(o.profile.IMUHeightM)
	e.columns.set(o.file, o.channels)
	e.draw()
}

// refuse shows why the source cannot be read. Where the remedy is a setting of the profile, it
// gives a button for that instead.
func (e *editor) refuse(err error) {
	e.accept.Disable()
	path := e.source.Paths[0]
	text := strings.Replace(err.Error(), path, filepath.Base(path), 1)
	var actions []fyne.CanvasObject
	if content, ok := errors.AsType[*fault.Error](err); ok && content.Answers != nil {
		text = strings.TrimSuffix(text, "; "+content.Remedy)
		for _, answer := range content.Answers {
			actions = append(actions, look.NewButton(answer.Label, nil, func() {
				e.answers = append(slices.Clip(e.answers), answer)
				e.open()
			}))
		}
	} else if e.device != nil && e.file.Header == nil && len(e.source.Text) <= 1 {
		text = "No rows have come yet. Switch the device on"
	} else if errors.Is(err, timing.ErrNoTime) {
		text = fmt.Sprintf("%s has no time column and no rate. Choose the column that is the time, or type the rate",
			filepath.Base(path))
	}
	e.say(look.Warning, text+".", actions...)
}

// profile puts the answers together.
func (e *editor) profile() (crutchlab.Profile, error) {
	p := e.base
	p.Rename = maps.Clone(p.Rename)
	for i, c := range e.columns.channels {
		// A device's first rows cannot show its units, so its profile states them all.
		if c == e.file.Channels[i] && !e.columns.answered[i] && (e.device == nil || !c.Known()) {
			continue
		}
		if p.Rename == nil {
			p.Rename = map[string]string{}
		}
		p.Rename[e.file.Header[i]] = c.String()
	}
	p.Mounting = e.mounting.chosen()
	var rateErr, heightErr error
	p.RateHz, rateErr = e.rate.Number()
	p.IMUHeightM, heightErr = e.height.Number()
	return p, cmp.Or(rateErr, heightErr, p.Validate())
}

// keep passes on the profile, once it is saved if it was given a name. last may change it first, and may be nil.
func (e *editor) keep(last func(*crutchlab.Profile), then func(crutchlab.Profile)) error {
	p, err := e.profile()
	if err != nil {
		return err
	}
	if last != nil {
		last(&p)
	}
	name := strings.TrimSpace(e.name.Text)
	if name == "" {
		then(p)
		return nil
	}
	if name != p.Name {
		p.Name, p.Description = name, ""
	}
	replace := name == e.base.Name || name == e.saved
	session.Go(e.session, func(context.Context) (crutchlab.Profile, error) {
		return p, e.session.Lab.KeepProfile(p, replace)
	}, func(p crutchlab.Profile, err error) {
		if _, taken := errors.AsType[app.ProfileTakenError](err); taken {
			e.say(look.Warning,
				"There is already a profile of that name. Give another, or choose it under Profile to change it.")
		} else if err != nil {
			e.say(look.Warning, look.Sentence(err))
		} else {
			e.saved = name
			then(p)
		}
	})
	return nil
}
