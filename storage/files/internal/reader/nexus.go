package reader

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"crutchlab"
)

// Nexus is Vicon Nexus's CSV export: sections of trajectories, devices and model outputs.
var Nexus = Format{read: readNexus, matches: func(head []byte) bool {
	head = bytes.TrimSpace(head)
	title := bytes.Trim(head[:max(0, bytes.IndexAny(head, ",;\t\r\n"))], `" `)
	return isNexusTitle(string(title)) && nexusNames.Match(head)
}}

var (
	nexusNames  = regexp.MustCompile(`(?i)Frame"?([,;\t])"?Sub Frame`)
	nexusTitles = []string{
		"Trajectories", "Devices", "Model Outputs", "Joints", "Segments", "Events", "Gait Cycle Parameters",
	}
)

func isNexusTitle(text string) bool { return indexFold(nexusTitles, text) >= 0 }

// readNexus returns the trajectories, with the force plates and other devices beside them.
// Devices that differ in rate come as sections of their own.
func readNexus(in input) (*File, error) {
	m := newMotion(in, nexusNames.FindSubmatch(in.head)[1][0])
	var markers, devices []*File
	for m.err == nil {
		title := strings.ToLower(cellAt(m.advance(), 0))
		if title != "trajectories" && title != "devices" {
			continue
		}
		switch section, err := m.nexusSection(); {
		case errors.Is(err, errNoRows):
		case err != nil:
			return nil, err
		case title == "devices":
			devices = append(devices, section)
		default:
			markers = append(markers, section)
		}
	}
	if !errors.Is(m.err, io.EOF) {
		return nil, m.err
	}
	sections := slices.Concat(markers, devices)
	if len(sections) == 0 {
		return nil, errors.New("it has no frames under Trajectories or Devices; export one of them from Nexus")
	}
	sections[0].Others = sections[1:]
	return sections[0], nil
}

func (m *motion) nexusSection() (*File, error) {
	line := m.row.line
	rate, err := m.rate(cellAt(m.advance(), 0), line)
	if err != nil {
		return nil, err
	}
	owners, parts, units := m.advance(), m.advance(), m.advance()
	if len(parts) <= 2 {
		return nil, errNoRows
	}
	columns, err := m.table(len(parts), isNexusTitle)
	if err != nil {
		return nil, err
	}
	f, owner := m.file(rate, subFrameTimes(columns[0], columns[1], rate)), ""
	for i := 2; i < len(parts); i++ {
		if name := cellAt(owners, i); name != "" {
			owner = name
		}
		name := strings.TrimSpace(owner + " " + parts[i])
		if indexFold([]string{"X", "Y", "Z"}, parts[i]) >= 0 {
			name = owner + "_" + strings.ToLower(parts[i])
		}
		f.Add(crutchlab.Channel{Name: name, Unit: cellAt(units, i)}, columns[i])
	}
	return f, nil
}

// subFrameTimes gives the times of rows that count frames from 1, and sub-frames within them from 0.
func subFrameTimes(frames, subFrames []float64, rateHz float64) []float64 {
	times, perFrame := make([]float64, len(frames)), 1.0
	for i, sub := range subFrames {
		if sub > 0 {
			times[i], perFrame = sub, max(perFrame, sub+1)
		}
	}
	for i, frame := range frames {
		times[i] = ((frame-1)*perFrame + times[i]) / rateHz
	}
	return times
}
