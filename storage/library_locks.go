package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"crutchlab"
	"crutchlab/storage/internal/database"
)

// The operating system drops a file lock when its program dies, however it dies. So a lock tells
// a live capture from an interrupted one, which neither a process id nor a heartbeat can.
const (
	setupLock    = "setup"    // held while the file is created or upgraded
	capturesLock = "captures" // shared by all captures; restoring and erasing hold it alone
	backupLock   = "backup"   // held while an automatic backup is taken

	lockPatience = 30 * time.Second
)

func trialLock(id int64) string { return fmt.Sprintf("trial-%d", id) }

func (l *Library) lockFile(name string) *flock.Flock {
	return flock.New(filepath.Join(l.dir, "locks", name+".lock"))
}

// lock waits for a lock, and returns nil if patience runs out first.
func (l *Library) lock(name string, shared bool, patience time.Duration) (*flock.Flock, error) {
	lock := l.lockFile(name)
	if err := os.MkdirAll(filepath.Dir(lock.Path()), 0o700); err != nil {
		return nil, err
	}
	try := lock.TryLock
	if shared {
		try = lock.TryRLock
	}
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		if held, err := try(); held {
			return lock, nil
		} else if err != nil || !time.Now().Before(deadline) {
			return nil, err
		}
	}
}

// await is lock for callers that cannot go on without it.
func (l *Library) await(name string, shared bool) (*flock.Flock, error) {
	lock, err := l.lock(name, shared, lockPatience)
	if lock == nil && err == nil {
		err = fmt.Errorf("the library in %s is being upgraded, restored or cleaned; try again when that has finished",
			l.dir)
	}
	return lock, err
}

type heldLocks []*flock.Flock

func (locks heldLocks) release() {
	for _, lock := range locks {
		_ = lock.Unlock() // at the latest it ends with the program
	}
}

func (l *Library) whileSettingUp(work func() error) error {
	lock, err := l.await(setupLock, false)
	if err != nil {
		return err
	}
	defer heldLocks{lock}.release()
	return work()
}

// withoutCaptures runs work that would hold up a capture's commits, or refuses while there is one.
func (l *Library) withoutCaptures(work func() error) error {
	lock, err := l.lock(capturesLock, false, 0)
	if err != nil {
		return l.explain(err)
	}
	if lock == nil {
		return errors.New("a trial is being recorded into this library, or another program is restoring it; " +
			"try again when that has finished")
	}
	defer heldLocks{lock}.release()
	return work()
}

// noticeInterruptions marks the captures whose program has gone. It returns those that it could
// not mark, as on a full disk, so that they are never shown as live.
func (l *Library) noticeInterruptions() (unmarked []int64) {
	var ids []int64
	_ = l.read(func(tx *sql.Tx) (err error) { // the caller's own query reports a failure
		ids, err = database.Column[int64](tx, `SELECT id FROM trials WHERE status = 'capturing'`)
		return err
	})
	for _, id := range ids {
		lock, err := l.lock(trialLock(id), true, 0)
		if lock == nil || err != nil {
			continue
		}
		if l.markInterrupted(id) != nil {
			unmarked = append(unmarked, id)
		}
		heldLocks{lock}.release()
		_ = os.Remove(lock.Path()) // an empty file that nothing will look at again
	}
	return unmarked
}

// markInterrupted leaves alone a trial that was finished since it was seen capturing.
func (l *Library) markInterrupted(id int64) error {
	db, err := l.connect(false)
	if db != nil {
		_, err = db.ExecContext(context.Background(),
			`UPDATE trials SET status = ? WHERE id = ? AND status = 'capturing'`,
			crutchlab.Interrupted, id)
	}
	return err
}
