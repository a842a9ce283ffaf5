package calibrate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// overview shows how one tip's sensors stand, and its history.
type overview struct {
	screen                     *Screen
	content                    fyne.CanvasObject
	chooser                    *look.Select
	export, reprocess, upright *look.Button
	notice                     *look.Notice
	load                       *look.Text
	cards, historyBox          *fyne.Container

	connected, tips []tip
	tip             tip
	wanted          string // the name of the tip to show once it is listed
	history         []crutchlab.CalibrationRecord
	loaded          bool // the history is that of the tip
	cancelLoad      func()

	cursor      acquisition.Cursor
	forceN, raw float64 // the tip's latest force, calibrated and as it came; NaN when unknown
}

func newOverview(c *Screen) *overview {
	o := &overview{
		screen: c, cancelLoad: func() {}, notice: look.NewNotice(look.Info, ""), load: look.Heading(""),
		cards: container.NewStack(), historyBox: container.NewStack(),
	}
	o.chooser = look.NewSelect(nil, func(label string) {
		if i := slices.Index(labels(o.tips), label); i >= 0 {
			o.switchTo(o.tips[i])
			o.reload()
		}
	})
	o.chooser.PlaceHolder = "No tip yet"
	o.export = look.NewButton("Export…", theme.UploadIcon(), o.exportFile)
	o.reprocess = look.NewButton("Reprocess trials…", theme.ViewRefreshIcon(), func() {
		showReprocess(c.session, o.tip.name)
	})
	o.upright = look.NewButton("Set upright…", theme.MoveUpIcon(),
		func() { c.showSetup(crutchlab.SensorMounting, o.tip) })
	tools := look.Row(container.NewCenter(look.Heading("Tip")), look.Width(320, o.chooser), container.NewCenter(o.load),
		layout.NewSpacer(), o.upright, o.reprocess)
	body := look.Split(look.Column(tools, o.notice, o.cards), look.Card("History", o.historyBox), nil)
	o.content = look.Page("Calibrate", body, look.NewButton("Import…", theme.DownloadIcon(), o.importFile), o.export,
		look.NewButton("Check a shoe's rangers…", nil, func() { chooseRangerCheck(c.session) }),
		look.NewButton("Validate a trial…", theme.ConfirmIcon(), func() { chooseValidated(c.session) }))
	o.switchTo(tip{device: -1})
	return o
}

// switchTo shows another tip, and at once nothing of the last one.
func (o *overview) switchTo(t tip) {
	o.tip, o.history, o.loaded, o.forceN, o.raw = t, nil, false, math.NaN(), math.NaN()
	o.draw()
}

// watchDevices follows the tip's load, and reloads when a tip comes, goes or changes.
func (o *overview) watchDevices() {
	s := o.screen.session
	connected := connectedTips(s.Recorder.Status(), false)
	if !slices.EqualFunc(connected, o.connected, tip.same) {
		o.switchTo(tip{device: -1})
		o.reload()
		return
	}
	if i := slices.IndexFunc(connected, o.tip.same); i >= 0 {
		o.tip = connected[i] // its calibration may be newer
	}
	o.forceN, o.raw = math.NaN(), math.NaN()
	name := crutchlab.Channel{Name: crutchlab.Force}.At(o.tip.site).Name
	for _, batch := range s.Recorder.Pull(&o.cursor) {
		if at := batch.Calibrated.Index(name); batch.Device == o.tip.device && at >= 0 && len(batch.TimeS) > 0 {
			from := sort.SearchFloat64s(batch.TimeS, batch.TimeS[len(batch.TimeS)-1]-pollInterval.Seconds())
			o.raw = stat.Mean(batch.Raw.Columns[at][from:], nil)
			if batch.Calibrated.Channels[at].Physical() {
				o.forceN = stat.Mean(batch.Calibrated.Columns[at][from:], nil)
			}
		}
	}
	o.showStanding()
}

// listing is what the library knows of the tips.
type listing struct {
	tips    []tip
	tip     tip
	history []crutchlab.CalibrationRecord
}

func (o *overview) reload() {
	s := o.screen.session
	o.cancelLoad()
	o.connected = connectedTips(s.Recorder.Status(), false)
	connected, label, wanted := o.connected, o.tip.label, o.wanted
	shown := func(t tip) bool { return wanted != "" && t.name == wanted || wanted == "" && t.label == label }
	o.cancelLoad = session.Go(s, func(context.Context) (listing, error) {
		stored, err := s.Library.Tips()
		l := listing{tips: allTips(connected, stored), tip: tip{device: -1}}
		if err != nil || len(l.tips) == 0 {
			return l, err
		}
		l.tip = l.tips[max(0, slices.IndexFunc(l.tips, shown))]
		l.history, err = s.Library.Calibrations(l.tip.name)
		return l, err
	}, func(l listing, err error) {
		o.tips, o.tip, o.history, o.wanted, o.loaded = l.tips, l.tip, l.history, "", err == nil
		o.draw()
		if err != nil {
			o.notice.Set(look.Error, look.Sentence(err))
		}
	})
}

