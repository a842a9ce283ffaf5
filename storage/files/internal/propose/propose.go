// Package propose guesses from a table's numbers what its columns are. The guesses are for a
// person to confirm; no reader applies them by itself.
package propose

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/storage/files/internal/reader"
)

// Channels returns a channel for each column: its own, one with a likelier unit, or a known one
// in place of a name that says nothing. The header tells which units were only assumed.
func Channels(table crutchlab.Table, header []string) []crutchlab.Channel {
	g := guesser{Table: crutchlab.Table{Channels: slices.Clone(table.Channels)}}
	for i, column := range table.Columns {
		g.Columns = append(g.Columns, column[:min(len(column), mostRows)])
		g.sorted = append(g.sorted, sortedFinite(g.Columns[i]))
		g.steps = append(g.steps, sortedSteps(g.Columns[i]))
		if crutchlab.ParseChannel(header[i]).Unit == "" &&
			g.Channels[i] == (crutchlab.Profile{}).Channels(header[i : i+1])[0] {
			g.Channels[i].Unit = ""
		}
	}
	// The columns of a table with named sensors are what they say they are.
	named := g.has("acc_x") || g.has("acc_y") || g.has("acc_z")
	g.claim(crutchlab.Seq, g.isCounter)
	g.claim(crutchlab.Time, g.isClock)
	if !named {
		g.claimIMU()
		g.claim(crutchlab.Mark, g.isMarker)
	}
	g.claimNamedGyroscope()
	g.claim(crutchlab.Force, g.isNamedLikeForce)
	g.claim(crutchlab.Force, g.isLoading)
	g.addUnits()
	for i, c := range g.Channels {
		if c.Name == table.Channels[i].Name && c.Unit == "" {
			g.Channels[i] = table.Channels[i]
		}
	}
	return g.Channels
}

const (
	mostRows   = 60_000
	fewestRows = 20
)

type guesser struct {
	crutchlab.Table
	sorted [][]float64 // each column's finite values
	steps  [][]float64 // and its changes from row to row, sorted too
}

func sortedFinite(values []float64) []float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	slices.Sort(values)
	return values
}

func quantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	return stat.Quantile(p, stat.Empirical, sorted, nil)
}

func (g *guesser) free(i int) bool { return !g.Channels[i].Known() && len(g.sorted[i]) >= fewestRows }

func (g *guesser) has(quantity string) bool {
	return slices.ContainsFunc(g.Channels, func(c crutchlab.Channel) bool { return c.Quantity() == quantity })
}

var countWords = regexp.MustCompile(`(?i)packet|sample|index|frame|count|number|seq|^n[or]?\.?$|^#$|^i$`)

// suits reports whether a column's name and stated unit allow it to be a quantity.
func (g *guesser) suits(i int, quantity string) bool {
	own := g.Channels[i]
	sensor, _, _ := strings.Cut(quantity, "_")
	if told := reader.SensorIn(own.Name); told != "" && told != sensor {
		return false
	}
	if own.Unit == "" {
		return quantity != crutchlab.Time || !countWords.MatchString(own.Name)
	}
	c := crutchlab.ParseChannel(crutchlab.Channel{Name: quantity, Unit: own.Unit}.String())
	return c.Unit == "" || slices.Contains(c.Units(), c.Unit)
}

// allSuit is true of three free columns that may be a sensor which the table lacks.
func (g *guesser) allSuit(first int, sensor string) bool {
	for i := first; i < first+3; i++ {
		if i < 0 || i >= len(g.Channels) || !g.free(i) || !g.suits(i, sensor+"_x") {
			return false
		}
	}
	return !g.has(sensor + "_x")
}

var axisLetter = regexp.MustCompile(`(?i)^([xyz])(?:[^a-z]|$)|([xyz])$`)

// nameAxes gives three columns the axes that their names say, or else x, y and z in order.
func (g *guesser) nameAxes(first int, sensor string) {
	axes := ""
	for _, c := range g.Channels[first : first+3] {
		if parts := axisLetter.FindStringSubmatch(c.Name); parts != nil {
			axes += strings.ToLower(parts[1] + parts[2])
		}
	}
	if !strings.Contains(axes, "x") || !strings.Contains(axes, "y") || !strings.Contains(axes, "z") {
		axes = "xyz"
	}
	for i, axis := range axes {
		g.name(first+i, sensor+"_"+string(axis))
	}
}

