package calibrate

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// overview shows how one tip's sensors stand, and its history.
type overview struct {
	screen            *Screen
	content           fyne.CanvasObject
	chooser           *look.Select
	export, reprocess *look.Button
	notice            *look.Notice
	cards, historyBox *fyne.Container

	connected, tips []tip
	tip             tip
	wanted          string // the name of the tip to show once it is listed
	history         []crutchlab.CalibrationRecord
	cancelLoad      func()
}

func newOverview(c *Screen) *overview {
	o := &overview{
		screen: c, tip: tip{device: -1}, cancelLoad: func() {}, notice: look.NewNotice(look.Info, ""),
		cards: container.NewStack(), historyBox: container.NewStack(),
	}
	o.chooser = look.NewSelect(nil, func(label string) {
		if i := slices.Index(labels(o.tips), label); i >= 0 {
			o.tip = o.tips[i]
			o.load()
		}
	})
	o.chooser.PlaceHolder = "No tip yet"
	o.export = look.NewButton("Export…", theme.UploadIcon(), o.exportFile)
	o.reprocess = look.NewButton("Reprocess trials…", theme.ViewRefreshIcon(), func() { showReprocess(c.session, o.tip.name) })
	tools := look.Row(container.NewCenter(look.Heading("Tip")), look.Width(340, o.chooser), layout.NewSpacer(),
		o.reprocess, look.NewButton("Import…", theme.DownloadIcon(), o.importFile), o.export)
	o.content = look.Page("Calibrate", look.Split(look.Column(tools, o.notice, o.cards), look.Card("History", o.historyBox), nil),
		look.NewButton("Validate a trial…", theme.ConfirmIcon(), func() { chooseWalk(c.session) }))
	o.draw()
	return o
}

// watchDevices reloads when a tip comes or goes.
func (o *overview) watchDevices() {
	if !slices.Equal(labels(connectedTips(o.screen.session.Recorder.Status(), false)), labels(o.connected)) {
		o.tip = tip{device: -1}
		o.load()
	}
}

// listing is what the library knows of the tips.
type listing struct {
	tips    []tip
	tip     tip
	history []crutchlab.CalibrationRecord
}

func (o *overview) load() {
	s := o.screen.session
	o.cancelLoad()
	o.connected = connectedTips(s.Recorder.Status(), false)
	connected, label, wanted := o.connected, o.tip.label, o.wanted
	o.cancelLoad = session.Go(s, func(context.Context) (listing, error) {
		stored, err := s.Library.Tips()
		l := listing{tips: allTips(connected, stored), tip: tip{device: -1}}
		if err != nil || len(l.tips) == 0 {
			return l, err
		}
		l.tip = l.tips[max(0, slices.IndexFunc(l.tips, func(t tip) bool { return wanted != "" && t.name == wanted || wanted == "" && t.label == label }))]
		l.history, err = s.Library.Calibrations(l.tip.name)
		return l, err
	}, func(l listing, err error) {
		o.tips, o.tip, o.history, o.wanted = l.tips, l.tip, l.history, ""
		if o.draw(); err != nil {
			o.notice.Set(look.Error, look.Sentence(err))
		}
	})
}

func (o *overview) draw() {
	o.chooser.Options = labels(o.tips)
	o.chooser.Display(o.tip.label)
	look.SetEnabled(o.export, len(o.history) > 0)
	look.SetEnabled(o.reprocess, len(o.history) > 0 && !calibration.Practised(o.history[0]))
	o.notice.Set(o.advice())
	var cards []fyne.CanvasObject
	for _, sensor := range calibration.Sensors() {
		cards = append(cards, o.card(sensor))
	}
	o.cards.Objects = []fyne.CanvasObject{look.Fields(cards...)}
	o.historyBox.Objects = []fyne.CanvasObject{o.historyTable()}
	o.content.Refresh()
	o.screen.session.Relayout()
}

func (o *overview) advice() (look.Level, string) {
	var messages []string
	for _, w := range calibration.Warnings(o.history, o.tip.source.Channels, o.tip.source.Profile, time.Now()) {
		messages = append(messages, w.Message)
	}
	switch {
	case len(messages) > 0:
		return look.Warning, strings.Join(messages, " ")
	case len(o.history) > 0 && calibration.Practised(o.history[0]):
		return look.Info, "These calibrations were practised on the simulator. They never apply to a real tip."
	case len(o.connected) == 0:
		return look.Info, "No real tip is connected. Connect one under Record; or practise on the simulator, or fit from files."
	}
	return look.Info, ""
}

func (o *overview) card(sensor crutchlab.Sensor) fyne.CanvasObject {
	level, state, detail, figure := look.Warning, "Not calibrated", "", look.NewNumber("Error", "")
	if o.tip.connected() && !calibration.HasSensor(o.tip.source.Channels, sensor) {
		level, state = look.Info, "Not on this tip"
	} else if o.tip.label == "" {
		level = look.Info
	}
	for _, record := range o.history {
		if record.Sensor != sensor {
			continue
		}
		age := time.Since(record.Date)
		level, state = look.Success, "Calibrated"
		if age > calibration.Life {
			level, state = look.Warning, "Old: calibrate again"
		}
		detail = fmt.Sprintf("%s, %s ago", day(record.Date), words.Count(int(age.Hours()/24), "day"))
		if age < 24*time.Hour {
			detail = record.Date.Local().Format("2 Jan 2006, 15:04")
		}
		if figures, _ := calibration.DescribeResiduals(record.Residuals); len(figures) > 0 {
			figure = number(figures[0])
		}
	}
	status := container.NewHBox(widget.NewIcon(level.Icon()), container.NewCenter(look.NewText(state)))
	action := map[crutchlab.Sensor]string{crutchlab.SensorForce: "force", crutchlab.SensorIMU: "IMU"}[sensor]
	if action == "" {
		action = string(sensor)
	}
	return look.Card(calibration.SensorName(sensor), container.NewVBox(status, look.Caption(detail), figure,
		look.NewButton("Calibrate "+action+"…", nil, func() { o.screen.showSetup(sensor, o.tip) })))
}

func number(f calibration.Figure) *look.Number {
	n := look.NewNumber(f.Label, "")
	n.SetIn(float64(f.Value), f.Decimals, f.Unit)
	return n
}
