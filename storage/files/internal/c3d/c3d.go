// Package c3d reads the markers, analog channels and force plates of a C3D file, after the manual at c3d.org.
//
// A file is blocks of 512 bytes: a header, parameters in groups, and then frames. Each frame holds four
// numbers for each marker, followed by the analog samples that were taken during it.
package c3d

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// Series is one named column.
type Series struct {
	Name, Unit string
	Values     []float64
}

// File is a capture. A marker gives three series, and NaN where it was not seen.
type File struct {
	StartS               float64
	RateHz, AnalogRateHz float64
	Points, Analog       []Series
	Cut                  bool // it ends before its last frame
}

const (
	blockBytes = 512
	signature  = 0x50
)

// Matches reports whether a file's first bytes are a C3D file's.
func Matches(head []byte) bool {
	if len(head) < 2 || head[1] != signature || head[0] < 2 {
		return false
	}
	at := (int(head[0])-1)*blockBytes + 3
	return at < len(head) && processor(head[at]) >= intel && processor(head[at]) <= mips &&
		(head[3] == 0 || head[2] == 0) // a count of markers, where text has two letters
}

var errDamaged = errors.New("it is a damaged C3D file; export it again from the capture software")

// Read decodes a whole file with at most some channels. What it allocates is bounded by the file's own size.
func Read(data []byte, mostChannels int) (File, error) {
	if !Matches(data) {
		return File{}, errDamaged
	}
	p := readParameters(data[(int(data[0])-1)*blockBytes:])
	word := func(n int) int { return int(p.cpu.uint16(data[2*(n-1):])) }
	f := frames{
		cpu: p.cpu, points: word(2), analog: word(3), perFrame: max(word(10), 1), scale: p.cpu.float(data[12:]),
		unsigned: cellAt(p.texts("ANALOG:FORMAT"), 0) == "UNSIGNED",
	}
	file := File{RateHz: p.cpu.float(data[20:])}
	start := (word(9) - 1) * blockBytes
	if start < blockBytes || start > len(data) || !(file.RateHz > 0 && file.RateHz <= 1e6) || f.size() == 0 {
		return File{}, errDamaged
	}
	if 3*f.points >= mostChannels || f.analog/f.perFrame >= mostChannels {
		return File{}, fmt.Errorf("it has over the limit of %d channels; export the markers that you need",
			mostChannels)
	}
	first, declared := p.frameRange(word(4), word(5))
	f.data, f.count = data[start:], min(max(declared, 0), (len(data)-start)/f.size())
	file.StartS, file.AnalogRateHz = float64(max(first-1, 0))/file.RateHz, file.RateHz*float64(f.perFrame)
	file.Cut = f.count < declared
	file.Points, file.Analog = f.markers(p), withPlates(f.channels(p), p)
	return file, nil
}

// frameRange returns the first frame's number and the count. The header's 16 bits end at 65535.
func (p parameters) frameRange(first, last int) (int, int) {
	long := func(key string) int {
		if words := p.numbers(key); len(words) == 2 {
			return int(uint16(int(words[0]))) + int(uint16(int(words[1])))<<16
		}
		return 0
	}
	if last < math.MaxUint16 {
		return first, last - first + 1
	}
	if end := long("TRIAL:ACTUAL_END_FIELD"); end > last {
		return first, end - max(first, long("TRIAL:ACTUAL_START_FIELD")) + 1
	}
	return first, max(last-first+1, int(min(numberAt(p.numbers("POINT:LONG_FRAMES"), 0, 0), math.MaxInt32)))
}

// frames is the data section.
type frames struct {
	cpu      processor
	data     []byte
	count    int
	points   int
	analog   int     // samples in a frame, of all channels
	perFrame int     // samples in a frame, of one channel
	scale    float64 // of whole numbers; negative when the numbers are floats
	unsigned bool
}

func (f frames) wordBytes() int {
	if f.scale < 0 {
		return 4
	}
	return 2
}

func (f frames) size() int { return (4*f.points + f.analog) * f.wordBytes() }

func (f frames) number(frame, word int, unsigned bool) float64 {
	raw := f.data[frame*f.size()+word*f.wordBytes():]
	switch {
	case f.scale < 0:
		return f.cpu.float(raw)
	case unsigned:
		return float64(f.cpu.uint16(raw))
	}
	return float64(int16(f.cpu.uint16(raw)))
}

