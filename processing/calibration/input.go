package calibration

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/calib"
	"crutchlab/processing/internal/reading"
)

// referenceColumn holds the true values beside a raw channel.
const referenceColumn = "reference"

// Readings is all that a fit needs. They outlive a refusal, and can be corrected and fitted again.
type Readings struct {
	sensor crutchlab.Sensor
	// raw is kept with the result: the sensor's raw channels, the reference on the tip's clock, and time if known.
	raw       crutchlab.Table
	facts     crutchlab.Facts
	site      string // see [SharedSite]
	inForce   crutchlab.Calibration
	procedure string
	notes     map[string]float64
	warnings  []crutchlab.Warning
}

// Point is a known load in newtons, or a known angle in degrees, and the raw reading that it gave.
type Point struct{ Value, Raw float64 }

// ReadingsOf returns the readings that a stored calibration was fitted to, if it has [Readings.Points].
func ReadingsOf(record crutchlab.CalibrationRecord) (Readings, bool) {
	r := Readings{
		sensor: record.Sensor, raw: record.Raw, procedure: record.Procedure, notes: map[string]float64{},
		facts: crutchlab.Facts{crutchlab.FactDevice: record.Tip},
	}
	if Practised(record) {
		r.facts[crutchlab.FactSimulated] = "true"
	}
	return r, r.Points() != nil
}

// Points lists the known loads or angles in rising order. It is nil when the reference was measured.
func (r Readings) Points() []Point {
	if r.raw.Column(referenceColumn) == nil || r.sensor == crutchlab.SensorMounting {
		return nil
	}
	pairs, _ := rawPairs(r.raw)
	var points []Point
	for _, p := range pairs.Held() {
		points = append(points, Point{p.True, p.Raw})
	}
	return points
}

// Corrected returns the readings with other values for their [Readings.Points], in the same order.
// NaN leaves a point out. The raw samples stay as they are.
func (r Readings) Corrected(values []float64) Readings {
	points, at := r.Points(), r.raw.Index(referenceColumn)
	if len(points) == 0 {
		return r
	}
	reference := slices.Clone(r.raw.Columns[at])
	for row, old := range reference {
		if i := slices.IndexFunc(points, func(p Point) bool { return p.Value == old }); i >= 0 && i < len(values) {
			reference[row] = values[i]
		}
	}
	r.raw.Columns = slices.Clone(r.raw.Columns)
	r.raw.Columns[at] = reference
	return r
}

// sensorChannels lists the channels that a sensor's calibration cannot do without.
func sensorChannels(sensor crutchlab.Sensor, roll bool) []string {
	switch {
	case sensor == crutchlab.SensorForce:
		return []string{crutchlab.Force}
	case sensor == crutchlab.SensorInclinometer && roll:
		return []string{crutchlab.InclRoll}
	case sensor == crutchlab.SensorInclinometer:
		return []string{crutchlab.InclPitch}
	case sensor == crutchlab.SensorIMU:
		return crutchlab.Axes(crutchlab.Acc)
	case sensor == crutchlab.SensorMagnetometer:
		return crutchlab.Axes(crutchlab.Mag)
	}
	return nil
}

// Gather is the first half of [Calibrate]: it finds the sensor's channels and lines the reference up with them.
func Gather(sensor crutchlab.Sensor, recordings []crutchlab.Recording, opts Options) (Readings, error) {
	in := Readings{sensor: sensor, facts: crutchlab.Facts{}, notes: map[string]float64{}}
	if err := opts.Validate(); err != nil {
		return in, err
	}
	if sensor == crutchlab.SensorMounting {
		err := in.gatherUpright(recordings, opts)
		return in, err
	}
	if sensorChannels(sensor, false) == nil {
		return in, fmt.Errorf("there is no sensor %q; choose force, inclinometer, imu, magnetometer or mounting",
			sensor)
	}
	paired := sensor == crutchlab.SensorForce || sensor == crutchlab.SensorInclinometer
	switch n := len(opts.References); {
	case len(recordings) == 0:
		return in, errors.New("there is no recording to calibrate from")
	case n > 0 && !paired:
		return in, fmt.Errorf("the %s is calibrated without a reference; leave it out", sensor)
	case n > 1 && n != len(recordings):
		return in, fmt.Errorf("there are %d references for %d recordings; give one for each, in the same order", n,
			len(recordings))
	}
	var parts []crutchlab.Stream
	for i, rec := range recordings {
		part, whole, err := in.findSensor(rec, opts)
		if err != nil {
			return in, err
		}
		in.addFacts(rec.Facts, whole.Facts)
		if paired {
			opts := opts
			if len(opts.References) > 1 {
				opts.References = opts.References[i:]
			}
			if err := in.addReference(&part, withUnsited(whole, rec, opts), opts); err != nil {
				return in, err
			}
		}
		parts = append(parts, part)
	}
	var err error
	in.raw, err = stackParts(parts)
	return in, err
}

func (r *Readings) noteSite(rec crutchlab.Recording, site string) {
	for _, s := range rec.Streams {
		r.site = cmp.Or(SharedSite(s.Channels, site), r.site)
	}
}

