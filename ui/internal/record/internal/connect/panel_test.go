package connect

import (
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

// startTip serves a sketch on a loopback port, which prints its header once and then 100 rows a second.
func startTip(t *testing.T, header string) (address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var serving sync.WaitGroup
	serving.Go(func() {
		for {
			host, err := listener.Accept()
			if err != nil {
				return
			}
			_, err = fmt.Fprintln(host, header)
			for n, start := 0, time.Now(); err == nil && t.Context().Err() == nil; n++ {
				time.Sleep(time.Until(start.Add(time.Duration(n) * 10 * time.Millisecond)))
				_, err = fmt.Fprintf(host, "%d,%d\n", 200*(n/50%2), 10*n)
			}
			_ = host.Close() // the host may have gone first
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		serving.Wait()
	})
	return "tcp:" + listener.Addr().String()
}

func waitForSamples(h *screentest.Harness) []acquisition.DeviceStatus {
	h.Wait("samples, and no dialog", func() bool {
		return h.Recorder.Status().State == acquisition.Waiting && h.Window.Canvas().Overlays().Top() == nil
	})
	return h.Recorder.Status().Devices
}

func TestRealDevicesComeFirstAndTheSimulatorOnce(t *testing.T) {
	uno := acquisition.Port{Address: "serial:COM4", Name: "COM4 (Arduino Uno)"}
	all := choices([]acquisition.Port{uno})
	isSimulator := func(p acquisition.Port) bool { return kindOf(p.Address).Prefix == simulator }
	if all[0] != uno || slices.IndexFunc(all, isSimulator) != len(all)-1 {
		t.Errorf("the list is %v", all)
	}
}

func TestPanelExplainsRemembersAndShowsRawLines(t *testing.T) {
	address, h := startTip(t, "force,time [ms]"), screentest.New(t)
	Show(h.Session)
	if h.Shows("Baud rate") || h.Shows("Raw console") || !h.Shows("Acts out: one crutch") {
		t.Errorf("at first the panel shows %s", h.Text())
	}
	h.Choose("Another serial port…")
	h.Fill("Address", "serial:"+filepath.Join(t.TempDir(), "ttyUSB9"))
	h.Tap("Connect")
	h.WaitText("plug the device in")
	h.Screenshot("connect")
	h.Fill("Address", address)
	h.Tap("Add a device")
	h.Tap("Connect")
	h.WaitText("Choose a device in every row")
	lists := screentest.All[*look.Select](h)
	lists[len(lists)-3].SetSelected("Simulator")
	h.Tap("Connect")
	waitForSamples(h)

	if err := Start(h.Session, nil); err != nil {
		t.Fatal(err)
	}
	d := waitForSamples(h)
	if len(d) != 2 || d[0].Device.String() != "left="+address || d[1].Device.String() != "right=sim" {
		t.Fatalf("the next start connected to %v", d)
	}
	Show(h.Session)
	h.Tap("More options")
	h.Screenshot("connect-two")
	h.Tap("Raw console")
	h.WaitText("Channels: ")
	entries := screentest.All[*look.Entry](h)
	entries[len(entries)-1].SetText("hello" + strings.Repeat(" there", 22) + ", goodbye")
	h.Tap("Send")
	h.WaitText("> hello")
	h.WaitText("goodbye")
	if !slices.ContainsFunc(screentest.All[*look.Check](h), func(c *look.Check) bool { return c.Checked }) {
		t.Error("samples still scroll the answer away")
	}
	h.Screenshot("console")
}

func TestStartOpensNoPortToTheNetworkByItself(t *testing.T) {
	h := screentest.New(t)
	h.SetPreferences(func(p *session.Preferences) { p.Devices = []session.Device{{Address: "udp:192.0.2.1:5555"}} })
	if err := Start(h.Session, nil); err != nil || h.Recorder.Status().State != acquisition.Disconnected {
		t.Errorf("got %v, in the state %v", err, h.Recorder.Status().State)
	}
}

func TestUnknownColumnsOpenTheEditorAndItsProfileIsKept(t *testing.T) {
	address, h := startTip(t, "cell,tick"), screentest.New(t)
	Show(h.Session)
	h.Choose("Network: a tip that listens (TCP)…")
	h.Fill("Address", address)
	h.Tap("Connect")
	h.WaitText("The tip's name")
	h.Wait("the proposals", func() bool { return h.Shows("tick") && h.Shows("cell") })
	h.Choose("force")
	h.Fill("The tip's name", "Bench tip")
	h.Screenshot("set-up")
	h.Tap("Save and use")
	placed := func() bool {
		d := h.Recorder.Status().Devices[0]
		return d.Received > 0 && !d.Unplaced && d.Facts["device"] == "Bench tip"
	}
	h.Wait("the profile to be used", func() bool { return placed() && h.Preferences().Devices[0].Profile != "" })

	if err := Start(h.Session, nil); err != nil {
		t.Fatal(err)
	}
	h.Wait("the profile to be used at the next start", placed)
}

func TestAProfileThatIsGoneIsNamedWithTheWayOut(t *testing.T) {
	h := screentest.New(t)
	err := open(h.Session, []session.Device{{Address: simulator, Profile: "Old tip"}}, 0)
	if err == nil || !strings.Contains(err.Error(), `"Old tip" is not in this library; in Connect`) {
		t.Errorf("got %v", err)
	}
}
