package chart

import (
	"cmp"
	"context"
	"slices"

	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/session"
)

// save writes the figure as it is now, however long the user takes to choose a file.
func (c *Chart) save() {
	f := snapshot(c.Figure())
	f.Title = cmp.Or(f.Title, c.Name)
	name := cmp.Or(c.Name, f.Title, "Plot") + ".png"
	c.session.PickSave("Save the plot", name, []string{".png", ".svg", ".pdf"}, func(path string) {
		session.Run(c.session, "Saving the plot", func(context.Context, session.Progress) (struct{}, error) {
			return struct{}{}, figure.Save(f, path)
		}, nil)
	})
}

// snapshot copies everything that the figure's owner might change.
func snapshot(f figure.Figure) figure.Figure {
	f.Marks, f.Panels = slices.Clone(f.Marks), slices.Clone(f.Panels)
	for i := range f.Panels {
		p := &f.Panels[i]
		p.Traces, p.Bands = slices.Clone(p.Traces), slices.Clone(p.Bands)
		p.Spans, p.Levels = slices.Clone(p.Spans), slices.Clone(p.Levels)
		for j, t := range p.Traces {
			p.Traces[j].X, p.Traces[j].Y = slices.Clone(t.X), slices.Clone(t.Y)
		}
	}
	return f
}
