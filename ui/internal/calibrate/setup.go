package calibrate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// plan is what the operator chose to do.
type plan struct {
	procedure calibration.Procedure
	options   calibration.Options
	tip       tip
	origin    origin
	leave     func() // shows what came before, when the operator gives up
}

// origin is where the samples come from.
type origin int

const (
	fromTip origin = iota
	fromSimulator
	fromFiles
)

// setup asks for the procedure and its settings.
type setup struct {
	plan            plan
	values, gravity *look.Entry
	problem         *look.Notice
}

func (c *Screen) showSetup(sensor crutchlab.Sensor, t tip) {
	procedures := slices.DeleteFunc(calibration.Procedures(), func(p calibration.Procedure) bool { return p.Sensor != sensor })
	var names []string
	for _, p := range procedures {
		names = append(names, p.Name)
	}
	u := &setup{plan: plan{tip: t, leave: c.home}, values: look.NewEntry(""), gravity: look.NewEntry("9.80665"), problem: look.NewNotice(look.Error, "")}
	var dialog *session.Dialog
	about := look.Paragraph("")
	values := look.Field(map[bool]string{true: "Loads (kg), in order", false: "Angles (°), in order"}[sensor == crutchlab.SensorForce], u.values)
	choose := func(name string) {
		u.plan.procedure = procedures[slices.Index(names, name)]
		about.SetText(u.plan.procedure.About)
		u.values.SetText(strings.Trim(fmt.Sprint(u.plan.procedure.Values), "[]"))
		if look.SetVisible(values, u.plan.procedure.Unit != ""); dialog != nil {
			dialog.Fit()
		}
	}
	u.values.OnChanged = func(string) { u.problem.Set(look.Error, "") }
	chooser := look.NewSelect(names, choose)
	chooser.Display(names[0])
	choose(names[0])
	form := container.NewVBox(look.Field("Procedure", chooser), look.Flush(about), values)
	u.addSensorFields(form, sensor)
	live := t.connected() && calibration.HasSensor(t.source.Channels, sensor)
	if !live {
		form.Add(look.Flush(look.Hint("To start on a real tip, connect one that has this sensor under Record.")))
	}
	form.Add(u.problem)

	begin := func(from origin) func() {
		return func() {
			u.plan.origin = from
			p, err := u.read()
			if err == nil {
				err = c.gather(p, dialog.Close, func(g gathered) { c.fit(p, g) })
			}
			if err != nil {
				u.problem.Set(look.Error, look.Sentence(err))
				dialog.Fit()
			}
		}
	}
	start := look.Primary("Start", theme.MediaPlayIcon(), begin(fromTip))
	look.SetEnabled(start, live)
	dialog = c.session.ShowDialog("Calibrate the "+strings.ToLower(calibration.SensorName(sensor)), 620, form,
		look.NewButton("Cancel", nil, func() { dialog.Close() }), look.NewButton("From files…", nil, begin(fromFiles)),
		look.NewButton("Practise on the simulator", nil, begin(fromSimulator)), start)
}

func (u *setup) addSensorFields(form *fyne.Container, sensor crutchlab.Sensor) {
	switch sensor {
	case crutchlab.SensorIMU:
		form.Add(look.Field("Local gravity (m/s²), if known", u.gravity))
	case crutchlab.SensorInclinometer:
		const pitch, roll = "Pitch: forward and back", "Roll: side to side"
		axis := look.NewSelect([]string{pitch, roll}, func(name string) { u.plan.options.Roll = name == roll })
		axis.Display(pitch)
		form.Add(look.Field("Axis", axis))
	}
}

// read returns the plan with what was typed. The simulator keeps to its own loads and angles.
func (u *setup) read() (plan, error) {
	p := u.plan
	if p.origin == fromSimulator {
		return plan{procedure: p.procedure, origin: fromSimulator, leave: p.leave}, nil
	}
	var err error
	p.options.GravityMS2, err = u.gravity.Number()
	if err != nil {
		return p, err
	}
	if p.origin == fromTip {
		p.options.Site = p.tip.site
	}
	p.procedure.Values = nil
	for _, word := range strings.Fields(strings.NewReplacer(";", " ", ", ", " ").Replace(u.values.Text)) {
		value, err := look.ParseNumber(word)
		if err != nil {
			return p, fmt.Errorf("%s is not a number; separate the values by spaces", strconv.Quote(word))
		}
		p.procedure.Values = append(p.procedure.Values, value)
	}
	return p, p.options.Validate()
}

// gathered is the recordings for a fit or a check, with their references.
type gathered struct{ recordings, references []crutchlab.Recording }

// gather gets one set of recordings in the planned way. It calls started once that has begun.
func (c *Screen) gather(p plan, started func(), done func(gathered)) error {
	if p.origin == fromFiles {
		started()
		c.showFiles(p, done)
		return nil
	}
	r, err := newRun(c, p, done)
	if err == nil {
		started()
		r.start()
	}
	return err
}
