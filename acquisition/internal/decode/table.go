package decode

import (
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/sketch"
)

const (
	// headerWaitS is how long rows wait for the answer to "?" when only a guess names their columns.
	headerWaitS = 0.25
	// namelessWaitS is how long they wait when nothing names them, or only labels that mean nothing.
	namelessWaitS = 1.5
	maxWaiting    = 20000
	provingRows   = 3 // in a run, which bear out a doubtful header or width
)

// table matches rows with the header. Boot messages can look like a header, so one is believed
// only when a row of its width follows; rows that come before any header wait for it.
type table struct {
	profile crutchlab.Profile
	choose  func(header []string) (crutchlab.Profile, bool) // may be nil

	layout     layout
	offered    layout
	lesser     layout // names less than the header before it, so it is probably chatter or damaged
	lesserRows []row
	waiting    []row

	labels        layout // of labelled rows
	labelsWaiting []row

	announced    []crutchlab.Channel
	askedWidth   int // of the nameless rows for which no profile was found
	rows         int // passed on since the link was opened or reset
	misfit       int // the width of the last row that did not fit
	lastArrivalS float64
}

func newTable(profile crutchlab.Profile) table {
	return table{profile: profile, layout: layoutOf(profile, nil)}
}

// setProfile names the columns again, from the headers that have come.
func (t *table) setProfile(profile crutchlab.Profile) {
	t.profile, t.choose, t.layout, t.lesser = profile, nil, t.layout.under(profile), layout{}
	for _, l := range []*layout{&t.offered, &t.labels} {
		if l.header != nil {
			*l = l.under(profile)
		}
	}
}

// chooseProfile looks for a saved profile before the first row is passed on.
func (t *table) chooseProfile(out *Output, header []string) bool {
	if t.choose == nil || t.announced != nil {
		return false
	}
	profile, found := t.choose(header)
	if !found || profile.Binary != "" || profile.Validate() != nil {
		return false
	}
	t.setProfile(profile)
	out.add(Event{Kind: Chosen, Profile: &profile})
	return true
}

func (t *table) named(cells []string) layout {
	const longestName = 100
	header := make([]string, len(cells))
	for i, cell := range cells {
		header[i] = Printable(strings.Trim(cell, ` "`), longestName)
	}
	return layoutOf(t.profile, header)
}

// offerHeader reports whether the cells name a known channel.
func (t *table) offerHeader(cells []string, mayBeCut bool) bool {
	if n := len(cells); n > 1 && strings.TrimSpace(cells[n-1]) == "" {
		cells = cells[:n-1]
	}
	if len(cells) > sketch.MaxColumns {
		return false
	}
	offer := t.named(cells)
	known := offer.hasKnown()
	offer.certain = known && (!mayBeCut || offer.channels[0].Known())
	switch {
	case known && (offer.known() < t.offered.known() || t.rows > 0 && offer.known() < t.layout.known()):
		t.lesser = offer
	case known || len(cells) > 1 && len(t.layout.channels) == 0 && !t.offered.certain:
		t.offered = offer
	}
	return known
}

// setLabels names the labelled rows that follow.
func (t *table) setLabels(out *Output, cells []string) {
	t.labels, t.labelsWaiting = t.named(cells), nil
	t.labels.certain = t.labels.hasKnown()
	t.chooseProfile(out, t.labels.header)
}

// addLabelled reports false for a row that cannot be used. Labels that name no channel may be
// the progress of a board that boots, so they have to last.
func (t *table) addLabelled(out *Output, r row) bool {
	t.lastArrivalS = r.arrivalS
	if !t.labels.certain && (t.layout.certain || t.offered.certain) {
		return true
	}
	out.Seen = append(out.Seen, Seen{t.labels.header, r.cells})
	t.labelsWaiting = append(t.labelsWaiting, r)
	lasted := r.arrivalS-t.labelsWaiting[0].arrivalS >= namelessWaitS || len(t.labelsWaiting) >= maxWaiting
	if !t.labels.certain && !lasted && t.announced == nil {
		return true
	}
	usable := true
	for _, r := range t.labelsWaiting {
		usable = t.pass(out, t.labels, r)
	}
	t.labelsWaiting = t.labelsWaiting[:0]
	return usable
}

