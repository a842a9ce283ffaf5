package app

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/filename"
	"crutchlab/processing/calibration"
	"crutchlab/processing/validation"
	"crutchlab/storage/files"
)

// NewCalibration is a fit and what its operator says of it.
type NewCalibration struct {
	Fit                      *calibration.Fit
	Tip, Operator, Equipment string // an empty Tip is the one that the readings name

	// Readings that name no tip would never find their calibration, so they get a profile that holds it.
	Profile   crutchlab.Profile // what they were read with; the new profile starts from it
	FromFiles bool              // they came from files rather than from a connected tip
	Replace   bool              // another profile of that name may be replaced
}

// Record returns the calibration as it would be filed now.
func (n NewCalibration) Record() crutchlab.CalibrationRecord {
	record := n.Fit.Signed(n.Tip, n.Operator, time.Now())
	record.Equipment = strings.TrimSpace(n.Equipment)
	return record
}

// ProfileTakenError says that saving a calibration would replace a profile that is not its tip's.
type ProfileTakenError struct{ Name string }

func (e ProfileTakenError) Error() string {
	return fmt.Sprintf("there is already a profile %q, and it is not this tip's", e.Name)
}

// SavedCalibration is a calibration in its tip's history.
type SavedCalibration struct {
	Record  crutchlab.CalibrationRecord
	Profile crutchlab.Profile // for readings that name no tip; otherwise zero
}

// SaveCalibration files a fit, so that it applies from now on. Stored trials do not change.
func (a *App) SaveCalibration(n NewCalibration) (SavedCalibration, error) {
	saved := SavedCalibration{Record: n.Record()}
	var err error
	if saved.Profile, err = a.ProfileFor(n); err != nil {
		return saved, err
	}
	if saved.Record, err = a.Library.AddCalibration(saved.Record); err != nil {
		return saved, err
	}
	if saved.Profile.Name != "" {
		if saved.Profile, err = a.saveWithCalibration(saved.Profile); err != nil {
			return saved, fmt.Errorf("the calibration is saved, but not its profile: %w", err)
		}
	}
	return saved, a.renewProfiles(saved.Record.Tip)
}

// ProfileFor returns the profile that saving a calibration would write, or the zero one if it needs
// none. It changes nothing. The error may be a [ProfileTakenError].
func (a *App) ProfileFor(n NewCalibration) (crutchlab.Profile, error) {
	tip := strings.TrimSuffix(n.Record().Tip, " ("+n.Fit.Site+")")
	if n.Fit.Record.Tip != "" || tip == "" {
		return crutchlab.Profile{}, nil
	}
	profile := n.Profile
	profile.Name, profile.Tip = strings.ReplaceAll(filename.Safe(tip), " ", "-"), tip
	profile.Description = tip + ", with its calibration"
	profile.Matches = "" // another tip may run the same sketch, and must not get this one's calibration
	builtIn := func(name string) bool { return strings.EqualFold(name, profile.Name) }
	if n.FromFiles || slices.ContainsFunc(files.ProfileNames(""), builtIn) {
		profile.Name += "-calibration"
	}
	taken, err := files.LoadProfile(a.Library.Dir(), profile.Name)
	if errors.Is(err, fs.ErrNotExist) || n.Replace {
		return profile, nil
	}
	history, historyErr := a.historyWithSides(tip)
	switch {
	case historyErr != nil:
		return profile, historyErr
	case err != nil || !belongsTo(taken, tip, history): // one that cannot be read is still somebody's work
		return profile, ProfileTakenError{profile.Name}
	case n.Profile.Name != "" && n.Profile.Name != taken.Name:
		return profile, nil
	}
	taken.Tip = tip
	return taken, nil
}

// historyWithSides adds the calibrations of a tip's left and right crutch to its own.
func (a *App) historyWithSides(tip string) ([]crutchlab.CalibrationRecord, error) {
	var all []crutchlab.CalibrationRecord
	for _, site := range append(crutchlab.CrutchSites(), "") {
		history, err := a.Library.Calibrations(crutchlab.TipAt(tip, site))
		if err != nil {
			return nil, err
		}
		all = append(all, history...)
	}
	return all, nil
}

// DeviceOf returns the name of the link for a tip that is one of two on it, and else the tip's own.
func DeviceOf(tip string) string {
	return strings.TrimSuffix(strings.TrimSuffix(tip, " (left)"), " (right)")
}

// belongsTo reports whether a profile names a tip, or names none and holds one of its calibrations.
func belongsTo(p crutchlab.Profile, tip string, history []crutchlab.CalibrationRecord) bool {
	return p.Tip == tip || p.Tip == "" && !reflect.DeepEqual(withoutHistory(p.Calibration, history), p.Calibration)
}

