package reader

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/storage/files/internal/cell"
	"crutchlab/storage/internal/fault"
)

// nexusTitles open the sections of a Vicon Nexus CSV.
var nexusTitles = []string{"Trajectories", "Devices", "Model Outputs", "Joints", "Segments", "Events", "Gait Cycle Parameters"}

// motionSeparator recognises a TRC file or a Vicon Nexus CSV, and gives its separator.
func motionSeparator(head []byte) (byte, bool) {
	if bytes.HasPrefix(head, []byte("PathFileType")) {
		return '\t', true
	}
	head = bytes.TrimSpace(head)
	title := bytes.TrimSpace(head[:max(0, bytes.IndexAny(head, ",;\t\r\n"))])
	for _, separator := range []byte(",;\t") {
		if slices.Contains(nexusTitles, string(title)) && bytes.Contains(head, fmt.Appendf(nil, "Frame%cSub Frame", separator)) {
			return separator, true
		}
	}
	return 0, false
}

// motion reads the header lines and the frames of a motion capture file. A marker becomes three
// channels, NAME_x, NAME_y and NAME_z.
type motion struct {
	ctx     context.Context
	lines   *lines
	row     row // the line in hand
	err     error
	numbers cell.Numbers
}

func readMotion(ctx context.Context, source *lines) (*File, error) {
	m := &motion{ctx: ctx, lines: source, numbers: cell.EitherMark()}
	if m.advance(); strings.HasPrefix(m.cell(0), "PathFileType") {
		return m.trc()
	}
	return m.nexus()
}

// advance takes the next line, and returns the cells of the one that was in hand.
func (m *motion) advance() []string {
	cells := make([]string, m.row.used())
	for i := range cells {
		cells[i] = m.cell(i)
	}
	m.step()
	return cells
}

func (m *motion) step() {
	if m.err == nil {
		line := m.row.line
		if m.row, m.err = m.lines.next(); m.err != nil {
			m.row.line = line
		}
	}
}

func (m *motion) cell(i int) string {
	if i >= len(m.row.cells) {
		return ""
	}
	return cell.Text(m.row.cells[i])
}

func (m *motion) rate(text string, line int) (float64, error) {
	rate, err := m.numbers.Parse([]byte(text))
	if err != nil || !(rate >= 1 && rate <= 1e6) {
		return 0, &fault.LineError{line, fmt.Sprintf("the frame rate is %q", text), "export the file again, with its header"}
	}
	return rate, nil
}

func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}

func (m *motion) trc() (*File, error) {
	m.advance()
	keys, line := m.advance(), m.row.line
	values := m.advance()
	rate, err := m.rate(cellAt(values, slices.Index(keys, "DataRate")), line)
	if err != nil {
		return nil, err
	}
	var channels []crutchlab.Channel
	for i, name := range m.advance() {
		if i < 2 || name == "" {
			continue
		}
		for _, axis := range crutchlab.Axes(name) {
			channels = append(channels, crutchlab.Channel{Name: axis, Unit: cellAt(values, slices.Index(keys, "Units"))})
		}
	}
	if cell.KindOf([]byte(m.cell(0))) != cell.Number {
		m.advance() // X1 Y1 Z1 …
	}
	f, frames, err := m.frames(channels, func(string) bool { return false })
	if err != nil {
		return nil, err
	}
	// The times are often rounded to a millisecond, so the frames give them more exactly.
	times := f.Columns[0]
	for i, first := 0, times[0]; i < len(times); i++ {
		if exact := first + (frames[i]-frames[0])/rate; !(math.Abs(exact-times[i]) > 0.002) {
			times[i] = exact
		}
	}
	f.Facts.SetNumber(crutchlab.FactRate, rate)
	return f, nil
}

