package cli

import (
	"context"
	"errors"
	"fmt"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/storage"
)

type recordCommand struct {
	Device   []string `required:"" sep:"none" placeholder:"D" help:"A device; repeat it for several."`
	Patient  string   `required:"" placeholder:"CODE" help:"The patient's code; an unknown one creates the patient."`
	Rate     *float64 `placeholder:"HZ" help:"The rate to ask for, from 10 to 100 (default: the device's own)."`
	Duration string   `placeholder:"20s" help:"How long, on the device's clock (default: the test's, or to Ctrl-C)."`
	Baud     int      `placeholder:"N" help:"The speed of a serial port (default: 115200)."`
	LVMDir   string   `name:"lvm-dir" placeholder:"DIR" help:"Also write the trial to this folder as an .lvm file."`
	Trigger  bool     `help:"Begin at the first mark from any device, such as a photocell's."`
	testFlags
	weightFlag
	profileFlag
}

// Help is shown above the flags.
func (*recordCommand) Help() string {
	var forms []string
	for _, kind := range acquisition.Kinds() {
		forms = append(forms, kind.Form)
	}
	return "A device is one of " + strings.Join(forms, ", ") +
		". Give each of several its site, as in left=serial:COM4."
}

func (c *recordCommand) Run(e *env) error {
	take, err := c.take(e)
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
	signal.Ignore(syscall.SIGPIPE) // the walk must go on when whatever read the messages has gone
	recorder := lab.NewRecorder()
	watching, stopWatching := context.WithCancel(e.ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { e.watch(watching, recorder) })
	trial, err := lab.Record(e.ctx, recorder, take, devices...)
	stopWatching()
	watcher.Wait()
	if trial.ID == 0 {
		return err
	}
	return errors.Join(err, show(e, trial, func(t *table) { t.trials(trial) }), c.copyAsLVM(e, lab, trial))
}

func (c *recordCommand) take(e *env) (take app.Take, err error) {
	take.OnTrigger = c.Trigger
	if take.Trial.Test, err = e.test(c.testFlags); err != nil {
		return take, err
	}
	if take.Trial.Patient, err = storage.ParsePatientCode(c.Patient); err != nil {
		return take, err
	}
	if take.Trial.Visit.WeightKg, err = e.weightKg(c.weightFlag); err != nil || c.Duration == "" {
		return take, err
	}
	text := c.Duration
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	if take.Duration, err = time.ParseDuration(text); err != nil || take.Duration <= 0 {
		return take, fmt.Errorf("%q is not a duration; write it like 20s or 6m", c.Duration)
	}
	return take, nil
}

func (c *recordCommand) devices(e *env) ([]acquisition.Device, error) {
	if c.Rate != nil && *c.Rate == 0 { // to a Device, 0 means "any"
		return nil, usageError{fmt.Errorf("a rate of 0 Hz takes no samples; give %d to %d",
			acquisition.MinRateHz, acquisition.MaxRateHz)}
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
	var last acquisition.Status
	var devices []acquisition.DeviceStatus // a closed recorder has none
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-tick.C:
		}
		status := recorder.Status()
		e.tellChanges(last, status)
		last = status
		if len(status.Devices) > 0 {
			devices = status.Devices
		}
	}
	for _, d := range devices {
		if d.RateHz > 0 {
			e.say(fmt.Sprintf("%s sent at %.1f Hz.", d.Name, d.RateHz))
		}
	}
}

func (e *env) tellChanges(before, now acquisition.Status) {
	capturing := now.State == acquisition.Capturing
	if now.Armed && !before.Armed {
		e.say("Waiting for a mark from a device. Ctrl-C gives up.")
	}
	if capturing && now.Trial.ID != before.Trial.ID {
		e.say(fmt.Sprintf("Recording trial %d of %s. Ctrl-C stops it.", now.Trial.Number, now.Trial.Patient))
	}
	for _, notice := range now.Notices {
		told := slices.ContainsFunc(before.Notices, func(w crutchlab.Warning) bool { return w.Code == notice.Code })
		// Outside a capture, trouble with the link is either the command's own error or of no consequence.
		ofLink := notice.Severity == crutchlab.Invalid && now.Unsaved == 0
		if !told && (!ofLink || capturing && (now.ElapsedS > 0 || now.Armed)) {
			e.say(notice.Message)
		}
	}
}

func (c *recordCommand) copyAsLVM(e *env, lab *app.App, trial crutchlab.Trial) error {
	if c.LVMDir == "" {
		return nil
	}
	path, err := lab.Library.CopyAsLVM(context.WithoutCancel(e.ctx), trial.ID, c.LVMDir)
	if err != nil {
		return fmt.Errorf("the trial is in the library, but its .lvm copy failed: %w", err)
	}
	e.say("Wrote " + path)
	return nil
}
