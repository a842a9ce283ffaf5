package reader

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/infer"
	"crutchlab/internal/base/warning"
)

// Vectors that are kept under these names, since together they give the acceleration.
const (
	LinearAcc = "linear_acc"
	Gravity   = "gravity"
)

// vector is three or four columns whose names differ only in the axis, as makers write them:
// "Shimmer_0000_Gyro_X_CAL", "Tip/Acceleration/X", "x-axis (g)".
type vector struct {
	columns []*column // in the order of [crutchlab.Axes]
	stem    string    // the name in lower case, with a space for the axis
	sensor  string
	site    string
}

// nameVectors gives a sensor that the header does not name outright to the vector that describes it.
func (b *builder) nameVectors() {
	candidates := map[crutchlab.Channel][]vector{}
	var order []crutchlab.Channel
	for _, v := range b.vectors() {
		v.sensor, v.site = v.sensorOf(b.name), SiteIn(v.stem)
		first := crutchlab.Channel{Name: crutchlab.Axes(v.sensor)[0]}.At(v.site)
		if v.sensor == "" ||
			slices.ContainsFunc(b.columns, func(c *column) bool { return c.channel.Name == first.Name }) {
			continue
		}
		if candidates[first] == nil {
			order = append(order, first)
		}
		candidates[first] = append(candidates[first], v)
	}
	for _, first := range order {
		all := candidates[first]
		slices.SortStableFunc(all, func(x, y vector) int { return y.merit() - x.merit() })
		if len(all) == 1 || all[0].merit() > all[1].merit() {
			b.nameVector(all[0])
		} else if first.Quantity() == "acc_x" || first.Quantity() == "gyr_x" {
			b.doubt(all[0], all[1], first.Name)
		}
	}
}

// vectors finds the columns without a meaning that form vectors.
func (b *builder) vectors() []vector {
	free := map[string]*column{}
	for _, c := range b.columns {
		if !c.channel.Known() && !c.renamed && c.clock == nil && !c.isX() {
			free[strings.ToLower(c.channel.Name)] = c
		}
	}
	var found []vector
	for _, c := range b.columns {
		name := strings.ToLower(c.channel.Name)
		for at := range name {
			if name[at] != 'x' || free[name] != c {
				continue
			}
			axis := func(letter string) *column { return free[name[:at]+letter+name[at+1:]] }
			v := vector{columns: []*column{axis("w"), c, axis("y"), axis("z")}, stem: name[:at] + " " + name[at+1:]}
			if v.columns[0] == nil {
				v.columns = v.columns[1:]
			}
			if !slices.Contains(v.columns, nil) {
				found = append(found, v)
			}
		}
	}
	return found
}

// The words by which names tell of sensors.
var (
	notASensor = regexp.MustCompile(`other|bias|offset|world|global|earth|angular.?acc|delta|^d[qv]|inc\b|inc_|` +
		`std|error`)
	withoutG    = regexp.MustCompile(`lin|free|user|without`)
	secondBest  = regexp.MustCompile(`uncal|raw|[_ ]ln[_ ]`) // a Shimmer's low-noise sensor clips at 2 g
	onlyAnAxis  = regexp.MustCompile(`^[\s_.-]*(axis|element)?$`)
	sensorWords = []struct {
		sensor string
		words  *regexp.Regexp
	}{
		{Gravity, regexp.MustCompile(`gravity`)},
		{crutchlab.Acc, regexp.MustCompile(`acc(el|l|[^a-z]|$)|beschleunigung|aceleraci`)},
		{crutchlab.Gyr, regexp.MustCompile(`gyr|giro|angular.?(vel|rate|speed)|rotation.?rate|rate.?of.?turn|omega|` +
			`^w_? $`)},
		{crutchlab.Mag, regexp.MustCompile(`mag(net|n?[^a-z]|n?$)`)},
	}
	siteWords = regexp.MustCompile(`(?:^|[^a-z])(?:(left|right)[ _.-]?(thigh|shank|foot)?|(pelvis))(?:[^a-z]|$)`)
)

// SensorIn returns the one sensor that a column's or a file's name tells of, or "".
func SensorIn(name string) string {
	found := ""
	for _, s := range sensorWords {
		if !s.words.MatchString(strings.ToLower(name)) {
			continue
		}
		if found == "" {
			found = s.sensor
		} else if found != Gravity {
			return ""
		}
	}
	return found
}

// SiteIn returns the site that a column's or a file's name tells of, or "".
func SiteIn(name string) string {
	parts := siteWords.FindStringSubmatch(strings.ToLower(name))
	if parts == nil {
		return ""
	}
	return strings.TrimSuffix(parts[1]+parts[3]+"_"+parts[2], "_")
}

