package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
)

// finish turns the columns into a File.
func (b *builder) finish() (*File, error) {
	if b.rows == 0 && b.fault != nil {
		return nil, b.fault
	}
	if err := checkSize(b.rows, len(b.columns)); err != nil {
		return nil, err
	}
	f := b.file
	b.warn()
	b.columns = slices.DeleteFunc(b.columns, func(c *column) bool {
		return c.texts == nil && (c.words || (c.original == "" || c.isX()) && !slices.ContainsFunc(c.values, isNumber))
	})
	if b.rows == 0 || len(b.columns) == 0 {
		return nil, errNoRows
	}
	for _, c := range b.columns {
		if c.words {
			b.wordsToMarks(c)
		}
		c.pad(b.rows)
	}
	b.findTime()
	for _, c := range b.columns {
		f.IsTime = append(f.IsTime, c.channel.Quantity() == crutchlab.Time || c.clock != nil)
	}
	b.settleNames()
	for _, c := range b.columns {
		if b.xsens && strings.HasPrefix(c.channel.Name, crutchlab.Mag+"_") && crutchlab.ParseChannel(c.header).Unit == "" {
			c.channel.Unit = "a.u."
		}
		f.Channels, f.Columns, f.Header = append(f.Channels, c.channel), append(f.Columns, c.values), append(f.Header, c.header)
	}
	f.Restarts = b.labview
	f.Clocks = b.clocks()
	return f, nil
}

func (b *builder) warn() {
	if b.dropped > 0 {
		b.file.Warn("bad_rows", "Rows that could not be read were left out: %d, the first at line %d.", b.dropped, b.firstAt)
	}
	if b.fault != nil {
		b.file.Warn("torn_end", "The file's end, from line %d, was left out: %s. The %d rows before it were read.",
			b.fault.Line, b.fault.Cause, b.rows)
	}
	for _, c := range b.columns {
		if c.strays > 0 {
			b.file.Warn("bad_cells", "Cells of column %q that are not numbers were left empty: %d, the first at line %d.",
				c.header, c.strays, c.strayAt)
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

// isX is true of LabVIEW's own time columns.
func (c *column) isX() bool {
	return len(c.original) >= 7 && strings.EqualFold(c.original[:7], "X_Value")
}

// findTime names the time column of a file that does not: its stamps, or LabVIEW's first column.
func (b *builder) findTime() {
	seconds := crutchlab.Channel{Name: crutchlab.Time, Unit: "s"}
	for _, c := range b.columns {
		if c.clock == nil {
			continue
		}
		if c.channel.Unit = seconds.Unit; !slices.ContainsFunc(b.columns, (*column).isTime) && !c.channel.Known() {
			c.channel = seconds
		}
		if b.file.Started.IsZero() {
			b.file.Started = c.clock.Start
		}
	}
	first := b.columns[0]
	if b.labview && first.original == "" && first.channel.Name == "column 1" && b.skipped == 0 && b.profile.RateHz == 0 &&
		len(b.columns) > 1 && !slices.ContainsFunc(b.columns, (*column).isTime) &&
		slices.IsSorted(first.values) && first.values[0] < first.values[b.rows-1] {
		first.channel = seconds
		b.file.Warn("assumed_time", "The file has no header, so its first column was taken as LabVIEW's time, in seconds. A profile can say otherwise.")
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
		if owner.strict && owner.channel.Quantity() != crutchlab.Time && owner.claim() == c.claim() && b.file.Clash == nil {
			b.file.Clash = fmt.Errorf("the columns %q and %q are both %s; rename one, as in left.%[4]s and right.%[4]s",
				owner.header, c.header, name, owner.channel.Quantity())
		}
		c.channel.Name = c.ownName()
		for n := 2; owners[c.channel.Name] != nil || c.channel.Known(); n++ {
			c.channel.Name = fmt.Sprintf("%s #%d", c.ownName(), n)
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
	if i := strings.LastIndexAny(header, "[("); i > 0 {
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
