package reader

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// FromColumns names columns that are already numbers, by the rules for any table's header.
// Shorter ones are filled up with empty cells.
func FromColumns(header []string, columns [][]float64, profile crutchlab.Profile) (*File, error) {
	b := newBuilder(input{ctx: context.Background(), profile: profile})
	if err := b.setColumns(header, columns); err != nil {
		return nil, err
	}
	return b.finish()
}

func (b *builder) setColumns(header []string, columns [][]float64) error {
	if len(header) > MaxColumns {
		return tooWide(0, len(header))
	}
	b.named = true
	b.setHeader(header)
	for i, c := range b.slots {
		c.values = columns[i]
		b.rows = max(b.rows, len(c.values))
	}
	return nil
}

func (b *builder) newColumn(header, original string) *column {
	c := &column{header: header, original: original}
	c.channel, c.unstated = b.resolve(header)
	c.renamed = c.channel.Name != crutchlab.ParseChannel(header).Name
	if header != original && !c.renamed {
		// A repeated cell makes the same claim as the first.
		if first, unstated := b.resolve(original); first.Known() {
			c.channel, c.unstated = first, unstated
		}
	}
	c.strict = c.channel.Known() && c.channel.Quantity() != crutchlab.Mark
	return c
}

// resolve returns a header cell's channel, and whether neither the cell nor the profile states its unit.
// A profile that gives every unit as a question mark shows which units would come from the defaults.
func (b *builder) resolve(cell string) (c crutchlab.Channel, unstated bool) {
	const open = "?"
	c = b.profile.Channels([]string{cell})[0]
	if !c.Known() {
		return c, false
	}
	probe := b.profile
	probe.Units = map[string]string{crutchlab.Time: open, crutchlab.Acc: open, crutchlab.Gyr: open}
	maps.Copy(probe.Units, b.profile.Units)
	return c, probe.Channels([]string{cell})[0].Unit == open
}

// checkUnits warns of a unit in the profile that a column's own overrules.
func (b *builder) checkUnits(given map[string]string) {
	for _, key := range slices.Sorted(maps.Keys(given)) {
		for _, c := range b.columns {
			sensor, _, _ := strings.Cut(c.channel.Quantity(), "_")
			if c.renamed || c.clock != nil || key != c.channel.Name && key != c.channel.Quantity() && key != sensor {
				continue
			}
			meant := crutchlab.ParseChannel(crutchlab.Channel{Name: c.channel.Name, Unit: given[key]}.String())
			if meant.Unit != c.channel.Unit && crutchlab.ParseChannel(c.header).Unit != "" {
				b.file.Warn(warning.UnusedSetting.New(key, meant.Unit, c.header, c.channel.Unit))
				break
			}
		}
	}
}

// numbered tells apart the nth column of one name.
func numbered(name string, n int) string { return fmt.Sprintf("%s #%d", name, n) }
