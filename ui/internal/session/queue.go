package session

import "sync"

// Queue holds functions for the UI thread. It stands in for [fyne.Do], which runs a function on
// the calling goroutine in the test driver and once the real one has shut down.
type Queue struct {
	mutex   sync.Mutex
	pending []func()
}

// Add queues a function. Any goroutine may call it.
func (q *Queue) Add(f func()) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.pending = append(q.pending, f)
}

// Run calls what has been queued. Whoever calls it is the UI thread.
func (q *Queue) Run() {
	q.mutex.Lock()
	pending := q.pending
	q.pending = nil
	q.mutex.Unlock()
	for _, f := range pending {
		f()
	}
}
