package reader

import (
	"regexp"
	"slices"

	"crutchlab/storage/files/internal/cell"
)

var trcStart = regexp.MustCompile(`(?i)^"?PathFileType"?([,;]?)`)

// TRC is Motion Analysis's and OpenSim's file of markers.
var TRC = Format{read: readTRC, matches: func(head []byte) bool { return trcStart.Match(head) }}

func readTRC(in input) (*File, error) {
	separator := byte('\t')
	if stated := trcStart.FindSubmatch(in.head)[1]; len(stated) > 0 {
		separator = stated[0]
	}
	m := newMotion(in, separator)
	m.advance()
	keys, line := m.advance(), m.row.line
	values := m.advance()
	rate, err := m.rate(cellAt(values, indexFold(keys, "DataRate")), line)
	if err != nil {
		return nil, err
	}
	names := m.advance()
	names = slices.DeleteFunc(names[min(2, len(names)):], func(name string) bool { return name == "" })
	if cell.KindOf([]byte(m.cell(0))) != cell.Number {
		m.advance() // X1 Y1 Z1 …
	}
	if len(names) == 0 {
		return nil, errNoRows
	}
	columns, err := m.table(2+3*len(names), nil)
	if err != nil {
		return nil, err
	}
	f := m.file(rate, exactTimes(columns[1], columns[0], rate))
	for i, name := range names {
		f.addAxes(name, cellAt(values, indexFold(keys, "Units")), columns[2+3*i:])
	}
	return f, nil
}
