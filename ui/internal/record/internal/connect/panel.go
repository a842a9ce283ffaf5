package connect

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	panelWidth = 1040
	rowHeight  = 40
	mostRows   = 6.5             // on show, so that a further one is seen to be cut
	portsEvery = 2 * time.Second // so that a tip plugged in meanwhile appears by itself
	watchEvery = 200 * time.Millisecond
)

type panel struct {
	session *session.Session
	dialog  *session.Dialog
	rows    []*row
	list    *fyne.Container
	scroll  *container.Scroll
	notice  *look.Notice
	scan    *look.Button

	// What only an engineer needs is folded away.
	more, console *look.Button
	baudCaption   fyne.CanvasObject
	unfolded      bool

	serial, bluetooth []acquisition.Port
	stopWaiting       func()
	stopScan          func()
}

// Show opens the Connect panel, which closes by itself once every device is sending.
func Show(s *session.Session) {
	p := &panel{session: s, list: container.NewVBox(), stopWaiting: func() {}, stopScan: func() {}}
	p.scroll = container.NewVScroll(p.list)
	p.notice = look.NewNotice(look.Info, "Choose a device for each crutch. A tip that is plugged in appears by itself.")
	p.scan = look.NewButton("Scan for Bluetooth", theme.SearchIcon(), p.scanBluetooth)
	p.console = look.NewButton("Raw console", theme.ComputerIcon(), func() { showConsole(s) })
	p.more = look.Quiet("", nil, func() {
		p.unfolded = !p.unfolded
		p.rowsChanged()
	})
	var captions fyne.CanvasObject
	captions, p.baudCaption = columns(look.Caption("Device"), look.Caption("Address"), look.Caption("Used as"),
		look.Caption("Profile"), look.Caption("Baud rate"), look.Caption(""), look.Caption(""))
	tools := look.Row(look.NewButton("Add a device", theme.ContentAddIcon(), p.addAnother), p.scan,
		layout.NewSpacer(), p.console, p.more)
	p.dialog = s.ShowDialog("Connect", panelWidth, look.Column(container.NewVBox(captions, p.scroll), tools, p.notice),
		look.NewButton("Disconnect", nil, p.disconnect),
		look.NewButton("Close", nil, func() { p.dialog.Close() }),
		look.Primary("Connect", nil, p.connect))
	p.dialog.OnEnter = p.connect
	for _, choice := range current(s) {
		p.unfolded = p.unfolded || cmp.Or(choice.Baud, defaultBaud) != defaultBaud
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
		choice.Profile = lastAt(remembered, choice.Address).Profile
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
	r := newRow(p.session, choice)
	r.remove.OnTapped = func() {
		p.rows = slices.DeleteFunc(p.rows, func(other *row) bool { return other == r })
		p.list.Remove(r.content)
		if first := p.rows[0]; len(p.rows) == 1 && slices.Contains(crutchlab.CrutchSites(), first.choice().Site) {
			first.site.SetSelected(loneCrutch)
		}
		p.rowsChanged()
	}
	r.setUp.OnTapped = func() { p.connectAndWatch(slices.Index(p.rows, r)) }
	r.address.OnChanged = func(address string) {
		r.showAddress()
		if kind := kindOf(address); address == kind.Prefix+":" {
			p.say(look.Info, addressHint(kind))
		}
	}
	r.address.OnSubmitted = func(string) { p.connect() }
	p.rows = append(p.rows, r)
	p.list.Add(r.content)
	p.rowsChanged()
}

func addressHint(kind acquisition.Kind) string {
	hint := "Complete the address, as " + kind.Form + "."
	if strings.Contains(kind.Form, "[HOST:]") {
		hint += " With a port alone, only this computer can send to it. " +
			"For a tip on the network, give this computer's own address as HOST."
	}
	return hint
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
		look.SetVisible(r.baudColumn, p.unfolded)
	}
	look.SetVisible(p.baudCaption, p.unfolded)
	look.SetVisible(p.console, p.unfolded)
	p.more.Text, p.more.Icon = "More options", theme.MenuExpandIcon()
	if p.unfolded {
		p.more.Text, p.more.Icon = "Fewer options", theme.MenuDropUpIcon()
	}
	p.more.Refresh()
	p.scroll.SetMinSize(fyne.NewSize(0, min(p.list.MinSize().Height, mostRows*rowHeight)))
	p.dialog.Fit()
}

func (p *panel) offer() {
	for _, r := range p.rows {
		r.offer(slices.Concat(p.serial, p.bluetooth))
	}
}

func (p *panel) say(level look.Level, text string) {
	if text != p.notice.Text() {
		p.notice.Set(level, text)
		p.dialog.Fit()
	}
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
			p.say(look.Success, words.Count(len(found), "Bluetooth device")+" heard: see the Device list.")
		}
	})
}

const noDevice = -1

func (p *panel) connect() { p.connectAndWatch(noDevice) }

// connectAndWatch connects the rows' devices and follows how they start. One may be named for setting up.
func (p *panel) connectAndWatch(setUp int) {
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
	// Connecting again would lose a header that was sent only once.
	if setUp == noDevice || !isConnected(s, choices) {
		if err := open(s, choices, s.Preferences().RateHz); err != nil {
			p.say(look.Error, look.Sentence(err))
			return
		}
	}
	s.SetPreferences(func(p *session.Preferences) { p.Devices = choices })
	p.say(look.Info, "Waiting for the first samples…")
	p.stopWaiting = s.Every(watchEvery, func() { p.watch(setUp) })
}

func isConnected(s *session.Session, choices []session.Device) bool {
	same := func(a, b session.Device) bool {
		a.Baud, b.Baud = cmp.Or(a.Baud, defaultBaud), cmp.Or(b.Baud, defaultBaud)
		return a == b
	}
	return s.Recorder.Status().State != acquisition.Disconnected && slices.EqualFunc(choices, current(s), same)
}

// watch closes the panel once every device is sending, or opens the editor for one that needs it.
func (p *panel) watch(setUp int) {
	status := p.session.Recorder.Status()
	for i, device := range status.Devices {
		if device.Unplaced || i == setUp && device.Received > 0 {
			p.dialog.Close()
			SetUp(p.session, i)
			return
		}
	}
	if status.State == acquisition.Waiting {
		p.dialog.Close()
		return
	}
	for _, notice := range status.Notices {
		switch notice.Code {
		case warning.NoDevice.Code:
			p.say(look.Error, notice.Message)
			return
		case warning.Listening.Code:
			p.say(look.Info, notice.Message)
			return
		}
	}
}

func (p *panel) disconnect() {
	p.stopWaiting()
	if err := p.session.Recorder.Connect(); err != nil {
		p.say(look.Error, look.Sentence(err))
		return
	}
	p.say(look.Info, "Disconnected. The ports are free for other programs.")
}
