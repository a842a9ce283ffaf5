package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/warning"
)

// finish turns the columns into a File.
func (b *builder) finish() (*File, error) {
	if b.rows == 0 && b.handed {
		b.warn()
		return b.file, nil
	}
	if b.rows == 0 && b.fault != nil {
		return nil, b.fault
	}
	if err := checkSize(b.rows, len(b.columns)); err != nil {
		return nil, err
	}
	b.warn()
	b.columns = slices.DeleteFunc(b.columns, (*column).isEmpty)
	if b.rows == 0 || len(b.columns) == 0 {
		return nil, errNoRows
	}
	for _, c := range b.columns {
		if c.words {
			b.wordsToMarks(c)
		}
		c.values = padded(c.values, b.rows)
	}
	b.nameClocks()
	b.nameVectors()
	b.findTime()
	b.checkUnits(b.givenUnits)
	return b.table(), nil
}

// isEmpty is true of a column of words, and of one with neither a name nor a number.
func (c *column) isEmpty() bool {
	return c.texts == nil && (c.words || (c.original == "" || c.isX()) && !slices.ContainsFunc(c.values, isNumber))
}

// table fills the file with the columns.
func (b *builder) table() *File {
	f := b.file
	for _, c := range b.columns {
		f.IsTime = append(f.IsTime, c.channel.Quantity() == crutchlab.Time || c.clock != nil)
	}
	b.settleNames()
	for _, c := range b.columns {
		isMag := strings.HasPrefix(c.channel.Name, crutchlab.Mag+"_")
		if b.xsens && isMag && crutchlab.ParseChannel(c.header).Unit == "" {
			c.channel.Unit = "a.u."
		}
		f.Channels = append(f.Channels, c.channel)
		f.Columns = append(f.Columns, c.values)
		f.Header = append(f.Header, c.header)
		f.Unstated = append(f.Unstated, c.unstated && c.clock == nil && (!b.xsens || !c.isTime()))
	}
	f.Restarts = b.labview
	f.Clocks = b.clocks()
	return f
}

func (b *builder) warn() {
	if b.dropped > 0 {
		b.file.Warn(warning.BadRows.New(b.dropped, b.firstAt))
	}
	if b.messages > 0 {
		b.file.Warn(warning.FileMessages.New(b.messages, b.messageAt, b.message))
	}
	if b.fault != nil {
		b.file.Warn(warning.TornEnd.New(b.fault.Line, b.fault.Cause, b.rows))
	}
	for _, c := range b.columns {
		if c.strays > 0 {
			b.file.Warn(warning.BadCells.New(c.header, c.strays, c.strayAt))
		}
	}
}

// wordsToMarks makes a mark of each word in a marker column.
func (b *builder) wordsToMarks(c *column) {
	c.values = make([]float64, b.rows)
	marks := 0.0
	for i, text := range c.texts {
		if text != "" && text != "0" && (i == 0 || text != c.texts[i-1]) {
			marks++
			c.values[i] = marks
		}
	}
}

func (c *column) isTime() bool { return c.channel.Name == crutchlab.Time }

// isX is true of the time columns that LabVIEW and Delsys put before a channel.
func (c *column) isX() bool {
	return strings.HasPrefix(strings.ToLower(c.original), "x_value") || ownClock.MatchString(c.original)
}

// findTime names the time column of a file that does not: its stamps, or LabVIEW's first column.
func (b *builder) findTime() {
	for _, c := range b.columns {
		if c.clock == nil {
			continue
		}
		c.channel.Unit = seconds.Unit
		if !slices.ContainsFunc(b.columns, (*column).isTime) && !c.channel.Known() {
			c.channel = seconds
		}
		if b.file.Started.IsZero() {
			b.file.Started, b.file.FirstStampS = c.clock.Start, c.clock.FirstS()
		}
	}
	first := b.columns[0]
	unnamed := first.original == "" && first.channel.Name == "column 1" && b.skipped == 0
	timed := b.profile.RateHz > 0 || slices.ContainsFunc(b.columns, (*column).isTime)
	if b.labview && unnamed && !timed && len(b.columns) > 1 &&
		slices.IsSorted(first.values) && first.values[0] < first.values[b.rows-1] {
		first.channel = seconds
		b.file.Warn(warning.FirstColumnTime.New())
	}
}

// settleNames leaves each channel to one column: the best claim wins, and the others keep the
// file's names. Two equal claims to a sensor are a clash.
func (b *builder) settleNames() {
	owners := map[string]*column{}
	ranked := slices.Clone(b.columns)
	slices.SortStableFunc(ranked, func(x, y *column) int { return cmp.Compare(y.claim(), x.claim()) })
	for _, c := range ranked {
		name := c.channel.Name
		owner := owners[name]
		if owner == nil {
			owners[name] = c
			continue
		}
		quantity := owner.channel.Quantity()
		if owner.strict && quantity != crutchlab.Time && owner.claim() == c.claim() && b.file.Doubt == nil {
			b.file.Doubt = fault.At(0, fmt.Sprintf("the columns %q and %q are both %s", owner.header, c.header, name),
				fmt.Sprintf("rename one, as in left.%[1]s and right.%[1]s", quantity))
		}
		c.channel.Name = c.ownName()
		for n := 2; owners[c.channel.Name] != nil || c.channel.Known(); n++ {
			c.channel.Name = numbered(c.ownName(), n)
		}
		owners[c.channel.Name] = c
	}
}

// claim ranks the columns that could be one channel: by profile, by its standard name, by another
// spelling, and last as LabVIEW's X, as stamps, or with no value at all.
func (c *column) claim() int {
	switch {
	case !slices.ContainsFunc(c.values, isNumber):
		return 0
	case c.clock != nil:
		return 1
	case c.renamed:
		return 5
	case c.isX():
		return 2
	case strings.EqualFold(cutUnit(c.original), c.channel.Name):
		return 4
	}
	return 3
}

func (c *column) ownName() string { return cutUnit(c.header) }

func cutUnit(header string) string {
	if i := strings.LastIndexAny(header, "[(［（"); i > 0 {
		return strings.TrimSpace(header[:i])
	}
	return header
}

// clocks finds the time column of each column in a file that has several which differ: an
// X_Value before each channel, or left.time and right.time with no shared time.
func (b *builder) clocks() []int {
	clocks, differ := make([]int, len(b.columns)), false
	shared := slices.IndexFunc(b.columns, (*column).isTime)
	x := shared
	for i, c := range b.columns {
		if c.isX() && shared >= 0 && b.columns[shared].isX() {
			x = i
		}
		clocks[i] = x
		if shared < 0 {
			clocks[i] = b.file.Index(crutchlab.Channel{Name: crutchlab.Time}.At(c.channel.Site()).Name)
			differ = differ || clocks[i] >= 0
		} else if c.isX() && x == i && !sameTimes(c.values, b.columns[shared].values) {
			differ = true
		}
	}
	if !differ {
		return nil
	}
	return clocks
}

func sameTimes(own, shared []float64) bool {
	return slices.EqualFunc(own, shared, func(a, b float64) bool { return a == b || !isNumber(a) })
}
