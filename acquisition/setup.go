package acquisition

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
)

const (
	seenRows = 2000 // 20 s at 100 Hz
	// unplacedS is how long rows come in vain before the device is said to need setting up.
	unplacedS = 2
)

var errSharedName = errors.New("its profile gives the same name to another device")

// ChooseProfiles gives the recorder a way to find the saved profile for a device that is connected
// without one. It is handed the header as it came, or an empty cell for each column when none did.
func (r *Recorder) ChooseProfiles(choose func(header []string) (crutchlab.Profile, bool)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.chooseProfile = choose
}

// SetProfile has the device at a position in [Status.Devices] read with another profile. Its link
// stays open, so a header that it sent only once still counts.
func (r *Recorder) SetProfile(device int, profile crutchlab.Profile) error {
	standIn := r.lookUp(profile.Tip)
	r.mu.Lock()
	defer r.mu.Unlock()
	if device < 0 || device >= len(r.connections) {
		return errNotConnected
	}
	if err := cmp.Or(r.idle(), profile.Validate()); err != nil {
		return err
	}
	conn := r.connections[device]
	if profile.Binary != "" || conn.device.Profile.Binary != "" { // the bytes are cut up in another way
		var devices []Device
		for _, conn := range r.connections {
			devices = append(devices, conn.device)
		}
		devices[device].Profile = profile
		return r.connect(devices)
	}
	conn.setProfile(profile, standIn)
	conn.profileChanged, conn.profileChosen = true, false
	if conn.open && conn.heardS == 0 { // it has its 5 s again
		conn.startedS, conn.failure, conn.seenS = r.nowS(), nil, 0
	}
	return nil
}

func (conn *connection) setProfile(profile crutchlab.Profile, standIn tip) {
	conn.device.Profile = profile
	conn.timeline.StatedHz = conn.statedHz()
	conn.setStandIn(standIn)
	conn.refreshView()
}

// Rows returns a device's latest rows, up to 2000, as comma-separated text under the header that it
// sent, if any. No profile is applied, and rows that cannot be placed are included. It also returns
// the rate at which they came, or 0.
func (r *Recorder) Rows(device int) (text []byte, rateHz float64) {
	r.mu.Lock()
	var seen []seenRow
	if device >= 0 && device < len(r.connections) {
		seen = slices.Clone(r.connections[device].seen)
	}
	r.mu.Unlock()
	if len(seen) == 0 {
		return nil, 0
	}
	usual := usualRow(seen)
	seen = slices.DeleteFunc(seen, func(row seenRow) bool { return len(row.Cells) != len(usual.Cells) })
	var table bytes.Buffer
	writer := csv.NewWriter(&table) // writing to memory cannot fail
	if usual.Header != nil {
		_ = writer.Write(usual.Header)
	}
	for _, row := range seen {
		cells := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			cells[i] = decode.Printable(strings.Replace(strings.TrimSpace(cell), ",", ".", 1), consoleWidth)
		}
		_ = writer.Write(cells)
	}
	writer.Flush()
	later := seen[len(seen)/4:] // the first may have been a backlog
	if spanS := later[len(later)-1].atS - later[0].atS; spanS > 1 {
		rateHz = float64(len(later)-1) / spanS
	}
	return table.Bytes(), rateHz
}

// seenRow is a row as it came.
type seenRow struct {
	decode.Seen
	atS float64
}

// usualRow returns the latest row that is as wide as the one before it, and so not cut.
func usualRow(seen []seenRow) seenRow {
	for i := len(seen) - 1; i > 0; i-- {
		if len(seen[i].Cells) == len(seen[i-1].Cells) {
			return seen[i]
		}
	}
	return seen[0]
}

func (conn *connection) see(rows []decode.Seen, nowS float64) {
	for _, row := range rows[max(0, len(rows)-seenRows):] {
		conn.seen = append(conn.seen[max(0, len(conn.seen)-seenRows+1):], seenRow{row, nowS})
	}
	if len(rows) > 0 && conn.seenS == 0 {
		conn.seenS = nowS
	}
}

// unplaced reports whether rows are coming that a profile would have to explain.
func (conn *connection) unplaced(nowS float64) bool {
	const fewestRows = 3
	if conn.view != nil {
		return conn.header.Guessed || !conn.hasSensor()
	}
	return conn.open && len(conn.seen) >= fewestRows && conn.seenS > 0 && nowS-conn.seenS > unplacedS
}

func (conn *connection) hasSensor() bool {
	return slices.ContainsFunc(conn.view.channels, func(c crutchlab.Channel) bool {
		// A photocell that only sends marks is a device too.
		return c.Known() && c.Quantity() != crutchlab.Time && c.Quantity() != crutchlab.Seq
	})
}