// nexus returns the trajectories, with the force plates and other devices beside them.
func (m *motion) nexus() (*File, error) {
	sections := map[string]*File{}
	for m.err == nil {
		if title := cellAt(m.advance(), 0); title == "Trajectories" || title == "Devices" {
			section, err := m.nexusSection()
			if err != nil && !errors.Is(err, errNoRows) {
				return nil, err
			}
			sections[title] = section
		}
	}
	switch markers, devices := sections["Trajectories"], sections["Devices"]; {
	case !errors.Is(m.err, io.EOF):
		return nil, m.err
	case markers != nil:
		markers.Devices = devices
		return markers, nil
	case devices != nil:
		return devices, nil
	}
	return nil, errors.New("it has no frames under Trajectories or Devices; export one of them from Nexus")
}

func (m *motion) nexusSection() (*File, error) {
	line := m.row.line
	rate, err := m.rate(cellAt(m.advance(), 0), line)
	if err != nil {
		return nil, err
	}
	owners, parts, units := m.advance(), m.advance(), m.advance()
	var channels []crutchlab.Channel
	owner := ""
	for i := 2; i < len(parts); i++ {
		if name := cellAt(owners, i); name != "" {
			owner = name
		}
		name := strings.TrimSpace(owner + " " + parts[i])
		if slices.Contains([]string{"X", "Y", "Z"}, parts[i]) {
			name = owner + "_" + strings.ToLower(parts[i])
		}
		channels = append(channels, crutchlab.Channel{Name: name, Unit: cellAt(units, i)})
	}
	f, frames, err := m.frames(channels, func(first string) bool { return slices.Contains(nexusTitles, first) })
	if err != nil {
		return nil, err
	}
	times, perFrame := f.Columns[0], 1.0 // the column holds the sub-frames so far
	for i, sub := range times {
		if times[i] = 0; sub > 0 {
			times[i], perFrame = sub, max(perFrame, sub+1)
		}
	}
	for i, frame := range frames {
		times[i] = ((frame-1)*perFrame + times[i]) / rate
	}
	f.Facts.SetNumber(crutchlab.FactRate, rate)
	return f, nil
}

// frames reads rows of a frame number, a second cell that goes to the time column, and the channels.
func (m *motion) frames(channels []crutchlab.Channel, ends func(first string) bool) (*File, []float64, error) {
	if len(channels) >= MaxColumns {
		return nil, nil, tooWide(m.row.line, len(channels))
	}
	f := &File{Facts: crutchlab.Facts{}}
	for i, c := range slices.Insert(channels, 0, crutchlab.Channel{Name: crutchlab.Time, Unit: "s"}) {
		f.Channels, f.Header, f.IsTime = append(f.Channels, c), append(f.Header, c.String()), append(f.IsTime, i == 0)
	}
	columns := make([][]float64, 1+len(f.Channels))
	for ; m.err == nil && !ends(m.cell(0)); m.step() {
		if m.row.open && len(m.row.cells) < len(columns) && len(columns[0]) > 0 {
			f.Warn("torn_end", "The file's end, from line %d, was left out: the row is cut short.", m.row.line)
			continue
		}
		f.jumps = append(f.jumps, jump{len(columns[0]), m.row.line})
		if err := cmp.Or(m.appendFrame(columns), checkSize(len(columns[0]), len(columns)), m.ctx.Err()); err != nil {
			return nil, nil, err
		}
	}
	if m.err != nil && !errors.Is(m.err, io.EOF) {
		return nil, nil, m.err
	}
	if len(columns[0]) == 0 || len(channels) == 0 {
		return nil, nil, errNoRows
	}
	f.Columns = columns[1:]
	return f, columns[0], nil
}

func (m *motion) appendFrame(columns [][]float64) error {
	for i := range columns {
		value, err := math.NaN(), error(nil)
		if i < len(m.row.cells) {
			value, err = m.numbers.Parse(m.row.cells[i])
		}
		if err != nil || math.IsInf(value, 0) || i == 0 && math.IsNaN(value) {
			return &fault.LineError{m.row.line, fmt.Sprintf("cell %d, %q, is not a number", i+1, m.cell(i)), "leave gaps empty, or export the file again"}
		}
		columns[i] = append(columns[i], value)
	}
	return nil
}
