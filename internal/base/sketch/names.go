package sketch

import (
	"slices"
	"strings"

	"crutchlab"
)

// mostRemembered bounds the answers kept, which noise would otherwise add to for ever.
const mostRemembered = 2048

// names answers what a word means. Reading a name is slow, and each line asks about the same ones.
type names struct {
	profile  crutchlab.Profile
	channels map[string]crutchlab.Channel
	units    map[string]bool
}

func newNames(profile crutchlab.Profile) names {
	return names{profile, map[string]crutchlab.Channel{}, map[string]bool{}}
}

func (n *names) channel(cell string) crutchlab.Channel {
	const longestName = 100
	if len(cell) > longestName {
		return crutchlab.Channel{}
	}
	c, seen := n.channels[cell]
	if !seen {
		if len(n.channels) >= mostRemembered {
			clear(n.channels)
		}
		c = n.profile.Channels([]string{cell})[0]
		n.channels[cell] = c
	}
	return c
}

func (n *names) known(cell string) bool { return n.channel(cell).Known() }

// measured lists a channel of each dimension.
var measured = []string{
	crutchlab.Force, "acc_x", "gyr_x", "mag_x", crutchlab.Time, crutchlab.InclPitch, "temperature", "pressure",
}

func (n *names) isUnit(word string) bool {
	const longestUnit = 16
	if len(word) > longestUnit {
		return false
	}
	is, seen := n.units[word]
	if !seen {
		if len(n.units) >= mostRemembered {
			clear(n.units)
		}
		is = word == "%" || slices.ContainsFunc(measured, func(quantity string) bool {
			c := inUnit(quantity, word)
			return slices.Contains(c.Units(), c.Unit)
		})
		n.units[word] = is
	}
	return is
}

func inUnit(quantity, unit string) crutchlab.Channel {
	return crutchlab.ParseChannel(quantity + " [" + unit + "]")
}

func measures(unit, quantity string) bool {
	c := inUnit(quantity, unit)
	return c.Unit != "" && c.Physical()
}

// hasLabelOrUnit reports whether a cell holds a number with a word that belongs to it.
func (n *names) hasLabelOrUnit(cell string) bool {
	tokens := n.tokens(cell)
	for i, t := range tokens[:len(tokens)-1] {
		next := tokens[i+1]
		labelled := (t.kind == wordToken || t.kind == quotedToken) &&
			(next.kind == assignToken || next.kind == numberToken)
		if labelled || t.kind == numberToken && next.kind == wordToken && n.isUnit(next.text) {
			return true
		}
	}
	return false
}

// splitHeader splits names at bars or spaces, if that makes them a header and not a sentence.
func (n *names) splitHeader(line string) []string {
	cells := strings.Split(strings.Trim(line, "| "), "|")
	if len(cells) == 1 {
		cells = nil
		for word := range strings.FieldsSeq(line) {
			if last := len(cells) - 1; last >= 0 && (word[0] == '[' || word[0] == '(') {
				cells[last] += " " + word
			} else {
				cells = append(cells, word)
			}
		}
	}
	if !n.isHeader(cells) {
		return []string{line}
	}
	return cells
}

// isHeader reports whether two of the cells name a channel, and at least half.
func (n *names) isHeader(cells []string) bool {
	known := 0
	for _, cell := range cells[:min(len(cells), MaxColumns)] {
		if n.known(cell) {
			known++
		}
	}
	return known >= 2 && 2*known >= len(cells)
}

// byUnit renames the cells whose label means nothing but whose unit leaves no doubt, as in
// "Reading [lbs]" and "Rotation X [rad/s]". Where two could be meant, neither is.
func (n *names) byUnit(cells []string) []string {
	cells = slices.Clone(cells)
	for _, sensor := range []string{crutchlab.Acc, crutchlab.Gyr, crutchlab.Mag} {
		n.claim(cells, crutchlab.Axes(sensor))
	}
	n.claim(cells, []string{crutchlab.Force})
	n.claim(cells, []string{crutchlab.Time})
	for i, cell := range cells {
		meant := customary[strings.ToLower(cell)]
		taken := func(other string) bool { return n.channel(other).Quantity() == n.channel(meant).Quantity() }
		if meant != "" && !n.known(cell) && !slices.ContainsFunc(cells, taken) {
			cells[i] = meant
		}
	}
	return cells
}

// customary are labels that mean one thing in a sketch, though not in every table. The examples
// for load cells print a number whose unit is anyone's guess.
var customary = map[string]string{
	"ts": crutchlab.Time, "uptime": crutchlab.Time,
	"weight": "force [counts]", "reading": "force [counts]", "hx711 reading": "force [counts]",
	"load_cell output val": "force [counts]",
}

func (n *names) claim(cells, quantities []string) {
	var found []int
	for i, cell := range cells {
		c := n.channel(cell)
		if slices.Contains(quantities, c.Quantity()) {
			return
		}
		if !c.Known() && measures(c.Unit, quantities[0]) {
			found = append(found, i)
		}
	}
	if len(found) != len(quantities) {
		return
	}
	for k, i := range found {
		if axis := axisOf(n.channel(cells[i]).Name); len(found) > 1 && axis != "" && axis != axisOf(quantities[k]) {
			return
		}
	}
	for k, i := range found {
		cells[i] = field{label: quantities[k], unit: n.channel(cells[i]).Unit}.name()
	}
}

// meaningful reports whether a header names a channel other than a clock or a counter.
func (n *names) meaningful(header []string) bool {
	return slices.ContainsFunc(header, func(cell string) bool {
		c := n.channel(cell)
		return c.Known() && !isClock(c)
	})
}

func isClock(c crutchlab.Channel) bool {
	return c.Quantity() == crutchlab.Time || c.Quantity() == crutchlab.Seq
}

// Signature writes a header as [crutchlab.Profile.Matches] holds it.
func Signature(header []string) string {
	var text strings.Builder
	for _, cell := range header {
		text.WriteString(strings.Join(strings.Fields(cell), " ") + ",")
	}
	return text.String()
}