// withUnsited adds the column of true values to one site's channels, when it stands beside several sites.
func withUnsited(site crutchlab.Stream, rec crutchlab.Recording, opts Options) crutchlab.Stream {
	name := cmp.Or(opts.ReferenceColumn, referenceColumn)
	for _, s := range rec.Streams {
		if i := reading.Named(s.Table, name); i >= 0 && reading.Named(site.Table, name) < 0 && s.Rows() == site.Rows() {
			site.Channels = append(slices.Clip(site.Channels), s.Channels[i])
			site.Columns = append(slices.Clip(site.Columns), s.Columns[i])
		}
	}
	return site
}

// addFacts lets no later recording hide that an earlier one was simulated.
func (r *Readings) addFacts(all ...crutchlab.Facts) {
	for _, facts := range all {
		simulated := r.facts.Simulated()
		maps.Copy(r.facts, facts)
		if simulated {
			r.facts[crutchlab.FactSimulated] = "true"
		}
	}
}

// findSensor returns a sensor's channels under their plain names, and the whole site they are from.
func (r *Readings) findSensor(rec crutchlab.Recording, opts Options) (part, whole crutchlab.Stream, err error) {
	sensor := r.sensor
	sites := rec.Sites()
	if opts.Site != "" {
		sites = []string{opts.Site}
	}
	choices := [][]string{sensorChannels(sensor, opts.Roll), sensorChannels(sensor, true)}
	for _, names := range choices {
		for _, site := range sites {
			whole, _ = rec.Site(site)
			if slices.ContainsFunc(names, func(name string) bool { return whole.Index(name) < 0 }) {
				continue
			}
			if sensor == crutchlab.SensorIMU && whole.Vector(crutchlab.Gyr) != nil {
				names = append(names, crutchlab.Axes(crutchlab.Gyr)...)
			}
			part.TimeS = whole.TimeS
			for _, name := range names {
				part.Channels = append(part.Channels, rawChannel(whole.Table, name))
				part.Columns = append(part.Columns, whole.Column(name))
			}
			r.noteSite(rec, site)
			return part, whole, nil
		}
	}
	if part, ok := bareSensor(rec, choices[0], opts); ok {
		return part, rec.Streams[0], nil
	}
	name := crutchlab.Channel{Name: choices[0][0]}.At(opts.Site).Name
	return part, whole, fmt.Errorf("the recording has no %s channel; "+
		"name the %s's columns in the header, or choose a profile", name, sensor)
}

// bareSensor takes unnamed columns for the sensor, when there are just as many as it has.
func bareSensor(rec crutchlab.Recording, names []string, opts Options) (crutchlab.Stream, bool) {
	if len(rec.Streams) != 1 || opts.Site != "" {
		return crutchlab.Stream{}, false
	}
	s := rec.Streams[0]
	part := crutchlab.Stream{TimeS: s.TimeS}
	for i, c := range s.Channels {
		if !c.Known() && i != reading.Named(s.Table, cmp.Or(opts.ReferenceColumn, referenceColumn)) {
			part.Channels, part.Columns = append(part.Channels, c), append(part.Columns, s.Columns[i])
		}
	}
	if len(part.Channels) != len(names) {
		return part, false
	}
	for i, name := range names {
		part.Channels[i].Name = name
	}
	return part, true
}

// stackParts joins recordings end to end, with a pause that keeps each apart from the next.
func stackParts(parts []crutchlab.Stream) (crutchlab.Table, error) {
	const pauseS = 10
	stack := crutchlab.Table{Channels: parts[0].Channels, Columns: make([][]float64, len(parts[0].Channels))}
	var times []float64
	for _, part := range parts {
		if !slices.Equal(part.Channels, stack.Channels) {
			return stack, fmt.Errorf("one recording holds %v and another %v; "+
				"use recordings with the same channels and units", stack.Channels, part.Channels)
		}
		for i, column := range part.Columns {
			stack.Columns[i] = append(stack.Columns[i], column...)
		}
		start := 0.0
		if len(times) > 0 {
			start = times[len(times)-1] + pauseS
		}
		for _, t := range part.TimeS {
			times = append(times, start+t-part.TimeS[0])
		}
	}
	if stack.Rows() == 0 {
		return stack, errors.New("the recording has no samples; record the procedure again")
	}
	if len(times) == stack.Rows() {
		stack.Channels = append(slices.Clone(stack.Channels), crutchlab.Channel{Name: crutchlab.Time, Unit: "s"})
		stack.Columns = append(stack.Columns, times)
	}
	return stack, nil
}

// rawChannel returns a table's channel by name, or the zero Channel.
func rawChannel(t crutchlab.Table, name string) crutchlab.Channel {
	if i := t.Index(name); i >= 0 {
		return t.Channels[i]
	}
	return crutchlab.Channel{}
}

// rawPairs reads a gathered table, whose first column is the sensor.
func rawPairs(raw crutchlab.Table) (calib.Pairs, crutchlab.Channel) {
	return calib.NewPairs(raw.Column(crutchlab.Time), raw.Columns[0], raw.Column(referenceColumn)), raw.Channels[0]
}

func rawMotion(raw crutchlab.Table) calib.Motion {
	times, vectors := reading.CompleteRows(raw.Column(crutchlab.Time), raw.Vector(crutchlab.Acc),
		raw.Vector(crutchlab.Gyr))
	return calib.Motion{T: times, Acc: vectors[0], Gyr: vectors[1]}
}

func rawSweep(raw crutchlab.Table) []r3.Vec {
	_, vectors := reading.CompleteRows(nil, raw.Vector(crutchlab.Mag))
	return vectors[0]
}
