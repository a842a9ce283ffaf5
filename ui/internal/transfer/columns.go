package transfer

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/look"
)

const (
	otherColumn = "other"
	noSite      = "–"
)

var (
	quantities = slices.Concat([]string{otherColumn, crutchlab.Time, crutchlab.Seq, crutchlab.Force},
		crutchlab.Axes(crutchlab.Acc), crutchlab.Axes(crutchlab.Gyr), crutchlab.Axes(crutchlab.Mag),
		[]string{crutchlab.InclPitch, crutchlab.InclRoll, crutchlab.Mark}, crutchlab.Axes(crutchlab.Quat),
		[]string{"pressure", "temperature", crutchlab.RangeFront, crutchlab.RangeRear})
	sites = slices.Concat([]string{noSite}, crutchlab.CrutchSites(), crutchlab.BodySites())
)

// columnList shows a file's table on its side: a row to each column, with its first values and
// the channel, unit and site that it is taken for.
type columnList struct {
	content fyne.CanvasObject
	list    *widget.List
	changed func()

	file     files.File
	channels []crutchlab.Channel
	answered map[int]bool // by the user, rather than by the file or a proposal
	chosen   int          // the column that is plotted
}

func newColumnList(changed, chosen func()) *columnList {
	c := &columnList{changed: changed}
	c.list = look.NewList(func() int { return len(c.channels) },
		func() fyne.CanvasObject { return newColumnRow(c) },
		func(i widget.ListItemID, row fyne.CanvasObject) { row.(*columnRow).show(i) })
	c.list.HideSeparators = true
	c.list.OnSelected = func(i widget.ListItemID) {
		c.chosen = i
		chosen()
	}
	c.content = container.NewBorder(rowLayout(look.Caption("Column and first values; click to plot"),
		look.Caption("Channel"), look.Caption("Unit"), look.Caption("Site")), nil, nil, nil, c.list)
	return c
}

func rowLayout(column, channel, unit, site fyne.CanvasObject) *fyne.Container {
	const choicesWidth = 345
	choices := look.Width(choicesWidth, container.NewGridWithColumns(3, channel, unit, site))
	return look.Inset(0, 8, container.NewBorder(nil, nil, nil, choices, column))
}

func (c *columnList) set(file files.File, channels []crutchlab.Channel) {
	c.file, c.channels, c.answered = file, slices.Clone(channels), map[int]bool{}
	c.chosen = mostTelling(channels)
	c.list.Refresh()
	c.list.Select(c.chosen)
	c.list.ScrollToTop()
}

// mostTelling is the column whose plot shows a walk best.
func mostTelling(channels []crutchlab.Channel) int {
	for _, quantity := range []string{crutchlab.Force, "gyr_y"} {
		if i := slices.IndexFunc(channels, func(c crutchlab.Channel) bool { return c.Quantity() == quantity }); i >= 0 {
			return i
		}
	}
	return 0
}

func countKnown(channels []crutchlab.Channel) int {
	return len(slices.DeleteFunc(slices.Clone(channels), func(c crutchlab.Channel) bool { return !c.Known() }))
}

// follow takes newer rows of the same columns. The first movements mislead, and a crutch at rest proposes
// little, so a proposal gives way to one that places as many columns. Answers stay.
func (c *columnList) follow(file files.File, proposed []crutchlab.Channel) {
	c.file = file
	overrules, telling := countKnown(proposed) >= countKnown(c.channels), mostTelling(c.channels)
	for i, channel := range proposed {
		holder := slices.IndexFunc(c.channels, func(held crutchlab.Channel) bool { return held.Name == channel.Name })
		switch {
		case c.answered[i] || !channel.Known() || holder >= 0 && c.answered[holder]:
		case holder == i:
			if !isSmallerGuess(c.channels[i], channel) {
				c.channels[i] = channel
			}
		case overrules || holder < 0 && !c.channels[i].Known():
			if holder >= 0 {
				c.channels[holder] = c.foreign(holder)
			}
			c.channels[i] = channel
		}
	}
	c.list.Refresh()
	if c.chosen == telling {
		c.list.Select(mostTelling(c.channels))
	}
}

// isSmallerGuess is true of a unit that small numbers suggest. A sensor at rest has small numbers in any unit.
func isSmallerGuess(held, proposed crutchlab.Channel) bool {
	bySize := []string{"V", "rad/s", "N", "deg/s", "counts"}
	at := slices.Index(bySize, proposed.Unit)
	return at >= 0 && at < slices.Index(bySize, held.Unit)
}

// answer gives a column a channel, and takes that from any other column that had it.
func (c *columnList) answer(i int, channel crutchlab.Channel) {
	for j, other := range c.channels {
		if j != i && other.Name == channel.Name {
			c.channels[j] = c.foreign(j)
		}
	}
	c.channels[i], c.answered[i] = channel, true
	c.completeSensor(i)
	c.list.Refresh()
	c.list.Select(i)
	c.changed()
}

