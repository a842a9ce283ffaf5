package help

import (
	"fmt"
	"io/fs"
	"net/url"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"crutchlab/ui/internal/look"
)

var pictureSize = fyne.NewSize(0, 380)

// renderer turns Markdown into widgets. Fyne's own knows no tables, and no embedded pictures.
type renderer struct {
	source   []byte
	pictures fs.FS
	follow   func(*url.URL) func()
	headings map[string]fyne.CanvasObject
}

// render returns a page, and its headings by the names that links give them.
func render(source []byte, pictures fs.FS, follow func(*url.URL) func()) (
	*fyne.Container, map[string]fyne.CanvasObject,
) {
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.Table), goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	r := &renderer{source, pictures, follow, map[string]fyne.CanvasObject{}}
	return r.blocks(markdown.Parser().Parse(text.NewReader(source)), 0), r.headings
}

func (r *renderer) blocks(parent ast.Node, gap float32) *fyne.Container {
	column := container.New(layout.NewCustomPaddedVBoxLayout(gap))
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		column.Objects = append(column.Objects, r.block(node))
	}
	return column
}

func (r *renderer) block(node ast.Node) fyne.CanvasObject {
	switch node := node.(type) {
	case *ast.Heading:
		return r.heading(node)
	case *ast.List:
		return r.list(node)
	case *ast.CodeBlock, *ast.FencedCodeBlock:
		code := widget.NewLabel(strings.TrimRight(string(node.Lines().Value(r.source)), "\n"))
		code.TextStyle.Monospace, code.SizeName, code.Wrapping = true, look.SizeSmall, fyne.TextWrapBreak
		return look.Inset(4, theme.InnerPadding(), container.NewStack(look.NewSurface(theme.ColorNameBackground), code))
	case *ast.Blockquote:
		return look.Inset(0, look.Gap, r.blocks(node, 0))
	case *tables.Table:
		return r.table(node)
	}
	if picture, ok := node.FirstChild().(*ast.Image); ok {
		return r.picture(picture)
	}
	return r.paragraph(node, widget.RichTextStyleInline)
}

func (r *renderer) heading(node *ast.Heading) fyne.CanvasObject {
	style := widget.RichTextStyleStrong
	switch node.Level {
	case 1:
		style.SizeName = theme.SizeNameHeadingText
	case 2:
		style.SizeName = theme.SizeNameSubHeadingText
	}
	heading := container.New(layout.NewCustomPaddedLayout(6, -6, 0, 0), r.paragraph(node, style))
	if id, found := node.AttributeString("id"); found {
		r.headings[fmt.Sprintf("%s", id)] = heading
	}
	return heading
}

func (r *renderer) list(node *ast.List) fyne.CanvasObject {
	column := container.New(layout.NewCustomPaddedVBoxLayout(-look.Gap))
	for item := node.FirstChild(); item != nil; item = item.NextSibling() {
		bullet := "•"
		if node.IsOrdered() {
			bullet = fmt.Sprintf("%d.", node.Start+len(column.Objects))
		}
		row := container.NewBorder(nil, nil, look.Inset(0, -4, widget.NewLabel(bullet)), nil, r.blocks(item, -look.Gap))
		column.Objects = append(column.Objects, look.Inset(0, look.Gap, row))
	}
	return column
}

func (r *renderer) picture(node *ast.Image) fyne.CanvasObject {
	data, err := fs.ReadFile(r.pictures, string(node.Destination))
	if err != nil {
		return r.paragraph(node, widget.RichTextStyleEmphasis)
	}
	picture := canvas.NewImageFromResource(fyne.NewStaticResource(string(node.Destination), data))
	picture.FillMode = canvas.ImageFillContain
	picture.SetMinSize(pictureSize)
	return look.Inset(4, 0, picture)
}

func (r *renderer) paragraph(node ast.Node, style widget.RichTextStyle) *widget.RichText {
	paragraph := widget.NewRichText(r.inline(nil, node, style)...)
	paragraph.Wrapping = fyne.TextWrapWord
	return paragraph
}

// inline adds the words under a node to a paragraph's segments.
func (r *renderer) inline(
	all []widget.RichTextSegment, parent ast.Node, style widget.RichTextStyle,
) []widget.RichTextSegment {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		inner := style
		switch node := node.(type) {
		case *ast.Text:
			all = appendText(all, r.words(node), style)
		case *ast.CodeSpan:
			inner.TextStyle = fyne.TextStyle{Monospace: true}
		case *ast.Emphasis:
			inner.TextStyle = fyne.TextStyle{Italic: node.Level == 1, Bold: node.Level > 1}
		case *ast.Link:
			if link := r.link(node); link != nil {
				all = append(all, link)
				continue
			}
		}
		all = r.inline(all, node, inner)
	}
	return all
}

func (r *renderer) words(node *ast.Text) string {
	words := node.Value(r.source)
	if !node.IsRaw() {
		words = util.UnescapePunctuations(words)
	}
	if node.SoftLineBreak() {
		return string(words) + " "
	}
	return string(words)
}

// appendText joins words to the last segment if it has their style, since each segment costs a layout.
func appendText(all []widget.RichTextSegment, words string, style widget.RichTextStyle) []widget.RichTextSegment {
	if len(all) > 0 {
		if last, ok := all[len(all)-1].(*widget.TextSegment); ok && last.Style == style {
			last.Text += words
			return all
		}
	}
	return append(all, &widget.TextSegment{Text: words, Style: style})
}

func (r *renderer) link(node *ast.Link) widget.RichTextSegment {
	target, err := url.Parse(string(node.Destination))
	if err != nil {
		return nil
	}
	tapped := r.follow(target)
	if tapped == nil {
		return nil
	}
	return look.NewLink(r.paragraph(node, widget.RichTextStyleInline).String(), tapped)
}
