package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"sync/atomic"

	"crutchlab"
)

// capture is the library's [crutchlab.TrialWriter]. Its locks say that the trial is live.
type capture struct {
	library *Library
	trial   atomic.Pointer[crutchlab.Trial]
	locks   heldLocks // the trial's own is last
}

// BeginTrial files a trial that is about to be captured, and returns its writer. See
// [Library.AddTrial] for what is taken from t. If the program ends before the writer's Finish,
// the trial keeps all that was appended and is found interrupted.
func (l *Library) BeginTrial(t crutchlab.Trial) (crutchlab.TrialWriter, error) {
	t, err := newTrial(t, crutchlab.Capturing)
	if err != nil {
		return nil, err
	}
	t.UID = ""
	shared, err := l.await(capturesLock, true)
	if err != nil {
		return nil, l.explain(err)
	}
	c := &capture{library: l, locks: heldLocks{shared}}
	err = l.write(func(tx *sql.Tx) error {
		if err := insertTrial(tx, &t, nil); err != nil {
			return err
		}
		own, err := l.await(trialLock(t.ID), false) // before the commit shows the trial to others
		if err == nil {
			c.locks = append(c.locks, own)
		}
		return err
	})
	if err != nil {
		c.locks.release()
		return nil, err
	}
	c.trial.Store(&t)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.captures[c] = true
	return c, nil
}

func (c *capture) Trial() crutchlab.Trial { return *c.trial.Load() }

// stored reads the trial again, since it may be edited while it is captured.
func (c *capture) stored(tx *sql.Tx) (crutchlab.Trial, error) {
	own := c.Trial()
	t, err := selectTrial(tx, own.ID)
	if errors.Is(err, ErrNotFound) || err == nil && !t.Started.Equal(own.Started) {
		err = fmt.Errorf("the library in %s was replaced during the recording; save the samples elsewhere",
			c.library.dir)
	}
	return t, err
}

func (c *capture) Append(chunk crutchlab.Recording) error {
	t := c.Trial()
	if t.Status != crutchlab.Capturing {
		return fmt.Errorf("trial %d has ended; begin another", t.ID)
	}
	packed, err := packChunk(chunk)
	if err != nil {
		return err
	}
	if err := c.library.write(func(tx *sql.Tx) (err error) {
		if t, err = c.stored(tx); err == nil {
			t, err = packed.store(tx, t)
		}
		return err
	}); err != nil {
		return err
	}
	c.trial.Store(&t)
	return nil
}

func (c *capture) Finish(status crutchlab.Status) error {
	l, t := c.library, c.Trial()
	if t.Status != crutchlab.Capturing {
		return nil
	}
	if status != crutchlab.Complete && status != crutchlab.Interrupted {
		return fmt.Errorf("a trial ends complete or interrupted, not %q", status)
	}
	if err := l.write(func(tx *sql.Tx) (err error) {
		if t, err = c.stored(tx); err == nil {
			t.Status = status
			_, err = tx.Exec(`UPDATE trials SET status = ? WHERE id = ?`, status, t.ID)
		}
		return err
	}); err != nil {
		return err
	}
	c.trial.Store(&t)
	c.locks.release()
	_ = os.Remove(c.locks[len(c.locks)-1].Path()) // an empty file that nothing will look at again
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.captures, c)
	return nil
}