// completeSensor spares the answers that follow from one: the unused columns after a sensor's x axis are its
// y and z, and its axes share a unit.
func (c *columnList) completeSensor(i int) {
	answer := c.channels[i]
	sensor, _, _ := strings.Cut(answer.Quantity(), "_")
	if !answer.Known() || !slices.Contains([]string{crutchlab.Acc, crutchlab.Gyr, crutchlab.Mag}, sensor) {
		return
	}
	axes := crutchlab.Axes(sensor)
	for k, axis := range axes {
		sibling := crutchlab.Channel{Name: axis, Unit: answer.Unit}.At(answer.Site())
		j := slices.IndexFunc(c.channels, func(held crutchlab.Channel) bool { return held.Name == sibling.Name })
		if next := i + k; j < 0 && answer.Quantity() == axes[0] && c.unused(next) {
			j = next
		}
		if j >= 0 && c.channels[j] != sibling {
			c.channels[j], c.answered[j] = sibling, true
		}
	}
}

func (c *columnList) unused(i int) bool {
	return i < len(c.channels) && !c.channels[i].Known() && !c.answered[i]
}

// likelyUnit is the unit of a column that is newly named: that of its sensor's other axes, that of its
// header, or the one that its size suggests.
func (c *columnList) likelyUnit(i int, name string) string {
	for _, held := range c.channels {
		if held.Known() && held.Name != name && strings.TrimRight(held.Name, "xyz") == strings.TrimRight(name, "xyz") {
			return held.Unit
		}
	}
	header := []string{crutchlab.Channel{Name: name, Unit: crutchlab.ParseChannel(c.file.Header[i]).Unit}.String()}
	alone := crutchlab.Table{Channels: crutchlab.Profile{}.Channels(header), Columns: c.file.Columns[i : i+1]}
	return files.File{Table: alone, Header: header}.Propose()[0].Unit
}

// foreign is a column under a name that CrutchLab gives no meaning.
func (c *columnList) foreign(i int) crutchlab.Channel {
	own := crutchlab.ParseChannel(c.file.Header[i])
	if own.Known() || c.file.Channels[i].Known() {
		own.Name = "other " + own.Name
	}
	return own
}

type columnRow struct {
	widget.BaseWidget
	columns              *columnList
	at                   int
	name, values         *look.Text
	quantity, unit, site *look.Select
}

func newColumnRow(c *columnList) *columnRow {
	r := &columnRow{columns: c, name: look.NewText(""), values: look.Caption("")}
	r.name.Shrink, r.values.Shrink = true, true
	r.quantity, r.unit = look.NewSelect(quantities, r.changed), look.NewSelect(nil, r.changed)
	r.site = look.NewSelect(sites, r.changed)
	r.quantity.PlaceHolder, r.unit.PlaceHolder, r.site.PlaceHolder = noSite, noSite, noSite
	r.ExtendBaseWidget(r)
	return r
}

func (r *columnRow) CreateRenderer() fyne.WidgetRenderer {
	column := container.New(layout.NewCustomPaddedVBoxLayout(0), r.name, r.values)
	return widget.NewSimpleRenderer(rowLayout(column, r.quantity, r.unit, r.site))
}

func (r *columnRow) show(i int) {
	c := r.columns
	channel, name := c.channels[i], c.file.Header[i]
	r.at = i
	if channel != c.file.Channels[i] && !c.answered[i] {
		name += " *"
	}
	r.name.SetText(name)
	r.values.SetText(firstValues(c.file.Columns[i]))
	r.quantity.Display(otherColumn)
	if channel.Known() {
		r.quantity.Display(channel.Quantity())
	}
	r.unit.Options = channel.Units()
	r.unit.Display(channel.Unit)
	r.site.Display(cmp.Or(channel.Site(), noSite))
	look.SetEnabled(r.unit, r.unit.Options != nil)
	look.SetEnabled(r.site, channel.Known())
}

func (r *columnRow) changed(string) {
	if r.quantity.Selected == otherColumn {
		r.columns.answer(r.at, r.columns.foreign(r.at))
		return
	}
	channel := crutchlab.Channel{Name: r.quantity.Selected}.At(strings.TrimPrefix(r.site.Selected, noSite))
	stated := crutchlab.ParseChannel(crutchlab.Channel{Name: channel.Name, Unit: r.unit.Selected}.String()).Unit
	if channel.Quantity() != r.columns.channels[r.at].Quantity() {
		stated = r.columns.likelyUnit(r.at, channel.Name)
	}
	if units := channel.Units(); slices.Contains(units, stated) {
		channel.Unit = stated
	} else if units != nil {
		channel.Unit = units[0]
	}
	r.columns.answer(r.at, channel)
}

func firstValues(column []float64) string {
	var texts []string
	for _, value := range column[:min(len(column), 100)] {
		if !math.IsNaN(value) && len(texts) < 4 {
			texts = append(texts, strconv.FormatFloat(value, 'g', 7, 64))
		}
	}
	return strings.Join(texts, "   ")
}
