package transfer

import (
	"context"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

var tables = []content{
	{
		label: "A row to each trial", table: app.TableOfTrials,
		explanation: "One table with a column to each indicator, for a statistics program.",
	},
	{
		label: "A row to each visit's test", table: app.TableOfVisits,
		explanation: "One table of the means that the reports print.",
	},
	{
		label: "A row to each cycle", table: app.TableOfCycles,
		explanation: "One table of every cycle of these trials.",
	},
	{
		label: "What each column means", table: app.TableDictionary,
		explanation: "The data dictionary of the tables above.",
	},
}

var days = content{
	label: "A row to each day", table: app.TableOfDays,
	explanation: "One table of daily life: each day's walking, bouts and load.",
}

// ExportTrials asks what to write of several stored trials, and where.
func ExportTrials(s *session.Session, trials []crutchlab.Trial) {
	contents := slices.Concat(tables, []content{rawSamples, calibrated})
	walks := slices.DeleteFunc(slices.Clone(trials), func(t crutchlab.Trial) bool {
		return t.Test.Protocol == crutchlab.DayProtocol
	})
	if len(walks) < len(trials) {
		contents = slices.Insert(contents, 0, days)
	}
	for i, c := range contents { // a table holds days or walks, and must not seem to hold both
		switch {
		case len(walks) == 0 || len(walks) == len(trials):
		case c.table == app.TableOfDays:
			contents[i].explanation += " It leaves out " + words.Count(len(walks), "other trial") + "."
		case c.table == app.TableOfTrials || c.table == app.TableOfVisits:
			contents[i].explanation += " It leaves out daily life."
		}
	}
	c := newChooser(contents)
	c.show(s, "Export "+words.Count(len(trials), "trial"), func(chosen content, request app.ExportRequest) {
		if chosen.table == "" {
			exportEach(s, trials, request)
			return
		}
		name := string(chosen.table) + "." + string(request.Format)
		save(s, chosen, name, func(ctx context.Context, path string, progress session.Progress) error {
			return s.Lab.WriteTable(ctx, path,
				app.TableRequest{Kind: chosen.table, Trials: trials, Anonymous: request.Anonymous, Progress: progress})
		})
	})
}

func exportEach(s *session.Session, trials []crutchlab.Trial, request app.ExportRequest) {
	s.PickFolder("Export to", func(dir string) {
		title := "Writing " + words.Count(len(trials), "file")
		session.Run(s, title, func(ctx context.Context, progress session.Progress) (int, error) {
			return s.Lab.ExportEach(ctx, dir, trials, request, progress)
		}, func(written int) {
			s.Announce(look.Success, fmt.Sprintf("Saved %s in %s.", words.Count(written, "file"), dir))
		})
	})
}
