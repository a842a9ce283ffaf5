package link_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
)

func until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func rows(from, to int) string {
	var text strings.Builder
	for n := from; n < to; n++ {
		fmt.Fprintf(&text, "%d,%d,%d,0.671,-0.902,9.741\r\n", n, 10*n, n)
	}
	return text.String()
}

func TestBluetooth(t *testing.T) {
	address := startBus(t)
	library, err := storage.Open(t.TempDir())
	must(t, err)
	r := acquisition.NewRecorder(library, nil)
	expectFailure := func(t *testing.T, device, want string) {
		t.Helper()
		must(t, r.Connect(acquisition.Device{Address: device}))
		if err := r.WaitReady(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
		must(t, r.Connect())
	}
	t.Run("without BlueZ", func(t *testing.T) { expectFailure(t, "ble:Tip 7", "Bluetooth is not available") })

	b := startBlueZ(t, address)
	defer func() { must(t, errors.Join(r.Close(), library.Close())) }()
	t.Run("wrong device", func(t *testing.T) { expectFailure(t, "ble:Lamp", "Nordic UART") })
	t.Run("scan", func(t *testing.T) {
		found, err := acquisition.ScanBluetooth(t.Context())
		want := []acquisition.Port{{Address: "ble:Tip 7", Name: "Tip 7"}, {Address: "ble:Lamp", Name: "Lamp"}}
		if err != nil || !slices.Equal(found, want) {
			t.Errorf("found %v, %v; want %v", found, err, want)
		}
	})
	t.Run("record across a disconnection", func(t *testing.T) {
		must(t, r.Connect(acquisition.Device{Address: "ble:tip 7", RateHz: 100}))
		must(t, r.Capture(crutchlab.Trial{Patient: "P1"}, 10*time.Second))
		b.notify("seq,time [ms],force,acc_x,acc_y,acc_z\r\n" + rows(0, 500))
		until(t, "the samples", func() bool { return r.Status().Devices[0].Received == 500 })

		const long = "a command that takes several writes"
		must(t, r.Send(0, long))
		until(t, "the commands", func() bool { return strings.Contains(strings.Join(b.writes(), ""), long) })
		writes := b.writes()
		if writes[0] != "rate 100\n" || slices.ContainsFunc(writes, func(w string) bool { return len(w) > 20 }) {
			t.Errorf("writes %q", writes)
		}

		b.set(tipPath, device1, "Connected", false)
		b.notify(rows(600, 1001))
		trial, err := r.Wait(t.Context())
		must(t, err)
		recording, err := library.Recording(trial.ID)
		must(t, err)
		disconnected := slices.ContainsFunc(recording.Warnings, func(w crutchlab.Warning) bool {
			return w.Code == "disconnected"
		})
		if trial.Samples != 900 || trial.LostSamples != 100 || !disconnected || r.Status().Devices[0].Rejected > 0 {
			t.Errorf("the trial is %+v, with the warnings %v", trial, recording.Warnings)
		}
		must(t, r.Connect())
		until(t, "the tip to be let go", func() bool { return b.get(tipPath, device1, "Connected").Value() == false })
	})
	t.Run("an absent tip holds up no other", func(t *testing.T) {
		b.bring()
		absent, tip := acquisition.Device{Address: "ble:Absent"}, acquisition.Device{Address: "ble:Tip 7"}
		must(t, r.Connect(absent, tip))
		b.bring(tipPath)
		until(t, "the tip", func() bool {
			b.advertise()
			return len(b.notifying) > 0
		})
		if s := r.Status(); s.Devices[0].Link != acquisition.Connecting {
			t.Errorf("the search for the absent tip had to end first: %v", s.Notices)
		}
		<-b.notifying
		must(t, r.Connect())
		until(t, "the tip to be let go", func() bool { return b.get(tipPath, device1, "Connected").Value() == false })
	})
	t.Run("a namesake is refused in mid-trial", func(t *testing.T) {
		b.bring(tipPath)
		must(t, r.Connect(acquisition.Device{Address: "ble:Tip 7"}))
		must(t, r.Capture(crutchlab.Trial{Patient: "P1"}, 0))
		b.notify("seq,time [ms],force,acc_x,acc_y,acc_z\r\n" + rows(0, 100))
		until(t, "the samples", func() bool { return r.Status().Devices[0].Received == 100 })
		b.bring(twinPath)
		b.set(tipPath, device1, "Connected", false)
		until(t, "the notice", func() bool {
			return slices.ContainsFunc(r.Status().Notices, func(w crutchlab.Warning) bool {
				return w.Code == "device_changed"
			})
		})
		if b.get(twinPath, device1, "Connected").Value() == true {
			t.Error("the namesake was connected")
		}
		_, err := r.Stop()
		must(t, errors.Join(err, r.Connect()))
	})
	t.Run("switched off", func(t *testing.T) {
		b.set(adapterPath, adapter1, "Powered", false)
		expectFailure(t, "ble:Tip 7", "switch it on")
	})
}
