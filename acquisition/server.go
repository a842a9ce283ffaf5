package acquisition

import (
	"context"
	"fmt"
	"io"
	"sync"

	"crutchlab"
	"crutchlab/acquisition/internal/link"
	"crutchlab/acquisition/internal/replay"
	"crutchlab/internal/base/sim"
)

// Server stands in for a device, on a link that only this computer can reach. Each host that
// connects is served from the beginning, and is told that the samples are simulated.
type Server struct{ listener link.Listener }

// Listen opens "pty", a pseudo-terminal, or "tcp:127.0.0.1:PORT", where port 0 is any free one.
func Listen(where string) (*Server, error) {
	listener, err := link.Listen(where)
	if err != nil {
		return nil, err
	}
	return &Server{listener}, nil
}

// Device is the address to connect to.
func (s *Server) Device() string { return s.listener.Address() }

// Simulate serves a scenario of the simulator until the context ends. The scenario is what
// follows "sim:" in an address, or "" for the walk with one crutch.
func (s *Server) Simulate(ctx context.Context, scenario string) error {
	if err := link.Check(link.Sim.Prefix + ":" + scenario); err != nil {
		return err
	}
	return s.serve(ctx, func(ctx context.Context, host io.ReadWriter) error { return sim.Serve(ctx, host, scenario) })
}

// Replay serves a recording in real time until the context ends, with its raw values, times and
// marks. After the last sample it is silent until the host sends "reset", as a [Recorder] does at
// the start of each trial. It keeps its own rate.
func (s *Server) Replay(ctx context.Context, recording crutchlab.Recording) error {
	player, err := replay.New(recording)
	if err != nil {
		return err
	}
	return s.serve(ctx, player.Serve)
}

// Close frees the port. End the context of Simulate or Replay first.
func (s *Server) Close() error { return s.listener.Close() }

func (s *Server) serve(ctx context.Context, device func(context.Context, io.ReadWriter) error) error {
	var visits sync.WaitGroup
	defer visits.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for {
		host, err := s.listener.Accept(ctx)
		if err != nil && ctx.Err() == nil {
			return fmt.Errorf("%s can no longer be served: %w", s.Device(), err)
		}
		if host == nil {
			return nil
		}
		visits.Go(func() {
			hangUp := sync.OnceFunc(func() { _ = host.Close() })
			defer hangUp()
			defer context.AfterFunc(ctx, hangUp)()
			_ = device(ctx, host) // it fails when the host leaves, as every host does
		})
		if !s.listener.Shared() {
			visits.Wait()
		}
	}
}
