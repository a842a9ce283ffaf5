package cli

import "crutchlab/ui/report"

type reportCommand struct {
	Sources []string `arg:"" name:"source" help:"Files or trials' ids. Those of one visit and test are averaged."`
	Output  string   `short:"o" required:"" placeholder:"OUT.pdf" help:"The file to write."`
	Paper   string   `enum:"a4,letter" default:"a4" help:"One of ${enum}."`
	analysisFlags
}

func (c *reportCommand) Run(e *env) error {
	options, err := e.options(c.analysisFlags)
	if err != nil {
		return err
	}
	if err := keepApart(c.Output, c.Sources...); err != nil {
		return err
	}
	var walks []report.Walk
	for _, name := range c.Sources {
		s, err := e.open(name, c.Profile)
		if err != nil {
			return err
		}
		a, err := e.analyze(s, options)
		if err != nil {
			return err
		}
		walks = append(walks, report.Walk{Trial: s.trial, Recording: s.recording, Analysis: a})
	}
	if err := report.Write(e.ctx, c.Output, report.Paper(c.Paper), e.opened, walks...); err != nil {
		return err
	}
	return e.wrote(c.Output)
}
