package sketch

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"crutchlab"
)

// field is one number of a labelled line.
type field struct {
	label, unit, value string
	shared             bool // a stamp that each line of a sample repeats, perhaps a tick later
}

// name is the field's header cell.
func (f field) name() string {
	if f.unit == "" || strings.HasSuffix(f.label, "]") || strings.HasSuffix(f.label, ")") {
		return f.label
	}
	return f.label + " [" + f.unit + "]"
}

// teleplot matches ">name:value", with an optional stamp in ms before the value, and a unit and flags after it.
var teleplot = regexp.MustCompile(`^>?([A-Za-z][^:|]*):(?:(\d+):)?(-?[\d.]+(?:[eE][-+]?\d+)?)` +
	`(?:§([^|]*))?(?:\|[a-z,]*)?$`)

// fields returns the numbers of a line with their names, or none when no number has a label or a unit.
func (r *Reader) fields(line string) []field {
	match := teleplot.FindStringSubmatch(line)
	if match != nil && (match[2] != "" || match[4] != "" || line[0] == '>') {
		fields := []field{{label: match[1], unit: match[4], value: match[3]}}
		if match[2] != "" {
			fields = slices.Insert(fields, 0, field{label: crutchlab.Time, unit: "ms", value: match[2], shared: true})
		}
		return fields
	}
	p := parser{names: &r.names, group: r.group, tokens: r.names.tokens(line)}
	p.parse()
	fields := p.fields
	if len(fields) > MaxColumns || !slices.ContainsFunc(fields, func(f field) bool { return f.label+f.unit != "" }) {
		return nil
	}
	if len(fields) == len(r.header) && r.isPositional(fields) {
		for i := range fields {
			fields[i].label = strings.TrimSpace(r.header[i])
		}
		return fields
	}
	r.nameRuns(fields)
	shareUnits(fields)
	return fields
}

// isPositional is true of numbers that have at most a tag before them, as in "Data: 1500, 14.0 N".
func (r *Reader) isPositional(fields []field) bool {
	if tag := fields[0].label; tag != "" && (len(fields) == 1 || r.names.known(tag+" x") && len(fields) == 3) {
		return false
	}
	return !slices.ContainsFunc(fields[1:], func(f field) bool { return f.label != "" })
}

// nameRuns names the numbers that share a label: by axis when they are a vector, or else by position.
func (r *Reader) nameRuns(fields []field) {
	for from := 0; from < len(fields); {
		to := from + 1
		for to < len(fields) && fields[to].label == "" {
			to++
		}
		run, label := fields[from:to], fields[from].label
		for i := range run {
			switch {
			case label == "" || i > 0 && r.names.known(label):
				run[i].label = fmt.Sprintf("column %d", from+i+1)
			case len(run) == 3 && (r.names.known(label+" x") || !r.names.known(label)):
				run[i].label = label + " " + "xyz"[i:i+1]
			case len(run) == 4 && r.names.known(label+" w"):
				run[i].label = label + " " + "wxyz"[i:i+1]
			case len(run) > 1 && !r.names.known(label):
				run[i].label = fmt.Sprintf("%s %d", label, i+1)
			}
		}
		from = to
	}
}

// shareUnits gives all three axes the unit that is printed before the first or after the last.
func shareUnits(fields []field) {
	for i := 0; i+2 < len(fields); i++ {
		x, y, z := &fields[i], &fields[i+1], &fields[i+2]
		if axisOf(x.label) == "x" && axisOf(y.label) == "y" && axisOf(z.label) == "z" && y.unit == "" {
			unit := cmp.Or(x.unit, z.unit)
			x.unit, y.unit, z.unit = unit, unit, cmp.Or(z.unit, unit)
		}
	}
}

// axisOf returns the axis that a label ends in, or "".
func axisOf(label string) string {
	if last := strings.ToLower(label[max(len(label)-1, 0):]); strings.ContainsAny(last, "wxyz") {
		return last
	}
	return ""
}

