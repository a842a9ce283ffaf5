package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"crutchlab"
	"crutchlab/internal/app"
)

// show prints a command's result: as JSON with --json, and otherwise as text does it.
func show[Result any](e *env, result Result, text func(*table)) error {
	if e.json {
		encoder := json.NewEncoder(e.out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(result)
	}
	t := &table{tabwriter.NewWriter(e.out, 0, 0, 2, ' ', 0)}
	text(t)
	return t.writer.Flush()
}

// table lines up the cells of consecutive rows. A row of one cell, or none, ends a block.
type table struct{ writer *tabwriter.Writer }

func (t *table) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = harmless(cell)
	}
	_, _ = io.WriteString(t.writer, strings.Join(cells, "\t")+"\n") // Flush reports a failure
}

func (t *table) warnings(warnings []crutchlab.Warning) {
	if len(warnings) > 0 {
		t.row()
	}
	for _, w := range warnings {
		t.row("Warning: " + w.Message)
	}
}

// written is the result of a command that makes a file.
type written struct {
	File string `json:"file"`
}

func (e *env) wrote(path string) error {
	if !e.json {
		e.say("Wrote " + path)
		return nil
	}
	return show(e, written{path}, nil)
}

// say prints a message on standard error.
func (e *env) say(message string) {
	for line := range strings.Lines(message) {
		fmt.Fprintln(e.messages, harmless(strings.TrimSuffix(line, "\n")))
	}
}

func (e *env) warn(about string, warnings []crutchlab.Warning) {
	for _, w := range warnings {
		e.say("Warning: " + about + ": " + w.Message)
	}
}

// progress tells how much of some work is done, as "40% read", and is silent about work that is soon over.
func (e *env) progress(done string) app.Progress {
	const pause = 3 * time.Second
	spoke, said := time.Now(), 0
	return func(fraction float64) {
		if percent := int(100 * fraction); percent > said && time.Since(spoke) > pause {
			spoke, said = time.Now(), percent
			e.say(fmt.Sprintf("%d%% %s", percent, done))
		}
	}
}

// harmless keeps text from files and devices from steering the terminal.
func harmless(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