// add reports false for a row that cannot be used.
func (t *table) add(out *Output, r row) bool {
	t.lastArrivalS = r.arrivalS
	if !t.lesser.fits(r.values) || t.offered.fits(r.values) || t.layout.fits(r.values) {
		out.Rejected += len(t.lesserRows)
		t.lesserRows = nil
		return t.take(out, r)
	}
	t.lesserRows = append(t.lesserRows, r)
	if len(t.lesserRows) == provingRows {
		t.offered = t.lesser
		for _, r := range t.lesserRows {
			if !t.take(out, r) {
				out.Rejected++
			}
		}
		t.lesser, t.lesserRows = layout{}, nil
	}
	return true
}

func (t *table) take(out *Output, r row) bool {
	if t.offered.fits(r.values) {
		if t.offered.certain || !t.layout.certain {
			t.layout = t.offered
		}
		t.offered = layout{}
		t.chooseProfile(out, t.layout.header)
	} else if t.layout.certain && t.layout.fits(r.values) {
		t.offered = layout{}
	}
	seen := Seen{Cells: r.cells[:usedCells(r.cells)]}
	if t.layout.fits(r.values) {
		seen = Seen{t.layout.header, r.cells[:len(t.layout.channels)]}
	}
	out.Seen = append(out.Seen, seen)
	if t.announced == nil && !t.layout.certain {
		t.waiting = append(t.waiting[max(0, len(t.waiting)-maxWaiting):], r)
		return true
	}
	t.flush(out)
	return t.pass(out, t.layout, r)
}

// release gives up waiting for a better header.
func (t *table) release(out *Output, nowS float64) {
	if len(t.waiting) == 0 {
		return
	}
	waitedS := nowS - t.waiting[0].arrivalS
	if len(t.layout.channels) == 0 && waitedS >= namelessWaitS {
		t.guessColumns(out)
	}
	if waitedS >= headerWaitS || len(t.waiting) >= maxWaiting/2 {
		t.flush(out)
	}
}

// guessColumns serves rows that no header came for. A sketch that prints one bare number is
// nearly always reading its load cell, in counts.
func (t *table) guessColumns(out *Output) {
	last := t.waiting[max(0, len(t.waiting)-provingRows):]
	width := usedCells(last[0].cells)
	uneven := slices.ContainsFunc(last, func(r row) bool { return usedCells(r.cells) != width })
	if len(last) < provingRows || uneven || width == t.askedWidth || t.offered.certain {
		return
	}
	t.askedWidth = width
	if !t.chooseProfile(out, make([]string, width)) && width == 1 {
		t.layout = newLayout([]crutchlab.Channel{{Name: crutchlab.Force, Unit: "counts"}}, false)
		t.layout.guessed = true
	}
}

// usedCells allows for a separator at the end of a row.
func usedCells(cells []string) int {
	if n := len(cells); n > 1 && strings.TrimSpace(cells[n-1]) == "" {
		return n - 1
	}
	return len(cells)
}

func (t *table) flush(out *Output) {
	if len(t.layout.channels) == 0 {
		return
	}
	for _, r := range t.waiting {
		if !t.pass(out, t.layout, r) && t.rows > 0 {
			out.Rejected++
		}
	}
	t.waiting = nil
}

func (t *table) pass(out *Output, l layout, r row) bool {
	if !l.fits(r.values) {
		t.misfit = len(r.values)
		return false
	}
	timed, ok := l.timed(r)
	if !ok || !l.blankWords(r.values) {
		return false
	}
	if !slices.Equal(t.announced, l.channels) {
		t.announced = l.channels
		out.add(l.announcement())
	}
	out.add(Event{Kind: Row, Row: timed})
	t.rows++
	return true
}
