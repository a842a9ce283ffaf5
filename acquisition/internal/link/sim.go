package link

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"crutchlab/internal/base/sim"
)

// Sim is the simulator, which acts out a scenario.
var Sim = Kind{
	Prefix: "sim", Form: "sim", Title: "Simulator", Reusable: true,
	check: func(scenario string) error {
		if slices.Contains(sim.Names(), scenario) {
			return nil
		}
		return fmt.Errorf("is no scenario of the simulator; use sim, or sim: and one of %s",
			strings.Join(sim.Names()[1:], ", "))
	},
	dialer: func(scenario string, _ Options) Dialer {
		return openFunc(func(context.Context) (io.ReadWriteCloser, error) { return sim.Open(scenario) })
	},
}
