// Package replay plays a recording as a device would send it.
package replay

import (
	"bufio"
	"context"
	"errors"
	"io"
	"maps"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/wire"
)

// Player holds a recording as the one table that a link carries.
type Player struct {
	preamble []byte
	table    crutchlab.Table
	timeS    []float64
}

// New prepares a recording, which it does not change.
func New(recording crutchlab.Recording) (*Player, error) {
	if recording.Samples() == 0 {
		return nil, errors.New("the recording has no samples to replay; choose another file")
	}
	facts := crutchlab.Facts{}
	if len(recording.Streams) == 1 {
		maps.Copy(facts, recording.Streams[0].Facts)
	}
	maps.Copy(facts, recording.Facts)
	delete(facts, wire.FactReplay)
	facts[crutchlab.FactSimulated] = "true"
	p := &Player{}
	p.table, p.timeS = flatten(recording)
	p.preamble = wire.AppendPreamble(nil, facts, p.table.Channels)
	return p, nil
}

// Serve plays to one host until that leaves or the context ends. The caller then closes the link.
func (p *Player) Serve(ctx context.Context, host io.ReadWriter) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	commands := make(chan string)
	go listen(ctx, host, commands)
	due := time.NewTimer(0)
	defer due.Stop()
	var lines []byte
	for next, began := 0, time.Now(); ; lines = lines[:0] {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case command, more := <-commands:
			switch {
			case !more:
				return io.EOF
			case command == "?":
				lines = append(lines, p.preamble...)
			case command == "reset":
				next = 0
				due.Reset(0)
			}
		case <-due.C:
			if next == 0 {
				began, lines = time.Now(), append(wire.AppendStage(lines, wire.Starting), p.preamble...)
			}
			lines, next = p.appendDue(lines, next, time.Since(began).Seconds())
			if next < len(p.timeS) {
				due.Reset(time.Duration((p.timeS[next]-p.timeS[0])*float64(time.Second)) - time.Since(began))
			} else {
				lines = wire.AppendStage(lines, wire.Ended)
			}
		}
		if _, err := host.Write(lines); err != nil {
			return err
		}
	}
}

func listen(ctx context.Context, host io.Reader, commands chan<- string) {
	defer close(commands)
	for scanner := bufio.NewScanner(host); scanner.Scan(); {
		select {
		case commands <- strings.TrimSpace(scanner.Text()):
		case <-ctx.Done():
			return
		}
	}
}

// appendDue appends the rows from next on whose time has come, and returns the one after them.
func (p *Player) appendDue(lines []byte, next int, elapsedS float64) ([]byte, int) {
	row := make([]float64, len(p.table.Columns))
	for ; next < len(p.timeS) && p.timeS[next]-p.timeS[0] <= elapsedS; next++ {
		for i, column := range p.table.Columns {
			row[i] = column[next]
		}
		lines = wire.AppendRow(lines, row)
	}
	return lines, next
}