// claimNamedGyroscope takes three columns whose first has the name or the unit of a gyroscope.
func (g *guesser) claimNamedGyroscope() {
	for i, c := range g.Channels {
		rate := crutchlab.ParseChannel(crutchlab.Channel{Name: "gyr_x", Unit: c.Unit}.String())
		if (reader.SensorIn(c.Name) == crutchlab.Gyr || c.Unit != "" && rate.Physical()) &&
			g.allSuit(i, crutchlab.Gyr) {
			g.nameAxes(i, crutchlab.Gyr)
		}
	}
}

// name gives a column a quantity, and keeps its unit only if that suits it.
func (g *guesser) name(i int, quantity string) {
	c := crutchlab.ParseChannel(crutchlab.Channel{Name: quantity, Unit: g.Channels[i].Unit}.String())
	if !slices.Contains(c.Units(), c.Unit) {
		c.Unit = ""
	}
	g.Channels[i] = c
}

func (g *guesser) claim(quantity string, fits func(column int) bool) {
	for i := range g.Channels {
		if !g.has(quantity) && g.free(i) && g.suits(i, quantity) && fits(i) {
			g.name(i, quantity)
		}
	}
}

// claimIMU looks for three columns that measure gravity, with three beside them that swing about
// zero. Any small column passes for a horizontal axis, so the most even candidates win.
func (g *guesser) claimIMU() {
	const withoutGyroscope = 30 // the unevenness that a missing one counts as
	best, places := math.Inf(1), map[string]int{}
	for acc := range g.Channels {
		if !g.allSuit(acc, crutchlab.Acc) || g.gravityUnit(acc) == "" {
			continue
		}
		own := g.unevenness(acc)
		if own*withoutGyroscope < best {
			best, places = own*withoutGyroscope, map[string]int{crutchlab.Acc: acc}
		}
		for _, gyr := range []int{acc + 3, acc - 3} {
			if g.allSuit(gyr, crutchlab.Gyr) && g.swings(gyr) && own*g.unevenness(gyr) < best {
				best, places = own*g.unevenness(gyr), map[string]int{crutchlab.Acc: acc, crutchlab.Gyr: gyr}
			}
		}
	}
	for sensor, first := range places {
		g.nameAxes(first, sensor)
	}
}

func sortedSteps(column []float64) []float64 {
	var steps []float64
	for row := 1; row < len(column); row++ {
		steps = append(steps, column[row]-column[row-1])
	}
	return sortedFinite(steps)
}

func (g *guesser) isCounter(i int) bool {
	steps := g.steps[i]
	return quantile(steps, 0.1) == 1 && quantile(steps, 0.9) == 1
}

func (g *guesser) isClock(i int) bool {
	steps := g.steps[i]
	middle := quantile(steps, 0.5)
	return middle > 0 && quantile(steps, 0.01) >= 0 && quantile(steps, 0.9) < 3*middle
}

// norms returns the sorted lengths of the vectors in three columns.
func (g *guesser) norms(first int) []float64 {
	norms := make([]float64, len(g.Columns[first]))
	for row := range norms {
		norms[row] = math.Hypot(math.Hypot(g.Columns[first][row], g.Columns[first+1][row]), g.Columns[first+2][row])
	}
	return sortedFinite(norms)
}

// gravityUnit is the unit in which three columns measure 1 g for a third of the time, as they do
// in stance, or "".
func (g *guesser) gravityUnit(first int) string {
	norms := g.norms(first)
	for unit, gravity := range map[string]float64{"g": 1, "m/s2": crutchlab.StandardGravity, "mg": 1000} {
		if oftenNear(norms, gravity) {
			return unit
		}
	}
	// The ranges of 16-bit accelerometers, ±16 g to ±2 g, make gravity a power of two.
	for gravity := 2048.0; gravity <= 16384 && g.integers(first); gravity *= 2 {
		if oftenNear(norms, gravity) {
			return "counts"
		}
	}
	return ""
}

func oftenNear(sorted []float64, value float64) bool {
	low, _ := slices.BinarySearch(sorted, 0.9*value)
	high, _ := slices.BinarySearch(sorted, 1.1*value)
	return 3*(high-low) > len(sorted)
}

// integers is true of three columns of whole numbers.
func (g *guesser) integers(first int) bool {
	return !slices.ContainsFunc(g.sorted[first:first+3], hasFractions)
}

func hasFractions(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}