func (f frames) markers(p parameters) []Series {
	labels := append(p.texts("POINT:LABELS"), p.texts("POINT:LABELS2")...)
	unit, scale := cmp.Or(cellAt(p.texts("POINT:UNITS"), 0), "mm"), f.scale
	if scale < 0 {
		scale = 1
	}
	var all []Series
	for point := range f.points {
		var xyz [3][]float64
		for frame := range f.count {
			var at [3]float64
			for axis := range at {
				at[axis] = f.number(frame, 4*point+axis, false) * scale
			}
			unseen := f.number(frame, 4*point+3, false) < 0 || at == [3]float64{}
			for axis, value := range at {
				if unseen {
					value = math.NaN()
				}
				xyz[axis] = append(xyz[axis], value)
			}
		}
		name := cmp.Or(cellAt(labels, point), fmt.Sprint("Marker ", point+1))
		all = append(all, Series{name + "_x", unit, xyz[0]}, Series{name + "_y", unit, xyz[1]},
			Series{name + "_z", unit, xyz[2]})
	}
	return all
}

// channels returns the analog channels as (raw − offset) · scale · general scale.
func (f frames) channels(p parameters) []Series {
	labels, units := append(p.texts("ANALOG:LABELS"), p.texts("ANALOG:LABELS2")...), p.texts("ANALOG:UNITS")
	offsets, scales := p.numbers("ANALOG:OFFSET"), p.numbers("ANALOG:SCALE")
	general, count := numberAt(p.numbers("ANALOG:GEN_SCALE"), 0, 1), f.analog/f.perFrame
	all := make([]Series, count)
	for i := range all {
		offset, scale := numberAt(offsets, i, 0), numberAt(scales, i, 1)*general
		if f.unsigned && offset < 0 {
			offset += 1 << 16
		}
		all[i] = Series{Name: cmp.Or(cellAt(labels, i), fmt.Sprint("Analog ", i+1)), Unit: cellAt(units, i)}
		for frame := range f.count {
			for sample := range f.perFrame {
				raw := f.number(frame, 4*f.points+sample*count+i, f.unsigned)
				all[i].Values = append(all[i].Values, (raw-offset)*scale)
			}
		}
	}
	return all
}

// withPlates adds each force plate's vertical force. The channels that it comes from are called its inputs,
// since one named Fz may be in volts, or be one corner's share.
func withPlates(analog []Series, p parameters) []Series {
	const mostPlates = 64
	kinds, inputs := p.numbers("FORCE_PLATFORM:TYPE"), p.numbers("FORCE_PLATFORM:CHANNEL")
	plates := min(len(kinds), int(min(numberAt(p.numbers("FORCE_PLATFORM:USED"), 0, 0), mostPlates)))
	all, used := analog, map[int]bool{}
	for plate := range plates {
		weights := verticalWeights(kinds[plate], p.numbers("FORCE_PLATFORM:CAL_MATRIX"), plate)
		force := Series{Name: fmt.Sprintf("Plate %d Fz", plate+1), Unit: "N"}
		for i, weight := range weights {
			at := int(numberAt(inputs, plate*(len(inputs)/len(kinds))+i, 0)) - 1
			if at < 0 || at >= len(analog) {
				force.Values = nil
				break
			}
			used[at] = true
			if force.Values == nil {
				force.Values = make([]float64, len(analog[at].Values))
			}
			for row, value := range analog[at].Values {
				force.Values[row] += weight * value
			}
		}
		if force.Values != nil {
			all = append(all, force)
		}
	}
	for at := range used {
		all[at].Name += " input"
	}
	return all
}

// verticalWeights gives the share of each of a plate's inputs in its vertical force.
func verticalWeights(kind float64, matrices []float64, plate int) []float64 {
	const inputs, vertical = 6, 2
	switch kind {
	case 1, 2: // Fx, Fy, Fz, and a centre of pressure or moments
		return []float64{0, 0, 1, 0, 0, 0}
	case 3: // Kistler's four shear forces and four corners
		return []float64{0, 0, 0, 0, 1, 1, 1, 1}
	case 4: // six outputs and a calibration matrix, stored by columns
		if len(matrices) < (plate+1)*inputs*inputs {
			return nil
		}
		weights := make([]float64, inputs)
		for i := range weights {
			weights[i] = matrices[plate*inputs*inputs+i*inputs+vertical]
		}
		return weights
	}
	return nil
}

func cellAt(texts []string, i int) string {
	if i < len(texts) {
		return texts[i]
	}
	return ""
}

func numberAt(numbers []float64, i int, otherwise float64) float64 {
	if i < len(numbers) && !math.IsNaN(numbers[i]) {
		return numbers[i]
	}
	return otherwise
}