// parser gives each number of a line the words before it and the unit after it.
type parser struct {
	names  *names
	tokens []token
	fields []field

	scopes  []string   // the keys of the objects that are open
	phrases [][]string // the words since the last number, parted at punctuation
	parted  bool       // the next word begins a phrase
	isValue bool       // the last phrase follows a colon, so its first word may be a value
	unit    string     // in brackets after the label
	group   string     // what the last axis belonged to
}

func (p *parser) parse() {
	for i := 0; p.tokens[i].kind != endToken; i++ {
		t, next := p.tokens[i], p.tokens[i+1]
		assigned := i > 0 && p.tokens[i-1].kind == assignToken
		switch {
		case t.kind == numberToken || t.kind == quotedToken && next.kind != assignToken && startsWithNumber(t.text):
			i += p.number(i)
		case t.kind == quotedToken && assigned:
			p.forget()
		case t.kind == wordToken || t.kind == quotedToken:
			p.word(t.text, assigned)
		case t.kind == unitToken:
			p.unit = t.text
		case t.kind == openToken:
			p.scopes = append(p.scopes, strings.Join(slices.Concat(p.phrases...), " "))
			p.group = ""
			p.forget()
		case t.kind == closeToken:
			p.scopes = p.scopes[:max(len(p.scopes)-1, 0)]
		default:
			p.parted = true
		}
	}
}

func (p *parser) forget() { p.phrases, p.unit, p.isValue = nil, "", false }

func (p *parser) word(text string, assigned bool) {
	const mostPhrases = 4
	if p.parted || len(p.phrases) == 0 {
		p.phrases = append(p.phrases[max(0, len(p.phrases)-mostPhrases):], nil)
		p.parted, p.isValue = false, assigned
	}
	last := len(p.phrases) - 1
	p.phrases[last] = append(p.phrases[last], text)
}

// number adds the field at a token, and returns how many more tokens its unit takes.
func (p *parser) number(at int) (taken int) {
	f := field{label: p.label(), unit: p.unit, value: p.tokens[at].text}
	if valueOf(f.value) == Word { // a quoted date, say
		p.forget()
		return 0
	}
	if next := p.tokens[at+1]; next.kind == unitToken || next.kind == wordToken && p.isUnitAt(at+1) {
		f.unit, taken = next.text, 1
	}
	p.fields = append(p.fields, f)
	p.forget()
	return taken
}

// isUnitAt tells the unit in "9.8 g" from the label in "g: 9.8" and in "a 1 g 2".
func (p *parser) isUnitAt(at int) bool {
	next := p.tokens[at+1].kind
	endsInNumber := p.tokens[len(p.tokens)-2].kind == numberToken
	isLabel := next == assignToken || next == numberToken && endsInNumber && p.tokens[0].kind != numberToken
	return !isLabel && p.names.isUnit(p.tokens[at].text)
}

// label returns the longest ending of the words before a number that names a channel, or else
// their last phrase. A bare axis belongs to the sensor that was named last.
func (p *parser) label() string {
	if len(p.phrases) == 0 {
		return ""
	}
	const mostScopes = 4
	parts := slices.Clone(p.scopes[max(0, len(p.scopes)-mostScopes):])
	for _, phrase := range p.phrases {
		parts = append(parts, strings.Join(phrase, " "))
	}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	if len(parts) == 0 {
		return ""
	}
	last := p.phrases[len(p.phrases)-1]
	if len(parts) == 1 && len(parts[0]) == 1 && axisOf(parts[0]) != "" {
		return strings.TrimSpace(p.group + " " + parts[0])
	}
	label := p.knownEnding(parts)
	switch {
	case label != "":
	case p.isValue && len(last) > 1:
		label = strings.Join(last[1:], " ")
	case len(p.scopes) > 1 || len(parts[len(parts)-1]) == 1:
		label = strings.Join(parts, " ")
	default:
		label = parts[len(parts)-1]
	}
	if axisOf(label) != "" {
		p.group = strings.TrimRight(label[:len(label)-1], " _-.")
	}
	return label
}

func (p *parser) knownEnding(parts []string) string {
	for i := range parts {
		if label := strings.Join(parts[i:], " "); p.names.known(label) {
			return label
		}
	}
	return ""
}
