package acquisition

import "context"

// ConnectByHand connects devices without links, for tests on a made-up clock. The function that it
// returns hands each of them the text that has arrived, if any, and lets time pass.
func (r *Recorder) ConnectByHand(ctx context.Context, devices ...Device) func(texts ...string) {
	r.connections = newConnections(r, devices)
	var workers []*worker
	for _, conn := range r.connections {
		w := &worker{connection: conn, decoder: conn.kind.NewDecoder(conn.device.Profile, 0)}
		w.handle(ctx, linkEvent{atS: r.nowS(), opened: make(chan []byte)})
		workers = append(workers, w)
	}
	return func(texts ...string) {
		for i, w := range workers {
			if texts[i] != "" {
				w.handle(ctx, linkEvent{atS: r.nowS(), data: []byte(texts[i])})
			}
			w.tick(ctx, r.nowS())
		}
	}
}
