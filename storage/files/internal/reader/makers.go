package reader

import (
	"maps"
	"slices"
	"strings"

	"crutchlab"
)

// maker is what one maker's files leave unsaid, and the general rules cannot know or need not guess.
type maker struct {
	name    string
	columns []string // header cells, in lower case and without spaces or units, that together tell its files
	title   string   // the start of a line above the header that does too; may be empty

	// rename is as in a profile, with a star for each of x, y and z.
	rename map[string]string
	units  map[string]string
}

var makers = []maker{
	{
		name: "Movella DOT app", columns: []string{"sampletimefine"}, title: "devicetag",
		units: map[string]string{"time": "us", "acc": "m/s2", "gyr": "deg/s", "mag": "a.u."},
	},
	{
		name: "Physics Toolbox", columns: []string{"gfx", "gfy", "gfz"},
		rename: map[string]string{
			"gF*": "acc_* [g]", "a*": "linear_acc_* [m/s2]", "w*": "gyr_* [rad/s]", "B*": "mag_* [uT]",
		},
	},
	{
		name: "WitMotion", columns: []string{"accx", "asx"},
		rename: map[string]string{"As*": "gyr_*", "H*": "mag_*"},
		units:  map[string]string{"acc": "g", "gyr": "deg/s"},
	},
	{
		name: "OpenLog Artemis", columns: []string{"rtcdate", "rtctime", "ax"},
		units: map[string]string{"acc": "mg", "gyr": "deg/s", "mag": "uT"},
	},
	{
		name: "Qualisys force export", columns: []string{"forcez", "momentz", "copx"},
		rename: map[string]string{"Force_Z": "Fz [N]"},
	},
}

// withMaker returns a profile that also knows what the file's maker leaves unsaid. The profile's own word wins.
func withMaker(profile crutchlab.Profile, header, titles []string) crutchlab.Profile {
	i := slices.IndexFunc(makers, func(m maker) bool { return m.wrote(header, titles) })
	if i < 0 {
		return profile
	}
	rename, units := map[string]string{}, map[string]string{}
	for from, to := range makers[i].rename {
		for _, axis := range []string{"x", "y", "z"} {
			at := cellNamed(header, strings.ReplaceAll(from, "*", axis))
			if at >= 0 && !renames(profile, header[at]) {
				rename[header[at]] = strings.ReplaceAll(to, "*", axis)
			}
		}
	}
	maps.Copy(rename, profile.Rename)
	maps.Copy(units, makers[i].units)
	maps.Copy(units, profile.Units)
	profile.Rename, profile.Units = rename, units
	return profile
}

func renames(profile crutchlab.Profile, cell string) bool {
	for key := range profile.Rename {
		if strings.EqualFold(key, cell) || strings.EqualFold(key, cutUnit(cell)) {
			return true
		}
	}
	return false
}

var unspaced = strings.NewReplacer(" ", "", "_", "")

// cellNamed finds a name in a header, whatever its case, spaces and unit.
func cellNamed(header []string, name string) int {
	return slices.IndexFunc(header, func(cell string) bool {
		return strings.EqualFold(unspaced.Replace(cutUnit(cell)), unspaced.Replace(name))
	})
}

func (m maker) wrote(header, titles []string) bool {
	for _, wanted := range m.columns {
		if cellNamed(header, wanted) < 0 {
			return false
		}
	}
	return m.title == "" || slices.ContainsFunc(titles, func(title string) bool {
		return strings.HasPrefix(strings.ToLower(title), m.title)
	})
}
