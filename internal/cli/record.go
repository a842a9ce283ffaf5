package cli

import (
	"context"
	"errors"
	"fmt"
	"os/signal"
	"slices"
	"strconv"
	"sync"
	"syscall"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
)

type recordCommand struct {
	Device   []string `required:"" sep:"none" placeholder:"D" help:"sim, serial:PORT, tcp:HOST:PORT, ble:NAME or xsens:PORT. Repeat it with sites for several: left=serial:COM4."`
	Patient  string   `required:"" placeholder:"CODE" help:"The patient's code; an unknown one creates the patient."`
	Rate     *float64 `placeholder:"HZ" help:"The rate to ask for, from 10 to 100 (default: the device's own)."`
	Duration string   `placeholder:"20s" help:"How long, on the device's clock (default: the test's time, or until Ctrl-C)."`
	Baud     int      `placeholder:"N" help:"The speed of a serial port (default: 115200)."`
	LVMDir   string   `name:"lvm-dir" placeholder:"DIR" help:"Also write the trial to this folder as an .lvm file."`
	testFlags
	weightFlag
	profileFlag
}

func (c *recordCommand) Run(e *env) error {
	trial, duration, err := c.plan(e)
	if err != nil {
		return usageError{err}
	}
	devices, err := c.devices(e)
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	library := lab.Library
	signal.Ignore(syscall.SIGPIPE) // the walk must go on when whatever read the messages has gone
	recorder := acquisition.NewRecorder(library, library.CalibrationInForce)
	watching, stopWatching := context.WithCancel(e.ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { e.watch(watching, recorder) })
	trial, err = recorder.Record(e.ctx, trial, duration, devices...)
	stopWatching()
	watcher.Wait()
	if closeErr := recorder.Close(); err == nil {
		err = closeErr
	}
	err = errors.Join(err, lab.RescueAnywhere(context.WithoutCancel(e.ctx), recorder.Unsaved(), "."))
	if trial.ID == 0 {
		return err
	}
	if trial.Status == crutchlab.Capturing { // its end never reached the disk, so tell what did
		if stored, err := library.Trial(trial.ID); err == nil {
			trial = stored
		}
		trial.Status = crutchlab.Interrupted
	}
	return errors.Join(err, show(e, trial, func(t *table) { t.trials(trial) }), c.copyAsLVM(e, library, trial))
}

func (c *recordCommand) plan(e *env) (trial crutchlab.Trial, duration time.Duration, err error) {
	if trial.Test, err = c.test(); err != nil {
		return trial, 0, err
	}
	if trial.Patient, err = storage.ParsePatientCode(c.Patient); err != nil {
		return trial, 0, err
	}
	if trial.Visit.WeightKg, err = e.weightKg(c.weightFlag); err != nil {
		return trial, 0, err
	}
	if protocol, _ := crutchlab.FindProtocol(c.Test); c.Duration == "" {
		return trial, time.Duration(protocol.DurationS * float64(time.Second)), nil
	}
	text := c.Duration
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	if duration, err = time.ParseDuration(text); err != nil || duration <= 0 {
		return trial, 0, fmt.Errorf("%q is not a duration; write it like 20s or 6m", c.Duration)
	}
	return trial, duration, nil
}

func (c *recordCommand) devices(e *env) ([]acquisition.Device, error) {
	if c.Rate != nil && *c.Rate == 0 { // to a Device, 0 means "any"
		return nil, usageError{fmt.Errorf("a rate of 0 Hz takes no samples; give %d to %d", acquisition.MinRateHz, acquisition.MaxRateHz)}
	}
	profile, err := e.profile(c.Profile)
	if err != nil {
		return nil, err
	}
	var devices []acquisition.Device
	for _, address := range c.Device {
		device, err := acquisition.ParseDevice(address)
		if err != nil {
			return nil, usageError{err}
		}
		device.Baud, device.Profile = c.Baud, profile
		if c.Rate != nil {
			device.RateHz = *c.Rate
		}
		if err := device.Validate(); err != nil {
			return nil, usageError{err}
		}
		devices = append(devices, device)
	}
	return devices, nil
}

// watch tells when the capture starts, each new notice, and at the end what every device did.
func (e *env) watch(ctx context.Context, recorder *acquisition.Recorder) {
	tick := time.NewTicker(50 * time.Millisecond)
	defer tick.Stop()
	standing, started := map[string]bool{}, false
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-tick.C:
		}
		status := recorder.Status()
		if !started && status.Trial.ID != 0 && status.State == acquisition.Capturing {
			started = true
			e.say(fmt.Sprintf("Recording trial %d of %s. Ctrl-C stops it.", status.Trial.Number, status.Trial.Patient))
		}
		current := map[string]bool{}
		for _, notice := range status.Notices {
			// Outside a capture, trouble with the link is either the command's own error or of no consequence.
			linkTrouble := slices.Contains([]string{"no_device", "disconnected", "silence"}, notice.Code)
			if !standing[notice.Code] && (!linkTrouble || status.State == acquisition.Capturing && status.ElapsedS > 0) {
				e.say(notice.Message)
			}
			current[notice.Code] = true
		}
		standing = current
	}
	for _, d := range recorder.Status().Devices {
		if d.RateHz > 0 {
			e.say(fmt.Sprintf("%s sent at %.1f Hz.", d.Name, d.RateHz))
		}
	}
}

func (c *recordCommand) copyAsLVM(e *env, library *storage.Library, trial crutchlab.Trial) error {
	if c.LVMDir == "" {
		return nil
	}
	path, err := library.CopyAsLVM(context.WithoutCancel(e.ctx), trial.ID, c.LVMDir)
	if err != nil {
		return fmt.Errorf("the trial is in the library, but its .lvm copy failed: %w", err)
	}
	e.say("Wrote " + path)
	return nil
}
