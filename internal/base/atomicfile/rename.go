package atomicfile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// Rename is [os.Rename]. On Windows it keeps trying for two seconds, as the go command does, because a
// virus scanner or the search index holds a new file for a moment.
func Rename(from, to string) error {
	return retry(func() error { return os.Rename(from, to) }, runtime.GOOS == "windows", time.Sleep)
}

// The errors by which Windows says that another program holds a file.
const (
	accessDenied     syscall.Errno = 5
	sharingViolation syscall.Errno = 32
)

func retry(do func() error, windows bool, sleep func(time.Duration)) error {
	const patience, longestPause = 2 * time.Second, 200 * time.Millisecond
	var waited time.Duration
	for pause := time.Millisecond; ; pause = min(2*pause, longestPause) {
		err := do()
		held := windows && (errors.Is(err, accessDenied) || errors.Is(err, sharingViolation))
		if !held || waited >= patience {
			return err
		}
		sleep(pause)
		waited += pause
	}
}