// swings is true of three columns that each take both signs.
func (g *guesser) swings(first int) bool {
	return !slices.ContainsFunc(g.sorted[first:first+3], func(sorted []float64) bool {
		return quantile(sorted, 0.01) >= 0 || quantile(sorted, 0.99) <= 0
	})
}

// unevenness is how many times noisier the noisiest of three columns is than the quietest, going
// by their smallest steps. The axes of one sensor share their noise, so theirs is near 1.
func (g *guesser) unevenness(first int) float64 {
	var noises []float64
	for i := first; i < first+3; i++ {
		steps := slices.DeleteFunc(slices.Clone(g.steps[i]), func(step float64) bool { return step <= 0 })
		noises = append(noises, quantile(steps, 0.15))
	}
	return slices.Max(noises) / slices.Min(noises)
}

// isMarker is true of small whole numbers that are mostly zero or seldom change.
func (g *guesser) isMarker(i int) bool {
	sorted, steps := g.sorted[i], g.steps[i]
	return sorted[0] == 0 && sorted[len(sorted)-1] >= 1 && sorted[len(sorted)-1] < 100 &&
		quantile(steps, 0.02) == 0 && quantile(steps, 0.98) == 0 && !hasFractions(sorted)
}

func (g *guesser) isNamedLikeForce(i int) bool {
	name := strings.ToLower(g.Channels[i].Name)
	return slices.Contains([]string{"n", "newtons", "kgf"}, strings.ToLower(g.Channels[i].Unit)) ||
		slices.ContainsFunc([]string{"force", "load", "fuerza", "kraft"}, func(word string) bool {
			return strings.Contains(name, word)
		})
}

// isLoading is true of a column that rests on a floor for much of the time, and rises from it
// again and again for more than a few samples.
func (g *guesser) isLoading(i int) bool {
	floor, top := quantile(g.sorted[i], 0.02), quantile(g.sorted[i], 0.98)
	height := top - floor
	rises, high := 0, false
	for _, value := range g.Columns[i] {
		if !high && value > floor+0.6*height {
			rises, high = rises+1, true
		} else if value < floor+0.2*height {
			high = false
		}
	}
	return floor > -height/4 && quantile(g.sorted[i], 0.2) < floor+0.1*height && rises >= 3 &&
		rises < len(g.sorted[i])/10
}

// addUnits gives the known channels that state no unit the one that their size suggests.
func (g *guesser) addUnits() {
	for i, c := range g.Channels {
		if c.Unit != "" || !c.Known() || len(g.sorted[i]) < fewestRows {
			continue
		}
		sensor := strings.TrimRight(c.Name, "xyz")
		whole := i+3 <= len(g.Channels) && strings.HasPrefix(g.Channels[i+1].Name, sensor) &&
			strings.HasPrefix(g.Channels[i+2].Name, sensor)
		switch quantity := c.Quantity(); {
		case quantity == crutchlab.Time:
			g.Channels[i].Unit = bySize(quantile(g.steps[i], 0.5), []float64{0.5, 500}, "s", "ms", "us")
		case quantity == crutchlab.Force:
			g.Channels[i].Unit = bySize(quantile(g.sorted[i], 0.98), []float64{10, 1500}, "V", "N", "counts")
		case strings.HasPrefix(quantity, crutchlab.Acc) && whole:
			g.setUnit(i, g.gravityUnit(i))
		case strings.HasPrefix(quantity, crutchlab.Gyr) && whole && g.integers(i) && g.accInCounts():
			g.setUnit(i, "counts")
		case strings.HasPrefix(quantity, crutchlab.Gyr) && whole: // a crutch swings at 1 to 5 rad/s
			g.setUnit(i, bySize(quantile(g.norms(i), 0.99), []float64{15, 2000}, "rad/s", "deg/s", "counts"))
		}
	}
}

func (g *guesser) accInCounts() bool {
	i := slices.IndexFunc(g.Channels, func(c crutchlab.Channel) bool { return c.Quantity() == "acc_x" })
	return i >= 0 && i+3 <= len(g.Channels) && cmp.Or(g.Channels[i].Unit, g.gravityUnit(i)) == "counts"
}

func (g *guesser) setUnit(first int, unit string) {
	for i := first; i < first+3; i++ {
		g.Channels[i].Unit = cmp.Or(unit, "counts")
	}
}

func bySize(size float64, bounds []float64, units ...string) string {
	i, _ := slices.BinarySearch(bounds, size)
	return units[i]
}
