package connect

import (
	"context"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	panelWidth = 920
	rowHeight  = 40
	portsEvery = 2 * time.Second // so that a tip plugged in meanwhile appears by itself
)

type panel struct {
	session *session.Session
	dialog  *session.Dialog
	rows    []*row
	list    *fyne.Container
	scroll  *container.Scroll
	notice  *look.Notice
	scan    *look.Button

	serial, bluetooth []acquisition.Port
	stopWaiting       func()
	stopScan          func()
}

// Show opens the Connect panel, which closes by itself once every device is sending.
func Show(s *session.Session) {
	p := &panel{session: s, list: container.NewVBox(), stopWaiting: func() {}, stopScan: func() {}}
	p.scroll = container.NewVScroll(p.list)
	p.notice = look.NewNotice(look.Info, "Choose a device for each crutch, or the simulator. A profile tells how a tip is built, such as tip-v1 or tip-v2.")
	p.scan = look.NewButton("Scan for Bluetooth", theme.SearchIcon(), p.scanBluetooth)
	captions := columns(look.Caption("Device"), look.Caption("Address"), look.Caption("Used as"),
		look.Caption("Baud rate"), look.Caption("Profile"), look.Caption(""))
	tools := look.Row(look.NewButton("Add a device", theme.ContentAddIcon(), p.addAnother), p.scan,
		look.NewButton("Raw console", theme.ComputerIcon(), func() { showConsole(s) }))
	p.dialog = s.ShowDialog("Connect", panelWidth, look.Column(container.NewVBox(captions, p.scroll), tools, p.notice),
		look.NewButton("Disconnect", nil, p.disconnect),
		look.NewButton("Close", nil, func() { p.dialog.Close() }),
		look.Primary("Connect", nil, p.connect))
	p.dialog.OnEnter = p.connect
	for _, choice := range current(s) {
		p.add(choice)
	}
	p.listPorts()
	stopListing := s.Every(portsEvery, p.listPorts)
	p.dialog.OnClosed = func() {
		stopListing()
		p.stopWaiting()
		p.stopScan()
	}
}

// current gives what is connected now, or else what was last.
func current(s *session.Session) []session.Device {
	remembered := s.Preferences().Devices
	var choices []session.Device
	for _, status := range s.Recorder.Status().Devices {
		choice := session.Device{Address: status.Device.Address, Site: status.Device.Site, Baud: status.Device.Baud}
		if i := slices.IndexFunc(remembered, func(d session.Device) bool { return d.Address == choice.Address }); i >= 0 {
			choice.Profile = remembered[i].Profile
		}
		choices = append(choices, choice)
	}
	if choices == nil {
		choices = remembered
	}
	if choices == nil {
		choices = []session.Device{{Address: simulator}}
	}
	return choices
}

func (p *panel) add(choice session.Device) {
	r := newRow(p.session, choice, func(r *row) {
		p.rows = slices.DeleteFunc(p.rows, func(other *row) bool { return other == r })
		p.list.Remove(r.content)
		if first := p.rows[0]; len(p.rows) == 1 && (first.choice().Site == "left" || first.choice().Site == "right") {
			first.site.SetSelected(loneCrutch)
		}
		p.rowsChanged()
	})
	r.address.OnSubmitted = func(string) { p.connect() }
	p.rows = append(p.rows, r)
	p.list.Add(r.content)
	p.rowsChanged()
}

// addAnother proposes the first site that is free. A second device is most often the other crutch.
func (p *panel) addAnother() {
	if first := p.rows[0]; len(p.rows) == 1 && first.choice().Site == "" {
		first.site.SetSelected(siteLabel("left"))
	}
	free := slices.IndexFunc(sites[1:], func(site string) bool {
		return !slices.ContainsFunc(p.rows, func(r *row) bool { return r.choice().Site == site })
	})
	p.add(session.Device{Site: sites[free+1]})
	p.scroll.ScrollToBottom()
}

func (p *panel) rowsChanged() {
	p.offer()
	for _, r := range p.rows {
		look.SetEnabled(r.remove, len(p.rows) > 1)
	}
	p.scroll.SetMinSize(fyne.NewSize(0, min(p.list.MinSize().Height, 6.5*rowHeight)))
	p.dialog.Fit()
}

func (p *panel) offer() {
	for _, r := range p.rows {
		r.offer(slices.Concat(p.serial, p.bluetooth))
	}
}

func (p *panel) say(level look.Level, text string) {
	p.notice.Set(level, text)
	p.dialog.Fit()
}

func (p *panel) listPorts() {
	session.Go(p.session, func(context.Context) ([]acquisition.Port, error) { return acquisition.SerialPorts() },
		func(ports []acquisition.Port, err error) {
			if err != nil {
				p.say(look.Warning, look.Sentence(err))
			} else if !slices.Equal(ports, p.serial) {
				p.serial = ports
				p.offer()
			}
		})
}

func (p *panel) scanBluetooth() {
	p.scan.Disable()
	p.say(look.Info, "Listening for Bluetooth devices…")
	p.stopScan = session.Go(p.session, acquisition.ScanBluetooth, func(found []acquisition.Port, err error) {
		p.scan.Enable()
		p.bluetooth = found
		p.offer()
		switch {
		case err != nil:
			p.say(look.Warning, look.Sentence(err))
		case len(found) == 0:
			p.say(look.Warning, "No Bluetooth device was heard. Switch the tip on, bring it closer and scan again.")
		default:
			p.say(look.Success, fmt.Sprintf("Bluetooth devices heard: %d. They are now in the Device list.", len(found)))
		}
	})
}

func (p *panel) connect() {
	s := p.session
	p.stopWaiting()
	var choices []session.Device
	for _, r := range p.rows {
		choices = append(choices, r.choice())
	}
	if slices.ContainsFunc(choices, func(d session.Device) bool { return d.Address == "" }) {
		p.say(look.Warning, "Choose a device in every row, or remove the empty one.")
		return
	}
	if err := open(s, choices, s.Preferences().RateHz); err != nil {
		p.say(look.Error, look.Sentence(err))
		return
	}
	s.SetPreferences(func(p *session.Preferences) { p.Devices = choices })
	p.say(look.Info, "Waiting for the first samples…")
	p.stopWaiting = session.Go(s, func(ctx context.Context) (struct{}, error) { return struct{}{}, s.Recorder.WaitReady(ctx) },
		func(_ struct{}, err error) {
			if err != nil {
				p.say(look.Error, look.Sentence(err))
				return
			}
			p.dialog.Close()
		})
}

func (p *panel) disconnect() {
	p.stopWaiting()
	if err := p.session.Recorder.Connect(); err != nil {
		p.say(look.Error, look.Sentence(err))
		return
	}
	p.say(look.Info, "Disconnected. The ports are free for other programs.")
}
