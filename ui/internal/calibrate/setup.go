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

func (p plan) title() string {
	title := calibration.SensorName(p.procedure.Sensor) + ": " + lowerFirst(p.procedure.Name)
	if p.origin == fromSimulator {
		title += " (practice)"
	}
	return title
}

// setup asks for the procedure and its settings.
type setup struct {
	screen          *Screen
	plan            plan
	values, gravity *look.Entry
	problem         *look.Notice
	dialog          *session.Dialog
}

func (c *Screen) showSetup(sensor crutchlab.Sensor, t tip) {
	u := &setup{
		screen: c, plan: plan{tip: t, leave: c.home},
		values: look.NewEntry(""), gravity: look.NewEntry("9.80665"), problem: look.NewNotice(look.Error, ""),
	}
	form := u.procedureFields(sensor)
	u.addSensorFields(form, sensor)
	live := t.connected() && calibration.HasSensor(t.own().Channels, sensor)
	if !live {
		form.Add(look.Flush(look.Hint("To start on a real tip, connect one that has this sensor under Record.")))
	}
	form.Add(u.problem)
	start := look.Primary("Start", theme.MediaPlayIcon(), func() { u.begin(fromTip) })
	look.SetEnabled(start, live)
	buttons := []fyne.CanvasObject{look.NewButton("Cancel", nil, func() { u.dialog.Close() })}
	if sensor != crutchlab.SensorMagnetometer && sensor != crutchlab.SensorMounting {
		buttons = append(buttons, look.NewButton("From a datasheet…", nil, func() {
			u.dialog.Close()
			c.showDatasheet(sensor, t, u.plan.options.Roll)
		}))
	}
	buttons = append(buttons, look.NewButton("From files…", nil, func() { u.begin(fromFiles) }),
		look.NewButton("Practise on the simulator", nil, func() { u.begin(fromSimulator) }), start)
	u.dialog = c.session.ShowDialog("Calibrate the "+strings.ToLower(calibration.SensorName(sensor)), 740, form,
		buttons...)
}

// procedureFields offers the sensor's procedures, and starts on the first that the tip can go through.
func (u *setup) procedureFields(sensor crutchlab.Sensor) *fyne.Container {
	procedures := slices.DeleteFunc(calibration.Procedures(), func(p calibration.Procedure) bool {
		return p.Sensor != sensor
	})
	var names []string
	for _, p := range procedures {
		names = append(names, p.Name)
	}
	caption, about := "Angles (°), in order", look.Paragraph("")
	if sensor == crutchlab.SensorForce {
		caption = "Loads (kg), in order"
	}
	values := look.Field(caption, u.values)
	choose := func(name string) {
		u.plan.procedure = procedures[slices.Index(names, name)]
		about.SetText(u.plan.procedure.About)
		u.values.SetText(strings.Trim(fmt.Sprint(u.plan.procedure.Values), "[]"))
		u.problem.Set(look.Error, "")
		look.SetVisible(values, u.plan.procedure.Unit != "")
		if u.dialog != nil {
			u.dialog.Fit()
		}
	}
	u.values.OnChanged = func(string) { u.problem.Set(look.Error, "") }
	first := max(0, slices.IndexFunc(procedures, func(p calibration.Procedure) bool {
		_, err := calibration.NewGuide(p, u.plan.tip.own(), calibration.Options{})
		return err == nil
	}))
	chooser := look.NewSelect(names, choose)
	chooser.Display(names[first])
	choose(names[first])
	return container.NewVBox(look.Field("Procedure", chooser), look.Flush(about), values)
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

func (u *setup) begin(from origin) {
	u.plan.origin = from
	p, err := u.read()
	if err == nil {
		err = u.screen.gather(p, u.dialog.Close, func(g gathered) { u.screen.fit(p, g) })
	}
	if err != nil {
		u.problem.Set(look.Error, look.Sentence(err))
		u.dialog.Fit()
	}
}

// read returns the plan with what was typed. The simulator keeps to its own loads and angles.
func (u *setup) read() (plan, error) {
	p := u.plan
	if p.origin == fromSimulator {
		return plan{procedure: p.procedure, origin: fromSimulator, leave: p.leave}, nil
	}
	var err error
	if p.options.GravityMS2, err = u.gravity.Number(); err != nil {
		return p, err
	}
	p.options.Line = true
	if p.origin == fromTip {
		own := p.tip.own()
		p.options.Site, p.options.Confirm = p.tip.site, true
		if curve := own.Calibration.Over(own.Profile.Calibration).Force; curve != nil {
			p.options.Line = len(curve.Points) == 2
		}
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
type gathered struct {
	recordings, references []crutchlab.Recording
	profile                crutchlab.Profile // that they were read with
	resume                 func(plan)        // goes back to the guide with its steps kept; nil when that cannot be
}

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