// withoutHistory drops the parts of a calibration that came from a tip's history.
func withoutHistory(c crutchlab.Calibration, history []crutchlab.CalibrationRecord) crutchlab.Calibration {
	for _, record := range history {
		r := record.Result
		c.Force, c.Tilt = unless(c.Force, r.Force), unless(c.Tilt, r.Tilt)
		c.InclPitch, c.InclRoll = unless(c.InclPitch, r.InclPitch), unless(c.InclRoll, r.InclRoll)
		c.Acc, c.Gyr, c.Mag = unless(c.Acc, r.Acc), unless(c.Gyr, r.Gyr), unless(c.Mag, r.Mag)
	}
	for _, side := range []**crutchlab.Calibration{&c.Left, &c.Right} {
		if *side != nil {
			rest := withoutHistory(**side, history)
			*side = unless(&rest, &crutchlab.Calibration{})
		}
	}
	return c
}

func unless[Part any](part, same *Part) *Part {
	if reflect.DeepEqual(part, same) {
		return nil
	}
	return part
}

// saveWithCalibration stores a profile with the calibration that is in force for its tip.
func (a *App) saveWithCalibration(p crutchlab.Profile) (crutchlab.Profile, error) {
	history, err := a.historyWithSides(p.Tip)
	if err != nil {
		return p, err
	}
	inForce, err := a.Library.CalibrationInForce(p.Tip)
	if err != nil {
		return p, err
	}
	general := withoutHistory(p.Calibration, history)
	if inForce.Force != nil {
		general.ForceZeroN = 0 // it was measured with another curve
	}
	p.Calibration = inForce.Over(general)
	return p, files.SaveProfile(a.Library.Dir(), p)
}

// renewProfiles keeps the profiles of a tip in step with its history.
func (a *App) renewProfiles(tip string) error {
	if device := DeviceOf(tip); device != tip {
		if err := a.renewProfiles(device); err != nil {
			return err
		}
	}
	history, err := a.historyWithSides(tip)
	if err != nil {
		return err
	}
	builtIn := files.ProfileNames("")
	for _, name := range files.ProfileNames(a.Library.Dir()) {
		p, unreadable := files.LoadProfile(a.Library.Dir(), name)
		if unreadable != nil || slices.Contains(builtIn, name) || !belongsTo(p, tip, history) {
			continue
		}
		p.Name, p.Tip = name, tip
		if _, err := a.saveWithCalibration(p); err != nil {
			return fmt.Errorf("the profile %s still holds an earlier calibration: %w", name, err)
		}
	}
	return nil
}

// WithdrawCalibration takes a calibration out of use, so that the one before it applies again. It stays
// in the history. With withdrawn false it goes back into use. Stored trials do not change.
func (a *App) WithdrawCalibration(id int64, withdrawn bool) (crutchlab.CalibrationRecord, error) {
	var at time.Time
	if withdrawn {
		at = time.Now().Round(0)
	}
	record, err := a.Library.SetCalibrationWithdrawn(id, at)
	if err != nil {
		return record, err
	}
	return record, a.renewProfiles(record.Tip)
}

// ImportCalibrations files the calibrations of an exported file, and returns them.
func (a *App) ImportCalibrations(path string) ([]crutchlab.CalibrationRecord, error) {
	records, err := a.Library.ImportCalibrations(path)
	renewed := map[string]bool{}
	for _, record := range records {
		if !renewed[record.Tip] {
			renewed[record.Tip] = true
			err = errors.Join(err, a.renewProfiles(record.Tip))
		}
	}
	return records, err
}

// TiltCalibration offers the IMU's tilt that a validation of a walk found, for saving.
func TiltCalibration(walk crutchlab.Recording, v *validation.Result) (NewCalibration, error) {
	if v.Shaft == nil {
		return NewCalibration{}, errors.New("the tilt is unknown without two markers on the shaft; name them")
	}
	crutch, _ := walk.Site(v.Site)
	facts := crutchlab.Facts{}
	maps.Copy(facts, walk.Facts)
	maps.Copy(facts, crutch.Facts)
	fit, err := calibration.FromTilt(v.Shaft.Whole, facts)
	for _, s := range walk.Streams {
		fit.Site = cmp.Or(calibration.SharedSite(s.Channels, v.Site), fit.Site)
	}
	return NewCalibration{
		Fit: fit, Profile: crutch.Profile, FromFiles: true,
		Equipment: "Motion capture: markers " + v.Shaft.Markers[0] + " and " + v.Shaft.Markers[1],
	}, err
}

// ValidationSubject says what a validation compared, and names the tip if the walk does.
func ValidationSubject(name string, walk crutchlab.Recording, v *validation.Result, against string) string {
	crutch, _ := walk.Site(v.Site)
	tip := cmp.Or(crutch.Facts[crutchlab.FactDevice], walk.Facts[crutchlab.FactDevice], crutch.Profile.Tip)
	if tip != "" {
		name = tip + " (" + name + ")"
	}
	return name + " against " + against
}
