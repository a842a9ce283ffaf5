package files

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/infer"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/timebase"
)

const mostMembers = 64

// sensorFile is one file of a recording that has a file to each sensor.
type sensorFile struct {
	*reader.File
	name   string
	stream crutchlab.Stream // its sensors
}

// join lays the files of one recording side by side, each sample at its own time.
func join(ctx context.Context, members []member, profile crutchlab.Profile) (*reader.File, error) {
	if err := checkOneTrial(members); err != nil {
		return nil, err
	}
	if len(members) > mostMembers {
		return nil, fmt.Errorf("it holds %d files, too many for one recording; import it as a folder of trials",
			len(members))
	}
	var parts []sensorFile
	var others []string
	var mounting crutchlab.Mounting
	for _, m := range members {
		name := filepath.Base(m.name)
		if strings.EqualFold(name, "Metadata.csv") {
			mounting = sensorLoggerMounting(m)
			continue
		}
		part, err := readSensorFile(ctx, m, profile)
		if err != nil && (ctx.Err() != nil || reader.SensorIn(name) != "" || reader.SiteIn(name) != "") {
			return nil, cmp.Or(ctx.Err(), memberError(name, err))
		}
		if len(part.stream.Channels) == 0 {
			others = append(others, name)
		} else {
			parts = append(parts, part)
		}
	}
	f, err := sideBySide(withGravityFirst(parts), profile)
	if err != nil {
		return nil, err
	}
	if others != nil {
		f.Warn(warning.OtherFiles.New(strings.Join(others, ", ")))
	}
	f.Mounting = mounting
	return f, nil
}

// checkOneTrial refuses the files of several trials, which MetaWear's app saves side by side.
func checkOneTrial(members []member) error {
	gyroscopes := map[string]string{} // by site
	for _, m := range members {
		name := filepath.Base(m.name)
		if reader.SensorIn(name) != crutchlab.Gyr || isSecondReading(name) {
			continue
		}
		if other, taken := gyroscopes[reader.SiteIn(name)]; taken {
			return fmt.Errorf("there are several trials with a file to each sensor, such as %s and %s; "+
				"put each trial's files in a folder of their own, or left and right in the names of a pair",
				other, name)
		}
		gyroscopes[reader.SiteIn(name)] = name
	}
	return nil
}

// memberError names the file within a source. The line is in its text, so that it is not taken for the source's.
func memberError(name string, err error) error {
	var content *fault.Error
	if !errors.As(err, &content) {
		return fmt.Errorf("%s: %w", name, err)
	}
	if content.Line > 0 {
		name = fmt.Sprintf("%s, line %d", name, content.Line)
	}
	return fault.At(0, name+": "+content.Cause, content.Remedy, content.Answers...)
}

// readSensorFile leaves the profile's renaming for the joined table, but for that of the time.
func readSensorFile(ctx context.Context, m member, profile crutchlab.Profile) (sensorFile, error) {
	part := sensorFile{name: filepath.Base(m.name)}
	if isSecondReading(part.name) {
		return part, nil
	}
	profile.Rename = maps.Clone(profile.Rename)
	maps.DeleteFunc(profile.Rename, func(_, to string) bool {
		return crutchlab.ParseChannel(to).Name != crutchlab.Time
	})
	var err error
	if part.File, err = m.read(ctx, profile, nil); err != nil {
		return part, err
	}
	timebase.SettleUnit(part.File)
	if part.Doubt != nil {
		return part, part.Doubt
	}
	whole, err := timebase.Stream(part.File, profile)
	if err != nil {
		return part, err
	}
	part.stream.TimeS = whole.TimeS
	for i, c := range whole.Channels {
		isPart := strings.HasPrefix(c.Name, reader.LinearAcc+"_") || strings.HasPrefix(c.Name, reader.Gravity+"_")
		if !isPart && (!c.Known() || c.Quantity() == crutchlab.Time || c.Quantity() == crutchlab.Seq) {
			continue
		}
		if part.Unstated[part.Index(c.Name)] {
			c.Unit = ""
		}
		if c.Site() == "" && !isPart {
			c = c.At(reader.SiteIn(part.name))
		}
		part.stream.Channels = append(part.stream.Channels, c)
		part.stream.Columns = append(part.stream.Columns, whole.Columns[i])
	}
	return part, nil
}

// withGravityFirst calls an acceleration without gravity linear, when another file has the gravity.
// Sensor Logger's "Accelerometer" is one.
func withGravityFirst(parts []sensorFile) []sensorFile {
	hasGravity := func(p sensorFile) bool {
		acc := p.stream.Vector(crutchlab.Acc)
		return p.stream.Vector(reader.Gravity) != nil || acc != nil && infer.AccUnit(acc) != ""
	}
	if !slices.ContainsFunc(parts, hasGravity) {
		return parts
	}
	for _, p := range parts {
		if p.stream.Vector(crutchlab.Acc) == nil || hasGravity(p) {
			continue
		}
		for i, axis := range crutchlab.Axes(crutchlab.Acc) {
			p.stream.Channels[p.stream.Index(axis)].Name = crutchlab.Axes(reader.LinearAcc)[i]
		}
	}
	return parts
}

