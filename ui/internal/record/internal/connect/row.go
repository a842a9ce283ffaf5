package connect

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/acquisition"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	loneCrutch  = "One crutch"
	noProfile   = "None"
	profileFile = "From a file…"
	defaultBaud = 115200
)

// typedKinds are the devices that cannot be listed, with how their address begins.
var typedKinds = []acquisition.Port{
	{Name: "Network (TCP)…", Address: "tcp:"},
	{Name: "Xsens MTi-3…", Address: "xsens:"},
	{Name: "Another serial port…", Address: "serial:"},
	{Name: "Bluetooth, by name…", Address: "ble:"},
}

var sites = []string{
	"", "left", "right", "pelvis", "left_thigh", "left_shank", "left_foot", "right_thigh", "right_shank", "right_foot",
}

func siteLabel(site string) string {
	if site == "left" || site == "right" {
		site += " crutch"
	}
	return cmp.Or(figure.SiteName(site), loneCrutch)
}

// row is the settings of one device.
type row struct {
	content                     fyne.CanvasObject
	device, site, baud, profile *look.Select
	address                     *look.Entry
	remove                      *look.Button
	ports                       []acquisition.Port
	sites                       []string
}

func newRow(s *session.Session, choice session.Device, remove func(*row)) *row {
	r := &row{address: look.NewEntry("Such as tcp:192.168.1.20:5000"), sites: including(sites, choice.Site)}
	r.device = look.NewSelect(nil, func(string) {
		r.address.SetText(r.ports[r.device.SelectedIndex()].Address)
		if strings.HasSuffix(r.address.Text, ":") {
			r.address.CursorColumn = len(r.address.Text)
			s.Window.Canvas().Focus(r.address)
		}
	})
	r.site = look.NewSelect(nil, nil)
	for _, site := range r.sites {
		r.site.Options = append(r.site.Options, siteLabel(site))
	}
	r.site.Selected = siteLabel(choice.Site)
	baud := strconv.Itoa(cmp.Or(choice.Baud, defaultBaud))
	r.baud = look.NewSelect(including(strings.Fields("9600 19200 38400 57600 115200 230400 250000 460800 500000 921600 1000000 2000000"), baud), nil)
	r.baud.Selected, r.baud.PlaceHolder = baud, "2000000"
	r.profile = newProfileList(s, choice.Profile)
	r.remove = look.Quiet("", theme.DeleteIcon(), func() { remove(r) })
	r.address.OnChanged = func(string) { r.showAddress() }
	r.address.SetText(choice.Address)
	r.content = columns(r.device, r.address, r.site, r.baud, r.profile, r.remove)
	return r
}

// columns lines up a row's controls, or their captions.
func columns(device, address, site, baud, profile, remove fyne.CanvasObject) fyne.CanvasObject {
	right := container.NewHBox(look.Width(136, site), look.Width(108, baud), look.Width(150, profile), look.Width(36, remove))
	return look.Across(look.Width(240, device), address, right)
}

func newProfileList(s *session.Session, current string) *look.Select {
	current = cmp.Or(current, noProfile)
	list := look.NewSelect(append(including(append([]string{noProfile}, storage.ProfileNames(s.Library.Dir())...), current), profileFile), nil)
	list.Selected = current
	list.OnChanged = func(choice string) {
		if choice != profileFile {
			current = choice
			return
		}
		list.Display(current)
		s.PickFile("Choose a profile", []string{".toml"}, func(path string) {
			list.Options = including(list.Options, path)
			list.SetSelected(path)
		})
	}
	return list
}

func including(options []string, one string) []string {
	if slices.Contains(options, one) {
		return options
	}
	return append(slices.Clone(options), one)
}

func (r *row) offer(found []acquisition.Port) {
	r.ports, r.device.Options = slices.Concat(found, typedKinds, acquisition.Scenarios()), nil
	for _, port := range r.ports {
		r.device.Options = append(r.device.Options, port.Name)
	}
	r.showAddress()
}

// showAddress keeps the list of devices and the baud rate in step with the address.
func (r *row) showAddress() {
	address, name := strings.TrimSpace(r.address.Text), ""
	kind, _, _ := strings.Cut(address, ":")
	if i := slices.IndexFunc(r.ports, func(p acquisition.Port) bool { return p.Address == address || p.Address == kind+":" }); i >= 0 {
		name = r.ports[i].Name
	}
	r.device.Display(name)
	look.SetEnabled(r.baud, kind == "serial" || kind == "xsens")
}

func (r *row) choice() session.Device {
	choice := session.Device{Address: strings.TrimSpace(r.address.Text), Site: r.sites[r.site.SelectedIndex()]}
	if !r.baud.Disabled() {
		choice.Baud, _ = strconv.Atoi(r.baud.Selected) // every option is a number
	}
	if r.profile.Selected != noProfile {
		choice.Profile = r.profile.Selected
	}
	return choice
}
