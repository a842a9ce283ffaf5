package report

import (
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/pdfdoc"
)

// letterhead puts the clinic's logo and name at the top of an empty sheet, if it has either.
func (p *page) letterhead(clinic crutchlab.Clinic) {
	const height, widestLogo = 30, 130
	if clinic.Name == "" && len(clinic.Logo) == 0 {
		return
	}
	top, x := margin-12, margin
	if width := p.doc.Picture(pdfdoc.Box{X: x, Y: top, W: widestLogo, H: height}, clinic.Logo); width > 0 {
		x += width + 10
	}
	style := pdfdoc.Style{Size: 11, Bold: true, Color: muted}
	p.doc.Text(x, top+height/2+4, style, p.lines(style, margin+p.width-x, clinic.Name, 1)[0])
	p.y = top + height + 10
}

// identity says whom a sheet is about.
func (p *page) identity(patient crutchlab.Patient) {
	p.facts(3,
		fact{"Patient", words.Dotted(patient.Name, patient.Code, words.Labelled("record ", patient.Identifier))},
		fact{"Details", words.Capital(words.Join(" · ",
			words.Labelled("born ", patient.Born()), patient.Sex, given("%g cm", patient.HeightCm)))},
		fact{"Condition", words.Capital(string(patient.Condition))},
	)
}

// lead prints the sentence that a reader takes away, under a caption, in a box.
func (p *page) lead(caption, sentence string) {
	const padding = 10
	style := pdfdoc.Style{Size: 12.5, Bold: true, Color: ink}
	captions := p.lines(bodyText, p.width-2*padding, caption, 2)
	lines := p.lines(style, p.width-2*padding, sentence, 4)
	captionHeight := float64(len(captions))*bodyText.Size*leading + 2
	height := captionHeight + float64(len(lines))*style.Size*leading + 1.5*padding
	top := p.take(height+6) + 4
	p.doc.Fill(pdfdoc.Box{X: margin, Y: top, W: p.width, H: height}, tint)
	p.doc.Fill(pdfdoc.Box{X: margin, Y: top, W: 2.5, H: height}, accent)
	p.column(margin+padding, top+0.8*padding, bodyText, captions)
	p.column(margin+padding, top+0.8*padding+captionHeight, style, lines)
}

// resultLine is a line under a test's name.
type resultLine struct {
	style pdfdoc.Style
	text  string
}

// result prints a test between rules: its name and aid, its result at the right, and lines about it.
func (p *page) result(title, aid, result string, lines []resultLine) {
	large := pdfdoc.Style{Size: 12, Bold: true, Color: ink}
	width := p.width - max(p.doc.TextWidth(large, result), 50) - gutter
	title = p.lines(strongText, width, title, 1)[0]
	aidX := p.doc.TextWidth(strongText, title) + 8
	if aidX+p.doc.TextWidth(quietText, aid) > width {
		lines, aid = append([]resultLine{{quietText, aid}}, lines...), ""
	}
	const titleHeight, mostLines = 17, 6
	wrapped, height := make([][]string, len(lines)), titleHeight+3.0
	for i, line := range lines {
		wrapped[i] = p.lines(line.style, p.width, line.text, mostLines)
		height += float64(len(wrapped[i])) * line.style.Size * leading
	}
	if height+headingHeight > p.room() {
		p.turn()
	}
	top := p.take(titleHeight)
	p.doc.Fill(pdfdoc.Box{X: margin, Y: top, W: p.width, H: 0.4}, rule)
	p.doc.Text(margin, top+13, strongText, title)
	p.doc.Text(margin+aidX, top+13, quietText, aid)
	p.textRight(margin+p.width, top+14, large, result)
	for i, line := range lines {
		p.column(margin, p.take(float64(len(wrapped[i]))*line.style.Size*leading), line.style, wrapped[i])
	}
	p.y += 4
}

// findingLabelWidth is the room for a finding's label, beside its text.
const findingLabelWidth = 170

func (p *page) findingLines(f clinical.Finding) []string {
	return p.lines(bodyText, p.width-findingLabelWidth, f.Text+".", 3)
}

func (p *page) findingHeight(f clinical.Finding) float64 {
	return float64(len(p.findingLines(f)))*bodyText.Size*leading + 1
}

func (p *page) finding(f clinical.Finding) {
	top := p.take(p.findingHeight(f))
	p.column(margin, top, quietText, []string{f.Label})
	p.column(margin+findingLabelWidth, top, bodyText, p.findingLines(f))
}

// heightOf is what [page.paragraph] takes for each line of a text.
func (p *page) heightOf(style pdfdoc.Style, text string) (height float64) {
	for line := range strings.Lines(text) {
		height += float64(len(p.doc.Wrap(style, p.width, line)))*style.Size*leading + 2
	}
	return height
}

// signature puts the examiner's name, and lines to sign and date, at the foot of the sheet.
func (p *page) signature(examiner string) {
	p.take(signatureHeight - 8)
	p.y += p.room()
	lineY, step := p.y-18, (p.width+2*gutter)/3
	for i, caption := range []string{"Examiner", "Signature", "Date"} {
		x := margin + float64(i)*step
		p.doc.Fill(pdfdoc.Box{X: x, Y: lineY, W: step - 2*gutter, H: 0.5}, muted)
		p.doc.Text(x, lineY+9, smallText, caption)
	}
	p.doc.Text(margin, lineY-4, bodyText, p.lines(bodyText, step-2*gutter, examiner, 1)[0])
}
