package gait

import (
	"encoding/json"
	"fmt"
	"slices"

	"crutchlab"
)

// Indicator is one figure of a walk, with all that is needed to show it.
type Indicator struct {
	Key         string // its name in JSON
	Label, Unit string
	Decimals    int
	Explanation string // one line, for a clinician
	Published   bool   // one of the 13 indicators of the published 10-metre walk test
	Value       Value
	SD          Value // over the counted cycles; unknown for what is not a mean
	Group       Group
	Why         string // why the value is unknown, in a few words; empty when it is known
}

// Group is the heading under which an indicator is shown.
type Group string

// The groups that a layout treats apart.
const (
	GroupWalk   Group = "Walk"
	GroupTarget Group = "Load target"
)

const (
	groupTiming      Group = "Timing of the crutch"
	groupLoad        Group = "Load"
	groupLean        Group = "Lean of the crutch"
	groupVariability Group = "Variability"
	groupPhases      Group = "Phases"
	groupStairs      Group = "Stairs"
	groupSteps       Group = "Steps"
)

// Text writes the value without its unit, or a dash when it is unknown.
func (i Indicator) Text() string { return i.Value.Text(i.Decimals) }

// Indicators is a list in the order of [Catalogue]. In JSON it is an object of values by key.
type Indicators []Indicator

// Get returns the indicator with a key. One that is not in the list has an unknown value.
func (list Indicators) Get(key string) Indicator {
	if i := list.index(key); i >= 0 {
		return list[i]
	}
	return Indicator{Key: key, Label: key, Value: crutchlab.Unknown(), SD: crutchlab.Unknown(), Why: notKnown}
}

func (list Indicators) index(key string) int {
	return slices.IndexFunc(list, func(i Indicator) bool { return i.Key == key })
}

// MarshalJSON keeps the list's order.
func (list Indicators) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, indicator := range list {
		value, err := indicator.Value.MarshalJSON()
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "%q:%s", indicator.Key, value)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON restores the values of the catalogue's indicators. JSON holds no SD and no reason.
func (list *Indicators) UnmarshalJSON(data []byte) error {
	var values map[string]Value
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	*list = nil
	for _, indicator := range Catalogue() {
		if value, ok := values[indicator.Key]; ok {
			indicator.Value = value
			if !value.Known() {
				indicator.Why = notKnown
			}
			*list = append(*list, indicator)
		}
	}
	return nil
}
