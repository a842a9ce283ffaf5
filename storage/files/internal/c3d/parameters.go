package c3d

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"crutchlab/storage/files/internal/cell"
)

// processor is the kind of computer whose numbers a file holds.
type processor byte

const (
	intel processor = 84 + iota
	dec
	mips
)

func (p processor) uint16(raw []byte) uint16 {
	if p == mips {
		return binary.BigEndian.Uint16(raw)
	}
	return binary.LittleEndian.Uint16(raw)
}

func (p processor) float(raw []byte) float64 {
	high, low := uint32(p.uint16(raw)), uint32(p.uint16(raw[2:]))
	if p == intel {
		high, low = low, high
	}
	value := float64(math.Float32frombits(high<<16 | low))
	if p == dec { // its exponent counts from two lower
		return value / 4
	}
	return value
}

// parameter is an array of characters (size −1), bytes, 16-bit integers or floats.
type parameter struct {
	size       int
	dimensions []byte
	data       []byte
}

// parameters are found by keys such as "POINT:LABELS".
type parameters struct {
	cpu processor
	all map[string]parameter
}

// readParameters follows the chain of groups and parameters as far as it is whole.
func readParameters(section []byte) parameters {
	p := parameters{cpu: processor(section[3]), all: map[string]parameter{}}
	groups, members := map[int]string{}, map[int]map[string]parameter{}
	for rest := section[4:]; len(rest) >= 2; {
		length, group := int(int8(rest[0])), int(int8(rest[1]))
		length = max(length, -length) // a negative one marks the entry as locked
		if length == 0 || len(rest) < 2+length+2 {
			break
		}
		name, link := strings.ToUpper(string(rest[2:2+length])), rest[2+length:]
		if group < 0 {
			groups[-group] = name
		} else if value, ok := readParameter(link[2:]); ok {
			if members[group] == nil {
				members[group] = map[string]parameter{}
			}
			members[group][name] = value
		}
		next := int(p.cpu.uint16(link))
		if next == 0 || next > len(link) {
			break
		}
		rest = link[next:]
	}
	for group, named := range members {
		for name, value := range named {
			p.all[groups[group]+":"+name] = value
		}
	}
	return p
}

func readParameter(raw []byte) (parameter, bool) {
	if len(raw) < 2 || len(raw) < 2+int(raw[1]) {
		return parameter{}, false
	}
	p := parameter{size: int(int8(raw[0])), dimensions: raw[2 : 2+int(raw[1])]}
	raw = raw[2+len(p.dimensions):]
	bytes := max(p.size, -p.size)
	for _, n := range p.dimensions {
		bytes = min(bytes*int(n), len(raw)+1)
	}
	if bytes > len(raw) {
		return parameter{}, false
	}
	p.data = raw[:bytes]
	return p, true
}

func (p parameters) texts(key string) []string {
	value := p.all[key]
	if value.size != -1 || len(value.data) == 0 {
		return nil
	}
	length := 1
	if len(value.dimensions) > 0 {
		length = int(value.dimensions[0])
	}
	var texts []string
	for text := range slices.Chunk(value.data, length) {
		texts = append(texts, strings.Join(strings.Fields(cell.Text(text)), " "))
	}
	return texts
}

func (p parameters) numbers(key string) []float64 {
	value := p.all[key]
	if value.size != 1 && value.size != 2 && value.size != 4 {
		return nil
	}
	var numbers []float64
	for raw := range slices.Chunk(value.data, value.size) {
		switch value.size {
		case 1:
			numbers = append(numbers, float64(raw[0]))
		case 2:
			numbers = append(numbers, float64(int16(p.cpu.uint16(raw))))
		default:
			numbers = append(numbers, p.cpu.float(raw))
		}
	}
	return numbers
}
