package review

import (
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/internal/wording"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// methodChoice is the controls that apply to every tab: the method, and which of two crutches.
type methodChoice struct {
	screen       *Screen
	content      fyne.CanvasObject // without the side, which stands in the header
	method, side *look.Select
	parameters   *look.Button
}

const bothCrutches = "Both crutches"

func methodLabel(m gait.Method) string { return "Method: " + wording.MethodName(m) }

func newMethodChoice(r *Screen) *methodChoice {
	c := &methodChoice{screen: r}
	var labels []string
	for _, m := range gait.Methods() {
		labels = append(labels, methodLabel(m))
	}
	c.method = look.NewSelect(labels, func(label string) {
		r.adjust(func(w *walk) {
			w.options.Method, w.options.Parameters = gait.Methods()[slices.Index(labels, label)], nil
		})
	})
	c.side = look.NewSelect(nil, func(label string) {
		next := *r.walk
		next.site = ""
		if i := slices.Index(c.side.Options, label); i > 0 {
			next.site = figure.Crutches(next.Analysis)[i-1].Site
		}
		r.show(&next)
	})
	c.method.PlaceHolder, c.side.PlaceHolder = methodLabel(gait.Inclinometer), bothCrutches // for their widths
	c.parameters = look.Quiet("Adjust…", theme.SettingsIcon(), c.editParameters)
	c.content = look.Row(c.parameters, c.method)
	return c
}

func (c *methodChoice) show(w *walk) {
	c.method.Display(methodLabel(w.Analysis.Method))
	look.SetVisible(c.content, w.hasSamples())
	c.parameters.SetText("Adjust…")
	if len(w.options.Parameters) > 0 {
		c.parameters.SetText("Adjusted…")
	}
	look.SetVisible(c.parameters, len(w.Analysis.Method.Parameters()) > 0)

	c.side.Options = []string{bothCrutches}
	chosen := bothCrutches
	for _, side := range figure.Crutches(w.Analysis) {
		label := figure.SiteName(side.Site) + " crutch"
		c.side.Options = append(c.side.Options, label)
		if side.Site == w.site {
			chosen = label
		}
	}
	c.side.Display(chosen)
	look.SetVisible(c.side, len(w.Analysis.Sides) > 0)
}

func (c *methodChoice) editParameters() {
	r, a := c.screen, c.screen.walk.Analysis
	parameters := a.Method.Parameters()
	entries, grid := make([]*look.Entry, len(parameters)), container.NewGridWithColumns(2)
	for i, p := range parameters {
		entries[i] = look.NewEntry(plain(p.Default))
		entries[i].SetText(plain(a.Parameters[p.Key]))
		caption := p.Label
		if p.Unit != "" {
			caption += " (" + p.Unit + ")"
		}
		grid.Add(look.Inset(2, 4, look.Field(caption, entries[i])))
	}
	reset := look.NewButton("Back to the defaults", theme.ViewRefreshIcon(), func() {
		for i, p := range parameters {
			entries[i].SetText(plain(p.Default))
		}
	})
	form := look.Column(look.Inset(0, -4, grid), look.Row(reset))
	r.session.ShowForm(wording.MethodName(a.Method)+" parameters", 600, form, "Analyse", func() error {
		values, err := readParameters(a.Method, entries)
		if err == nil {
			r.adjust(func(w *walk) { w.options.Method, w.options.Parameters = a.Method, values })
		}
		return err
	}).SubmitOnEnter(entries...)
}

// readParameters returns the typed values that differ from the defaults.
func readParameters(method gait.Method, entries []*look.Entry) (map[string]float64, error) {
	values := map[string]float64{}
	for i, p := range method.Parameters() {
		if entries[i].Text == "" {
			continue
		}
		value, err := look.ParseNumber(entries[i].Text)
		if err == nil {
			err = gait.Options{Method: method, Parameters: map[string]float64{p.Key: value}}.Validate()
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.Label, err)
		}
		if value != p.Default {
			values[p.Key] = value
		}
	}
	return values, nil
}

// plain writes a number in as few digits as hold it.
func plain(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