func (o *overview) draw() {
	o.chooser.Options = labels(o.tips)
	o.chooser.Display(o.tip.label)
	look.SetEnabled(o.export, len(o.history) > 0)
	look.SetEnabled(o.reprocess, len(o.history) > 0 && !calibration.Practised(o.history[0]))
	o.notice.Set(look.Info, "")
	o.showStanding()
	var cards []fyne.CanvasObject
	for _, sensor := range calibration.Sensors() {
		cards = append(cards, o.card(sensor))
	}
	o.cards.Objects = []fyne.CanvasObject{look.Fields(cards...)}
	o.historyBox.Objects = []fyne.CanvasObject{o.historyTable()}
	o.content.Refresh()
	o.screen.session.Relayout()
}

// showStanding gives the present load, and what is amiss with the tip.
func (o *overview) showStanding() {
	if !o.loaded {
		o.load.SetText("")
		return
	}
	standing := calibration.Judge(o.history, o.tip.own(), o.forceN, time.Now())
	load := ""
	if !math.IsNaN(o.forceN) && !warning.CalibrationImplausible.In(standing.Warnings) {
		load = fmt.Sprintf("Load now: %s kg (%s N)",
			look.Format(o.forceN/crutchlab.StandardGravity, 1), look.Format(o.forceN, 0))
	} else if !math.IsNaN(o.raw) {
		load = "Raw force now: " + words.Raw(o.raw)
	}
	changed := len(load) != len(o.load.Text)
	o.load.SetText(load)
	before := o.notice.Text()
	o.notice.Set(o.advice(standing))
	if changed || len(before) != len(o.notice.Text()) {
		o.screen.session.Relayout()
	}
}

func (o *overview) advice(standing calibration.Standing) (look.Level, string) {
	var messages []string
	for _, w := range standing.Warnings {
		messages = append(messages, w.Message)
	}
	switch {
	case len(messages) > 0:
		return look.Warning, strings.Join(messages, " ")
	case len(o.history) > 0 && calibration.Practised(o.history[0]):
		return look.Info, "These calibrations were practised on the simulator. They never apply to a real tip."
	case len(o.connected) == 0:
		return look.Info, "No real tip is connected. Connect one under Record; " +
			"or practise on the simulator, or fit from files."
	}
	return look.Info, ""
}

func (o *overview) card(sensor crutchlab.Sensor) fyne.CanvasObject {
	detail, figure := "", look.NewNumber("Error", "")
	record, found := calibration.Latest(o.history, sensor)
	if found {
		detail = dayAndTime(record.Date)
		if days := int(time.Since(record.Date).Hours() / 24); days > 0 {
			detail = fmt.Sprintf("%s, %s ago", day(record.Date), words.Count(days, "day"))
		}
		if figures, _ := calibration.DescribeResiduals(record.Residuals); len(figures) > 0 {
			figure = number(figures[0])
		}
	}
	level, state := o.state(sensor, record, found)
	status := container.NewHBox(widget.NewIcon(level.Icon()), container.NewCenter(look.NewText(state)))
	action := string(sensor)
	if sensor == crutchlab.SensorIMU {
		action = "IMU"
	}
	return look.Card(calibration.SensorName(sensor), container.NewVBox(status, look.Caption(detail), figure,
		look.NewButton("Calibrate "+action+"…", nil, func() { o.screen.showSetup(sensor, o.tip) })))
}

func (o *overview) state(sensor crutchlab.Sensor, latest crutchlab.CalibrationRecord, found bool) (look.Level, string) {
	channels := slices.DeleteFunc(o.tip.own().Channels, func(c crutchlab.Channel) bool {
		return !calibration.HasSensor([]crutchlab.Channel{c}, sensor)
	})
	switch {
	case o.tip.connected() && len(channels) == 0:
		return look.Info, "Not on this tip"
	case !found && o.tip.label == "":
		return look.Info, "Not calibrated"
	case !found:
		return look.Warning, "Not calibrated"
	case time.Since(latest.Date) > calibration.Life:
		return look.Warning, "Old: calibrate again"
	case len(calibration.Warnings(o.history, channels, o.tip.source.Profile, time.Now())) > 0:
		return look.Warning, "For another unit"
	case len(latest.Residuals) == 0:
		return look.Info, "From the datasheet"
	}
	return look.Success, "Calibrated"
}

func number(f calibration.Figure) *look.Number {
	n := look.NewNumber(f.Label, "")
	n.SetIn(float64(f.Value), f.Decimals, f.Unit)
	return n
}
