package reader

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/cell"
)

var (
	lvmStart        = regexp.MustCompile(`(?i)^\s*(?:` + "```.*\\s+" + `)?"?(?:LabVIEW Measurement|X_Value)"?([\t,;]?)`)
	lvmSeparatorKey = regexp.MustCompile(`(?i)[\r\n]"?Separator"?([\t,;])`)
)

func lvmSeparator(head []byte) byte {
	if key := lvmSeparatorKey.FindSubmatch(head[:min(len(head), 4096)]); key != nil {
		return key[1][0]
	}
	if start := lvmStart.FindSubmatch(head); len(start[1]) > 0 {
		return start[1][0]
	}
	return findSeparator(head)
}

// lvm follows the headers of a LabVIEW measurement file, and hands its rows to a builder.
type lvm struct {
	*builder
	inHeader, inSpecial bool
	keys                map[string][]string // of the present header, by lower-case key
	width               int                 // cells before the comment; 0 until the columns are named

	x0, dx  float64 // for rows without an x cell; dx is 0 when unknown
	index   int     // of the row within its segment
	x       []byte
	started time.Time // the first segment's stamp
}

// LVM is LabVIEW's measurement file, with at least its column names.
var LVM = Format{read: readLVM, matches: func(head []byte) bool { return lvmStart.Match(head) }}

func readLVM(in input) (*File, error) {
	b, source := newBuilder(in), in.lines(lvmSeparator(in.head), false)
	b.source, b.labview, b.ragged, b.named, b.numbers = source, true, true, true, cell.EitherMark()
	l := lvm{builder: b, keys: map[string][]string{}}
	for {
		r, err := source.next()
		if errors.Is(err, io.EOF) {
			if l.inHeader && b.rows > 0 {
				b.file.Warn(warning.EndsEarly.New("a header", b.rows))
			}
			return b.finish()
		}
		if err == nil {
			err = l.take(r)
		}
		if err != nil {
			return nil, err
		}
	}
}

// lvmKeys are those that may begin a header.
var lvmKeys = []string{
	"labview measurement", "channels", "notes", "test_name", "test_series", "test_numbers",
	"uut_name", "uut_m/n", "uut_s/n", "samples", "date", "time",
}

func (l *lvm) take(r row) error {
	first := cell.Trim(r.cells[0])
	if !l.inSpecial && !l.inHeader && (len(first) == 0 || first[0]-'0' <= 9 || first[0] == '-') {
		return l.sample(r)
	}
	switch key := strings.ToLower(strings.Trim(cell.Text(first), "\"\ufeff")); {
	case key == "***start_special***" || key == "***end_special***":
		l.inSpecial = key == "***start_special***"
	case l.inSpecial || strings.HasPrefix(key, "```"):
	case key == "***end_of_header***":
		l.endHeader()
	case strings.HasPrefix(key, "x_value"):
		if l.inHeader {
			l.endHeader()
		}
		return l.name(r)
	case l.inHeader || slices.Contains(lvmKeys, key):
		l.takeKey(key, r)
	case !l.takeComment(r):
		return l.sample(r)
	}
	return nil
}

func (l *lvm) takeKey(key string, r row) {
	if !l.inHeader {
		l.inHeader, l.keys = true, map[string][]string{}
	}
	const mostKeys = 100
	if len(l.keys) < mostKeys {
		l.keys[key] = lvmTexts(r)
	}
	if key == "description" || key == "notes" {
		for line := range strings.Lines(l.value(key)) {
			l.takeFact(line)
		}
	}
}

func lvmTexts(r row) []string {
	texts := make([]string, r.used())
	for i := range texts {
		text := cell.Trim(r.cells[i])
		if len(text) > 1 && text[0] == '"' && bytes.HasSuffix(text, []byte(`"`)) {
			text = text[1 : len(text)-1]
		}
		texts[i] = cell.Undefuse(cell.UnescapeLVM(text))
	}
	return texts
}

// value returns a key's first value in the present header.
func (l *lvm) value(key string) string {
	for i, text := range l.keys[key] {
		if i > 0 && text != "" {
			return text
		}
	}
	return ""
}

func (l *lvm) endHeader() {
	l.inHeader = false
	stamp, err := time.ParseInLocation("2006/1/2 15:04:05", l.value("date")+" "+l.value("time"), time.Local)
	if err == nil && l.file.Started.IsZero() && stamp.Year() > 1904 {
		l.file.Started = stamp
	}
	if l.keys["channels"] == nil {
		return
	}
	numbers := crutchlab.Facts{"x0": l.value("x0"), "dx": l.value("delta_x")}
	l.x0, _ = numbers.Number("x0")
	l.dx, _ = numbers.Number("dx")
	l.index = 0
	if err == nil && l.started.IsZero() {
		l.started, l.file.Blocks = stamp, map[int]float64{}
	} else if err == nil {
		l.file.Blocks[l.rows] = stamp.Sub(l.started).Seconds()
	}
}

// name takes a row of column names, with the units of the header above it.
func (l *lvm) name(r row) error {
	names := lvmTexts(r)
	if strings.EqualFold(names[len(names)-1], "Comment") {
		names = names[:len(names)-1]
	}
	if len(names)+len(l.columns) > 2*MaxColumns || len(names) > MaxColumns {
		return tooWide(r.line, max(len(names), len(l.columns)))
	}
	// With an X before each channel, LabVIEW writes a channel's keys one cell to the right of
	// the channel's X, which is over the channel; Multisim writes them a cell further.
	units, shift := l.keys["y_unit_label"], 0
	if samples := l.keys["samples"]; len(samples) > 2 && samples[1] == "" {
		shift = 1
	}
	for i, name := range names {
		switch {
		case strings.HasPrefix(strings.ToLower(name), "x_value"):
			names[i] = withUnit("X_Value", l.value("x_unit_label"))
		case i+shift < len(units):
			names[i] = withUnit(name, units[i+shift])
		}
	}
	l.setHeader(names)
	l.width = len(names)
	return nil
}

// withUnit joins a name and its label, unless the name has a unit of its own.
func withUnit(name, label string) string {
	if label == "" || name == "" || isUnitOf(crutchlab.ParseChannel(name)) {
		return name
	}
	return strings.TrimSpace(strings.TrimSuffix(name, "("+label+")")) + " [" + label + "]"
}

func (l *lvm) sample(r row) error {
	if l.width == 0 { // no row of names
		names := make([][]byte, r.used())
		names[0] = []byte("X_Value")
		for i := 1; i < len(names); i++ {
			names[i] = []byte("column " + strconv.Itoa(i+1))
		}
		if err := l.name(row{cells: names, line: r.line}); err != nil {
			return err
		}
	}
	if len(r.cells) > l.width { // the comment
		if len(r.cells) > l.width+1 && cell.KindOf(r.cells[l.width]) == cell.Number && r.used() > l.width+1 {
			return l.add(r) // more numbers than names, which the builder refuses
		}
		r.cells, r.open = r.cells[:l.width], false
	}
	if len(r.cells[0]) == 0 && l.dx > 0 && l.profile.RateHz == 0 && (len(l.slots) < 3 || !l.slots[2].isX()) {
		l.x = strconv.AppendFloat(l.x[:0], l.x0+float64(l.index)*l.dx, 'g', 15, 64)
		r.cells[0] = l.x
	}
	l.index++
	if l.rows < enoughRows && !r.open {
		for i, c := range l.slots {
			if n := decimals(r, i); l.rows == 0 {
				c.decimals = n
			} else if n != c.decimals {
				c.decimals = 0
			}
		}
	}
	return l.add(r)
}