func sideBySide(parts []sensorFile, profile crutchlab.Profile) (*reader.File, error) {
	if len(parts) == 0 {
		return nil, errors.New("none of its files holds a sensor with times; " +
			"choose one file, to say what its columns are")
	}
	if err := checkDistinct(parts); err != nil {
		return nil, err
	}
	streams := make([]crutchlab.Stream, len(parts))
	offsets := offsetsS(parts)
	for i, p := range parts {
		streams[i] = p.stream
		for row, t := range p.stream.TimeS {
			streams[i].TimeS[row] = math.Round((t+offsets[i])*1e6) / 1e6
		}
	}
	merged := timebase.Merge(streams)
	header := []string{"time [s]"}
	for _, c := range merged.Channels {
		header = append(header, c.String())
	}
	profile.Units = maps.Clone(profile.Units)
	delete(profile.Units, crutchlab.Time)
	f, err := reader.FromColumns(header, slices.Insert(merged.Columns, 0, merged.TimeS), profile)
	if err != nil {
		return nil, err
	}
	for i, p := range slices.Backward(parts) {
		maps.Copy(f.Facts, p.Facts)
		f.Warnings = slices.Concat(p.Warnings, f.Warnings)
		if offsets[i] == 0 {
			f.Started = p.Started
		}
	}
	return f, nil
}

// checkDistinct refuses files that hold the same sensor: they are several recordings.
// Phones give a temperature or a pressure in several files, of which the first is kept.
func checkDistinct(parts []sensorFile) error {
	holders := map[string]string{}
	for _, p := range parts {
		for i, c := range p.stream.Channels {
			other, taken := holders[c.Name]
			sensor, _, _ := strings.Cut(c.Quantity(), "_")
			if taken && slices.Contains([]string{crutchlab.Force, crutchlab.Acc, crutchlab.Gyr}, sensor) {
				return fmt.Errorf("%s and %s both hold %s, so they are not one recording; "+
					"choose one, import them as a folder of trials, or put left and right in their names",
					other, p.name, c.Name)
			}
			if taken {
				p.stream.Channels[i].Name = p.name + " " + c.Quantity()
			} else {
				holders[c.Name] = p.name
			}
		}
	}
	return nil
}

// offsetsS returns when each file begins after the first: by their dates if all have one, since each may
// count its elapsed time from zero, and otherwise by their own clocks.
func offsetsS(parts []sensorFile) []float64 {
	dated := !slices.ContainsFunc(parts, func(p sensorFile) bool { return p.Started.IsZero() })
	offsets := make([]float64, len(parts))
	for i, p := range parts {
		if dated {
			offsets[i] = p.Started.Sub(parts[0].Started).Seconds()
		} else {
			offsets[i], _ = timebase.FirstS(p.File)
		}
	}
	first := slices.Min(offsets)
	for i := range offsets {
		offsets[i] -= first
	}
	return offsets
}

// sensorLoggerMounting reads Sensor Logger's metadata. On an iPhone the acceleration has the opposite
// sign, unless the app was told to standardise it.
func sensorLoggerMounting(m member) crutchlab.Mounting {
	content, _, err := m.open()
	if err != nil {
		return ""
	}
	defer func() { _ = content.Close() }() // it was only read
	records, _ := csv.NewReader(io.LimitReader(content, 1<<16)).ReadAll()
	says := func(key, value string) bool {
		i := slices.Index(records[0], key)
		return i >= 0 && strings.EqualFold(records[1][i], value)
	}
	if len(records) >= 2 && says("platform", "ios") && !says("standardisation", "true") {
		return "+x,+y,+z,acc-reversed"
	}
	return ""
}

// Joined reports whether the names of some files, or of those in one folder, tell that each holds only one
// of a recording's sensors, as "Accelerometer.csv" and "Gyroscope.csv" do.
func Joined(paths ...string) bool {
	if len(paths) == 1 {
		paths, _ = filesIn(paths[0]) // a file alone gives none
	}
	counts := map[string]int{}
	for _, path := range paths {
		if name := filepath.Base(path); !isSecondReading(name) {
			counts[reader.SensorIn(name)]++
		}
	}
	return counts[crutchlab.Gyr] > 0 && counts[crutchlab.Acc] >= counts[crutchlab.Gyr]
}

// isSecondReading is true of the file of a sensor that has a better one beside it.
func isSecondReading(name string) bool {
	name = strings.ToLower(name)
	return strings.Contains(name, "uncalibrated") || strings.Contains(name, "highg")
}