// sensorOf says what a vector measures: by its name, or for bare axes by the file's name or the unit.
func (v vector) sensorOf(file string) string {
	name, unit := v.stem, v.columns[0].channel.Unit
	bare := onlyAnAxis.MatchString(name)
	switch {
	case notASensor.MatchString(name):
		return ""
	case len(v.columns) == 4 && v.isAttitude():
		return crutchlab.Quat
	case len(v.columns) == 4:
		return ""
	case bare:
		name = strings.ToLower(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	sensor := SensorIn(name)
	for _, s := range []string{crutchlab.Gyr, crutchlab.Acc, crutchlab.Mag} {
		if c := sensorChannel(s, unit); sensor == "" && bare && unit != "" && c.Physical() {
			sensor = s
		}
	}
	switch {
	case sensor == crutchlab.Acc && withoutG.MatchString(name) && !v.hasGravity():
		return LinearAcc
	case sensor != Gravity && unit != "" && !isUnitOf(sensorChannel(sensor, unit)):
		return ""
	}
	return sensor
}

func sensorChannel(sensor, unit string) crutchlab.Channel {
	return crutchlab.ParseChannel(crutchlab.Channel{Name: sensor + "_x", Unit: unit}.String())
}

func (v vector) hasGravity() bool {
	return infer.AccUnit([][]float64{v.columns[0].values, v.columns[1].values, v.columns[2].values}) != ""
}

// isAttitude is true of four columns whose first whole row has a length of one.
func (v vector) isAttitude() bool {
	for row := range v.columns[0].values {
		squares := 0.0
		for _, c := range v.columns {
			squares += c.values[row] * c.values[row]
		}
		if squares > 0 {
			return math.Abs(squares-1) < 0.02
		}
	}
	return false
}

// merit ranks the vectors that could be one sensor.
func (v vector) merit() int {
	merit := 0
	if v.sensor == crutchlab.Acc && v.hasGravity() {
		merit += 2
	}
	if !secondBest.MatchString(v.stem) {
		merit++
	}
	return merit
}

func (b *builder) nameVector(v vector) {
	for i, name := range crutchlab.Axes(v.sensor) {
		c := v.columns[i]
		named := crutchlab.Channel{Name: name, Unit: c.channel.Unit}.At(v.site)
		if !named.Known() && v.site != "" {
			return
		}
		c.channel, c.unstated = b.resolve(named.String())
	}
}

// doubt reports two vectors with an equal claim. A file with no other sensor is of no use until that is settled.
func (b *builder) doubt(one, other vector, channel string) {
	first, second := one.columns[0].header, other.columns[0].header
	if slices.ContainsFunc(b.columns, func(c *column) bool { return c.channel.Quantity() == crutchlab.Force }) {
		b.file.Warn(warning.UnusedColumns.New(first, second, channel))
	} else if b.file.Doubt == nil {
		b.file.Doubt = fault.At(0, fmt.Sprintf("the columns %q and %q could both be %s", first, second, channel),
			"say which is on the crutch, in the import dialog or by rename in a profile")
	}
}

var (
	timeWords = regexp.MustCompile(`(?i)time|epoch|elapsed|stamp|clock`)
	ownClock  = regexp.MustCompile(`(?i)^x ?[\[(]s[\])]$|time series ?[\[(]s[\])]$`) // Delsys has one to each channel
)

// nameClocks finds the time of a file whose header has no usual name for it: the first column that
// speaks of time and rises.
func (b *builder) nameClocks() {
	for _, c := range b.columns {
		if ownClock.MatchString(c.original) && !c.renamed {
			c.channel = seconds
			for row := len(c.values) - 1; row > 0 && (c.values[row] == 0 || !isNumber(c.values[row])); row-- {
				c.values[row] = math.NaN() // a slower channel is filled up with zeros
			}
		}
	}
	timed := slices.ContainsFunc(b.columns, func(c *column) bool {
		return c.channel.Quantity() == crutchlab.Time || c.clock != nil
	})
	if timed || b.profile.RateHz > 0 || b.file.Facts[crutchlab.FactRate] != "" {
		return
	}
	for _, c := range b.columns {
		named, unstated := b.resolve(crutchlab.Channel{Name: crutchlab.Time, Unit: c.channel.Unit}.String())
		if timeWords.MatchString(c.channel.Name) && !c.renamed && named.Physical() && rises(c.values) {
			c.channel, c.unstated = named, unstated
			return
		}
	}
}

// rises is true of a column that mostly goes up, and hardly ever down.
func rises(values []float64) bool {
	up, down := 0, 0
	for row := 1; row < len(values); row++ {
		if values[row] > values[row-1] {
			up++
		} else if values[row] < values[row-1] {
			down++
		}
	}
	return 4*up >= len(values) && 50*down <= up
}
