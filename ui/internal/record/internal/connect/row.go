package connect

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	loneCrutch  = "One crutch"
	anyProfile  = "Automatic"
	profileFile = "From a file…"
	defaultBaud = 115200
	baudRates   = "9600 19200 38400 57600 115200 230400 250000 460800 500000 921600 1000000 2000000"
)

var sites = slices.Concat([]string{""}, crutchlab.CrutchSites(), crutchlab.BodySites())

func siteLabel(site string) string {
	if slices.Contains(crutchlab.CrutchSites(), site) {
		site += " crutch"
	}
	return cmp.Or(figure.SiteName(site), loneCrutch)
}

// kindOf returns the zero Kind for an address that has none yet.
func kindOf(address string) acquisition.Kind {
	prefix, _, _ := strings.Cut(address, ":")
	kinds := acquisition.Kinds()
	if i := slices.IndexFunc(kinds, func(kind acquisition.Kind) bool { return kind.Prefix == prefix }); i >= 0 {
		return kinds[i]
	}
	return acquisition.Kind{}
}

// choices lists the devices that were found, then those whose address is typed, and last the simulator.
func choices(found []acquisition.Port) []acquisition.Port {
	all := slices.Clone(found)
	for _, kind := range acquisition.Kinds() {
		if kind.Prefix != simulator {
			all = append(all, acquisition.Port{Name: kind.Title + "…", Address: kind.Prefix + ":"})
		}
	}
	return append(all, acquisition.Scenarios()[0])
}

// row is the settings of one device.
type row struct {
	content                               fyne.CanvasObject
	device, scenario, site, baud, profile *look.Select
	address                               *look.Entry
	setUp, remove                         *look.Button
	baudColumn                            fyne.CanvasObject
	ports                                 []acquisition.Port
	sites                                 []string
}

func newRow(s *session.Session, choice session.Device) *row {
	r := &row{address: look.NewEntry("Choose a device, or type its address"), sites: including(sites, choice.Site)}
	r.device = look.NewSelect(nil, func(string) {
		r.address.SetText(r.ports[r.device.SelectedIndex()].Address)
		if strings.HasSuffix(r.address.Text, ":") {
			r.address.CursorColumn = len(r.address.Text)
			s.Window.Canvas().Focus(r.address)
		}
	})
	r.scenario = look.NewSelect(nil, func(string) {
		r.address.SetText(acquisition.Scenarios()[r.scenario.SelectedIndex()].Address)
	})
	for _, scenario := range acquisition.Scenarios() {
		r.scenario.Options = append(r.scenario.Options, scenarioLabel(scenario.Address))
	}
	r.site = look.NewSelect(nil, nil)
	for _, site := range r.sites {
		r.site.Options = append(r.site.Options, siteLabel(site))
	}
	r.site.Selected = siteLabel(choice.Site)
	baud := strconv.Itoa(cmp.Or(choice.Baud, defaultBaud))
	r.baud = look.NewSelect(including(strings.Fields(baudRates), baud), nil)
	r.baud.Selected, r.baud.PlaceHolder = baud, "2000000"
	r.profile = newProfileList(s, choice.Profile)
	r.setUp, r.remove = look.NewButton("Set up…", nil, nil), look.Quiet("", theme.DeleteIcon(), nil)
	r.address.OnChanged = func(string) { r.showAddress() }
	r.address.SetText(choice.Address)
	r.content, r.baudColumn = columns(
		r.device, container.NewStack(r.address, r.scenario), r.site, r.profile, r.baud, r.setUp, r.remove)
	return r
}

func scenarioLabel(address string) string {
	_, scenario, _ := strings.Cut(address, ":")
	return "Acts out: " + strings.ReplaceAll(cmp.Or(scenario, "one crutch"), "-", " ")
}

// columns lines up a row's controls, or their captions. The column of the baud rate can be hidden.
func columns(
	device, address, site, profile, baud, setUp, remove fyne.CanvasObject,
) (all, baudColumn fyne.CanvasObject) {
	baudColumn = look.Width(108, baud)
	right := container.NewHBox(
		look.Width(136, site), look.Width(150, profile), baudColumn, look.Width(84, setUp), look.Width(36, remove))
	return look.Across(look.Width(280, device), address, right), baudColumn
}

func newProfileList(s *session.Session, current string) *look.Select {
	current = cmp.Or(current, anyProfile)
	names := including(append([]string{anyProfile}, files.ProfileNames(s.Library.Dir())...), current)
	list := look.NewSelect(append(names, profileFile), nil)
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
	r.ports, r.device.Options = choices(found), nil
	for _, port := range r.ports {
		r.device.Options = append(r.device.Options, port.Name)
	}
	r.showAddress()
}

// showAddress keeps the other controls in step with the address.
func (r *row) showAddress() {
	address, name := strings.TrimSpace(r.address.Text), ""
	kind := kindOf(address)
	for _, port := range slices.Backward(r.ports) {
		if port.Address == address || kind.Prefix != "" && strings.TrimSuffix(port.Address, ":") == kind.Prefix {
			name = port.Name
		}
	}
	r.device.Display(name)
	simulated := slices.ContainsFunc(acquisition.Scenarios(), func(p acquisition.Port) bool {
		return p.Address == address
	})
	if simulated {
		r.scenario.Display(scenarioLabel(address))
	}
	look.SetVisible(r.scenario, simulated)
	look.SetVisible(r.address, !simulated)
	look.SetEnabled(r.baud, kind.Baud)
	look.SetEnabled(r.setUp, !simulated)
}

func (r *row) choice() session.Device {
	choice := session.Device{Address: strings.TrimSpace(r.address.Text), Site: r.sites[r.site.SelectedIndex()]}
	if !r.baud.Disabled() {
		choice.Baud, _ = strconv.Atoi(r.baud.Selected) // every option is a number
	}
	if r.profile.Selected != anyProfile {
		choice.Profile = r.profile.Selected
	}
	return choice
}
