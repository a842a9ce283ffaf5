package reader

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/num/quat"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/storage/files/internal/cell"
)

var qualisysStart = regexp.MustCompile(`(?i)` + afterTitles + `"?NO_OF_FRAMES"?([\t,;])`)

// Qualisys is Qualisys Track Manager's TSV export of markers (3D) or of rigid bodies (6D).
var Qualisys = Format{read: readQualisys, matches: func(head []byte) bool { return qualisysStart.Match(head) }}

// A body's cells are X, Y, Z, three angles, a residual, and a rotation matrix by columns.
const (
	bodyCells = 16
	matrixAt  = 7
)

func readQualisys(in input) (*File, error) {
	m := newMotion(in, qualisysStart.FindSubmatch(in.head)[1][0])
	m.skipTo("NO_OF_FRAMES")
	keys, rateLine := map[string][]string{}, 0
	for m.err == nil && cell.KindOf([]byte(m.cell(0))) == cell.Word {
		line, cells := m.row.line, m.advance()
		key := strings.ToUpper(cells[0])
		keys[key] = slices.DeleteFunc(cells[1:], func(text string) bool { return text == "" })
		if key == "FREQUENCY" {
			rateLine = line
		}
	}
	rate, err := m.rate(cellAt(keys["FREQUENCY"], 0), rateLine)
	if err != nil {
		return nil, err
	}
	names, each := keys["MARKER_NAMES"], 3
	if bodies := keys["BODY_NAMES"]; len(bodies) > 0 {
		names, each = bodies, bodyCells
	}
	if len(names) == 0 {
		return nil, errors.New("it names no markers or bodies; export 3D or 6D data with its TSV header")
	}
	m.compact = each == bodyCells // an empty cell follows each body
	before, err := m.cellsBefore(keys["FRAME"] != nil, each*len(names))
	if err != nil {
		return nil, err
	}
	columns, err := m.table(before+each*len(names), nil)
	if err != nil {
		return nil, err
	}
	f := m.file(rate, steadyTimes(0, rate, len(columns[0])))
	if before == 2 {
		f.Columns[0] = exactTimes(columns[1], columns[0], rate)
	}
	for i, name := range names {
		own := columns[before+each*i:][:each]
		emptyZeros(own)
		f.addAxes(name, "mm", own[:3])
		if each == bodyCells {
			f.addAttitude(name, quaternionsOf(own[matrixAt:]))
		}
	}
	return f, nil
}

// cellsBefore tells whether the row in hand begins with a frame's number and time. An export may leave out
// those, and the row of column names.
func (m *motion) cellsBefore(named bool, width int) (int, error) {
	cells := m.row.used()
	for i := range m.row.used() {
		if m.compact && m.cell(i) == "" {
			cells--
		}
	}
	switch {
	case named || cells == width+2:
		return 2, nil
	case cells == width || cells == 0:
		return 0, nil
	}
	return 0, fault.At(m.row.line, fmt.Sprintf("the row has %d cells where its names need %d", cells, width),
		"export it again with frames, times and the column header")
}

// emptyZeros empties the frames in which all of a marker's or a body's cells are zero: it was not seen.
func emptyZeros(columns [][]float64) {
	for row := range columns[0] {
		if !slices.ContainsFunc(columns, func(column []float64) bool { return column[row] != 0 }) {
			for _, column := range columns {
				column[row] = math.NaN()
			}
		}
	}
}

// quaternionsOf converts rotation matrices, given by columns. Each candidate below is the quaternion times four
// of one of its own parts, so the longest is the best conditioned.
func quaternionsOf(matrix [][]float64) [][]float64 {
	parts := make([][]float64, 4)
	for row := range matrix[0] {
		m := func(i, j int) float64 { return matrix[3*j+i][row] }
		x, y, z := m(2, 1)-m(1, 2), m(0, 2)-m(2, 0), m(1, 0)-m(0, 1)
		xy, xz, yz := m(0, 1)+m(1, 0), m(0, 2)+m(2, 0), m(1, 2)+m(2, 1)
		q := quat.Number{Real: 1 + m(0, 0) + m(1, 1) + m(2, 2), Imag: x, Jmag: y, Kmag: z}
		for _, other := range []quat.Number{
			{Real: x, Imag: 1 + m(0, 0) - m(1, 1) - m(2, 2), Jmag: xy, Kmag: xz},
			{Real: y, Imag: xy, Jmag: 1 - m(0, 0) + m(1, 1) - m(2, 2), Kmag: yz},
			{Real: z, Imag: xz, Jmag: yz, Kmag: 1 - m(0, 0) - m(1, 1) + m(2, 2)},
		} {
			if quat.Abs(other) > quat.Abs(q) {
				q = other
			}
		}
		q = quat.Scale(1/quat.Abs(q), q)
		for i, part := range []float64{q.Real, q.Imag, q.Jmag, q.Kmag} {
			parts[i] = append(parts[i], part)
		}
	}
	return parts
}

// addAttitude adds a rigid body's quaternion, from w to z.
func (f *File) addAttitude(name string, parts [][]float64) {
	for i, part := range []string{"_qw", "_qx", "_qy", "_qz"} {
		f.Add(crutchlab.Channel{Name: name + part}, parts[i])
	}
}
