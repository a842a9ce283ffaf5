package link_test

import (
	"bufio"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"
)

const (
	adapterPath = dbus.ObjectPath("/org/bluez/hci0")
	tipPath     = adapterPath + "/dev_C0_11_22_33_44_55"
	lampPath    = adapterPath + "/dev_C0_00_00_00_00_01"
	twinPath    = adapterPath + "/dev_C0_00_00_00_00_02"
	servicePath = tipPath + "/service000a"
	rxPath      = servicePath + "/char000b"
	txPath      = servicePath + "/char000d"

	adapter1        = "org.bluez.Adapter1"
	device1         = "org.bluez.Device1"
	characteristic1 = "org.bluez.GattCharacteristic1"
	properties      = "org.freedesktop.DBus.Properties"
	uartSuffix      = "-b5a3-f393-e0a9-e50e24dcca9e"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startBus starts a private D-Bus daemon and makes it this test's system bus.
func startBus(t *testing.T) string {
	t.Helper()
	daemon, err := exec.LookPath("dbus-daemon")
	if err != nil {
		t.Skip("needs dbus-daemon")
	}
	config := filepath.Join(t.TempDir(), "bus.conf")
	text := `<busconfig><listen>unix:dir=` + filepath.Dir(config) + `</listen><auth>EXTERNAL</auth>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>`
	must(t, os.WriteFile(config, []byte(text), 0o600))
	cmd := exec.Command(daemon, "--nofork", "--print-address", "--config-file", config)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	address, err := bufio.NewReader(out).ReadString('\n')
	must(t, err)
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", strings.TrimSpace(address))
	return strings.TrimSpace(address)
}

type (
	values  = map[string]dbus.Variant
	objects = map[dbus.ObjectPath]map[string]values
)

// bluez stands in for the BlueZ daemon, with a tip and a lamp in range, and a namesake of the tip.
// The connection comes and goes while it is being made, and RX takes only acknowledged writes.
type bluez struct {
	bus       *dbus.Conn
	notifying chan struct{}

	mu      sync.Mutex
	objects objects
	written []string
	inRange []dbus.ObjectPath
}

func startBlueZ(t *testing.T, address string) *bluez {
	t.Helper()
	bus, err := dbus.Connect(address)
	must(t, err)
	t.Cleanup(func() { _ = bus.Close() })
	v := dbus.MakeVariant
	device := func(name, mac string, uuids ...string) map[string]values {
		return map[string]values{device1: {
			"Name": v(name), "Address": v(mac), "AddressType": v("random"), "UUIDs": v(uuids),
			"Connected": v(false), "ServicesResolved": v(true),
		}}
	}
	b := &bluez{bus: bus, notifying: make(chan struct{}, 10), objects: objects{
		adapterPath: {adapter1: {"Address": v("00:11:22:33:44:55"), "Powered": v(true)}},
		tipPath:     device("Tip 7", "C0:11:22:33:44:55", "6e400001"+uartSuffix),
		lampPath:    device("Lamp", "C0:00:00:00:00:01"),
		twinPath:    device("Tip 7", "C0:00:00:00:00:02"),
		servicePath: {"org.bluez.GattService1": {"UUID": v("6e400001" + uartSuffix)}},
		rxPath:      {characteristic1: {"UUID": v("6e400002" + uartSuffix)}},
		txPath:      {characteristic1: {"UUID": v("6e400003" + uartSuffix)}},
	}}
	b.bring(lampPath, tipPath)
	b.export(t)
	_, err = bus.RequestName("org.bluez", dbus.NameFlagDoNotQueue)
	must(t, err)
	return b
}

func (b *bluez) export(t *testing.T) {
	type methods = map[string]any
	export := func(path dbus.ObjectPath, name string, m methods) { must(t, b.bus.ExportMethodTable(m, path, name)) }
	export("/", "org.freedesktop.DBus.ObjectManager", methods{"GetManagedObjects": b.managedObjects})
	for path := range b.objects {
		export(path, properties, methods{
			"Get": func(name, key string) (dbus.Variant, *dbus.Error) { return b.get(path, name, key), nil },
		})
	}
	export(adapterPath, adapter1, methods{
		"SetDiscoveryFilter": func(values) *dbus.Error { return nil },
		"StopDiscovery":      func() *dbus.Error { return nil },
		"StartDiscovery": func() *dbus.Error {
			b.advertise()
			return nil
		},
	})
	for _, path := range []dbus.ObjectPath{tipPath, lampPath, twinPath} {
		export(path, device1, methods{
			"Connect": func() *dbus.Error {
				for _, connected := range []bool{true, false, true, false, true} {
					b.set(path, device1, "Connected", connected)
				}
				return nil
			},
			"Disconnect": func() *dbus.Error { b.set(path, device1, "Connected", false); return nil },
		})
	}
	export(txPath, characteristic1, methods{"StartNotify": func() *dbus.Error {
		b.notifying <- struct{}{}
		return nil
	}})
	export(rxPath, characteristic1, methods{"WriteValue": func(data []byte, options values) *dbus.Error {
		if options["type"].Value() == "command" { // nobody reports that it is not allowed
			return nil
		}
		b.mu.Lock()
		defer b.mu.Unlock()
		b.written = append(b.written, string(data))
		return nil
	}})
}

// bring says which devices are in range.
func (b *bluez) bring(paths ...dbus.ObjectPath) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.inRange = paths
}

func (b *bluez) advertise() {
	b.mu.Lock()
	paths := b.inRange
	b.mu.Unlock()
	for _, path := range paths {
		b.set(path, device1, "RSSI", int16(-50))
	}
}

func (b *bluez) managedObjects() (objects, *dbus.Error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return maps.Clone(b.objects), nil
}

func (b *bluez) get(path dbus.ObjectPath, name, key string) dbus.Variant {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.objects[path][name][key]
}

func (b *bluez) set(path dbus.ObjectPath, name, key string, value any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	changed := maps.Clone(b.objects[path][name])
	changed[key] = dbus.MakeVariant(value)
	b.objects[path] = map[string]values{name: changed}
	// The test shows a failure.
	_ = b.bus.Emit(path, properties+".PropertiesChanged", name, values{key: changed[key]}, []string{})
}

// notify waits for a subscriber and sends it text, back to back in notifications of 20 bytes.
func (b *bluez) notify(text string) {
	<-b.notifying
	for part := range slices.Chunk([]byte(text), 20) {
		b.set(txPath, characteristic1, "Value", part)
	}
}

func (b *bluez) writes() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.written)
}
