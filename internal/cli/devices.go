package cli

import (
	"context"
	"errors"
	"fmt"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage/files"
)

type devicesCommand struct {
	Bluetooth bool `help:"Also scan for Bluetooth devices, which takes a few seconds."`
}

type listedDevice struct {
	Address string `json:"device"`
	Name    string `json:"name"`
}

func (c *devicesCommand) Run(e *env) error {
	ports, err := acquisition.SerialPorts()
	if err != nil {
		return err
	}
	if c.Bluetooth {
		heard, err := acquisition.ScanBluetooth(e.ctx)
		if err != nil {
			return err
		}
		ports = append(ports, heard...)
	}
	var devices []listedDevice
	for _, port := range append(ports, acquisition.Scenarios()...) {
		devices = append(devices, listedDevice{port.Address, port.Name})
	}
	return show(e, devices, func(t *table) {
		for _, d := range devices {
			t.row(d.Address, d.Name)
		}
	})
}

type simulateCommand struct {
	Listen   string `required:"" placeholder:"WHERE" help:"pty, or tcp:127.0.0.1:PORT, where port 0 is any free one."`
	Replay   string `xor:"what" placeholder:"FILE" help:"Send this recording instead of the simulator's walk."`
	Scenario string `xor:"what" placeholder:"NAME" help:"What follows sim: in crutch devices, such as two-crutches."`
	profileFlag
}

func (c *simulateCommand) Run(e *env) error {
	var rec crutchlab.Recording
	if c.Replay != "" {
		profile, err := e.profile(c.Profile)
		if err != nil {
			return err
		}
		if rec, err = files.ReadRecording(e.ctx, c.Replay, profile); err != nil {
			return err
		}
		e.warn(c.Replay, rec.Warnings)
	} else if c.Scenario != "" {
		if _, err := acquisition.ParseDevice("sim:" + c.Scenario); err != nil {
			return usageError{err}
		}
	}
	server, err := acquisition.Listen(c.Listen)
	if err != nil {
		return err
	}
	fmt.Fprintln(e.out, server.Device()) // bare even with --json: scripts read this first line
	if c.Replay != "" {
		err = server.Replay(e.ctx, rec)
	} else {
		err = server.Simulate(e.ctx, c.Scenario)
	}
	if errors.Is(err, context.Canceled) { // Ctrl-C is how serving ends
		err = nil
	}
	return errors.Join(err, server.Close())
}
