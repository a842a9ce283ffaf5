// Package tdms reads LabVIEW's binary TDMS files, after NI's "TDMS File Format Internal Structure".
//
// A file is a row of segments. Each may describe objects (the file, its groups, their channels) and then
// holds chunks of their values. A segment that describes nothing repeats the layout of the one before.
package tdms

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Channel is one channel's values, scaled. Times are Unix seconds.
type Channel struct {
	Group, Name string
	Values      []float64
	IsTime      bool
	Numbers     map[string]float64 // its properties that are numbers or times
	Texts       map[string]string
	Unscaled    string // the kind of a scale that could not be applied
}

// File is the channels that hold numbers, in order.
type File struct {
	Channels []Channel
	Texts    map[string]string // the file's own properties
	Cut      bool              // its last segment is not whole
}

// Limits bound what a file may ask for.
type Limits struct{ Channels, Values int }

// Matches reports whether a file's first bytes are a TDMS file's.
func Matches(head []byte) bool { return bytes.HasPrefix(head, []byte("TDSm")) }

// The flags of a segment.
const (
	hasObjects  = 1 << 1
	newList     = 1 << 2
	hasValues   = 1 << 3
	interleaved = 1 << 5
	bigEndian   = 1 << 6
	hasDAQmx    = 1 << 7
)

const leadInBytes = 28

var errDamaged = errors.New("it is a damaged TDMS file; save it again from LabVIEW, or export it as .lvm")

// object is the file, a group or a channel.
type object struct {
	Channel
	path   string
	layout layout
	active bool // it has values in the present segment
}

type reader struct {
	limits  Limits
	objects map[string]*object
	all     []*object
	listed  []*object // in the order of their values within a chunk
	values  int
}

// Read decodes a whole file.
func Read(data []byte, limits Limits) (File, error) {
	r := reader{limits: limits, objects: map[string]*object{}}
	var file File
	for len(data) > 0 && !file.Cut {
		var err error
		if data, file.Cut, err = r.segment(data); err != nil {
			return File{}, err
		}
	}
	for _, o := range r.all {
		if o.path == "/" {
			file.Texts = o.Texts
		}
		if len(o.Values) > 0 {
			r.scale(o)
			file.Channels = append(file.Channels, o.Channel)
		}
	}
	return file, nil
}

// segment reads one segment and returns what follows. A program that was stopped leaves the last one's length open.
func (r *reader) segment(data []byte) (rest []byte, cut bool, err error) {
	if len(data) < leadInBytes || !Matches(data) {
		return nil, true, nil
	}
	flags := binary.LittleEndian.Uint32(data[4:])
	lead := cursor{data: data[12:leadInBytes], order: binary.LittleEndian}
	if flags&bigEndian != 0 {
		lead.order = binary.BigEndian
	}
	length, valuesAt, body := lead.uint64(), lead.uint64(), data[leadInBytes:]
	if length > uint64(len(body)) {
		length, cut = uint64(len(body)), true
	}
	if valuesAt > length {
		return nil, true, nil
	}
	if flags&newList != 0 {
		r.listed = nil
	}
	if flags&hasObjects != 0 {
		if err := r.describe(&cursor{data: body[:valuesAt], order: lead.order}); err != nil {
			return nil, false, err
		}
	}
	if flags&(hasValues|hasDAQmx) != 0 && valuesAt < length {
		err = r.chunks(body[valuesAt:length], lead.order, flags&interleaved != 0)
	}
	return body[length:], cut, err
}

// describe reads a segment's objects: where their values lie, and their properties.
func (r *reader) describe(c *cursor) error {
	for n := c.uint32(); n > 0 && !c.failed; n-- {
		o, err := r.object(c.text())
		if err != nil {
			return err
		}
		if !slices.Contains(r.listed, o) {
			r.listed = append(r.listed, o)
		}
		o.readLayout(c)
		for properties := c.uint32(); properties > 0 && !c.failed; properties-- {
			name, kind := c.text(), dataType(c.uint32())
			if kind == typeText {
				o.Texts[name] = c.text()
			} else if raw := c.take(kind.size()); kind.size() == 0 {
				c.failed = true
			} else if raw != nil {
				o.Numbers[name] = kind.decode(raw, c.order)
			}
		}
	}
	if c.failed {
		return errDamaged
	}
	return nil
}

// object finds or adds the object at a path such as /'group'/'channel'.
func (r *reader) object(path string) (*object, error) {
	if o := r.objects[path]; o != nil {
		return o, nil
	}
	if len(r.all) >= 2*r.limits.Channels {
		return nil, fmt.Errorf("it has over the limit of %d channels; export those that you need", r.limits.Channels)
	}
	o := &object{path: path, Channel: Channel{Numbers: map[string]float64{}, Texts: map[string]string{}}}
	group, name, _ := strings.Cut(strings.TrimSuffix(strings.TrimPrefix(path, "/'"), "'"), "'/'")
	o.Group, o.Name = strings.ReplaceAll(group, "''", "'"), strings.ReplaceAll(name, "''", "'")
	r.objects[path], r.all = o, append(r.all, o)
	return o, nil
}

// cursor reads numbers and texts in turn. Past its end it fails, and gives zeros.
type cursor struct {
	data   []byte
	order  binary.ByteOrder
	failed bool
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.data, c.failed = nil, true
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) uint32() uint32 {
	if raw := c.take(4); raw != nil {
		return c.order.Uint32(raw)
	}
	return 0
}

func (c *cursor) uint64() uint64 {
	if raw := c.take(8); raw != nil {
		return c.order.Uint64(raw)
	}
	return 0
}

func (c *cursor) text() string { return string(c.take(int(c.uint32()))) }
