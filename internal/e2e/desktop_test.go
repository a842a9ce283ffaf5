//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/storage"
)

// desktop is a 1366×768 X server of the test's own, with a home folder and a library.
type desktop struct {
	t                      *testing.T
	display, home, library string
}

func startDesktop(t *testing.T, serverOptions ...string) *desktop {
	t.Helper()
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("needs %s", tool)
		}
	}
	d := &desktop{t: t, home: t.TempDir(), library: t.TempDir()}
	options := []string{"-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"}
	d.display = ":" + firstLine(t, exec.Command("Xvfb", append(options, serverOptions...)...))
	return d
}

// background starts a program that is ended with the test.
func background(t *testing.T, command *exec.Cmd) {
	t.Helper()
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = command.Process.Signal(syscall.SIGTERM), command.Wait() }) // it may have ended already
}

// firstLine starts a server and returns the line with which it says where it is.
func firstLine(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	output, err := command.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	background(t, command)
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		t.Fatalf("%s did not start: %v", command, err)
	}
	return strings.TrimSpace(line)
}

// command sees nothing of the real user's desktop or folders.
func (d *desktop) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Env = []string{
		"DISPLAY=" + d.display, "HOME=" + d.home, "PATH=" + os.Getenv("PATH"),
		"LANG=en_GB.UTF-8", "FYNE_SCALE=1", "GORACE=" + os.Getenv("GORACE"),
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(d.home, "no-bus"),
	}
	return command
}

func (d *desktop) xdotool(args ...string) {
	d.t.Helper()
	if output, err := d.command("xdotool", args...).CombinedOutput(); err != nil {
		d.t.Fatalf("xdotool %v: %v\n%s", args, err, output)
	}
}

// window is the built program, running on a desktop.
type window struct {
	*desktop
	process  *exec.Cmd
	id       string
	messages bytes.Buffer
	wait     func() error
}

func (d *desktop) launch(args ...string) *window {
	d.t.Helper()
	args = append([]string{"--library", d.library}, args...)
	w := &window{desktop: d, process: d.command(program(d.t, "crutchlab"), args...)}
	w.process.Stderr = &w.messages
	if err := w.process.Start(); err != nil {
		d.t.Fatal(err)
	}
	w.wait = sync.OnceValue(w.process.Wait)
	d.t.Cleanup(func() {
		_, _ = w.process.Process.Kill(), w.wait() // it has usually ended already
		if d.t.Failed() {
			d.t.Logf("the window said:\n%s", &w.messages)
		}
	})
	return w
}

// open returns once the window is on the screen and has the keyboard.
func (d *desktop) open(args ...string) *window {
	d.t.Helper()
	w := d.launch(args...)
	w.focus()
	return w
}

func (w *window) focus() {
	w.t.Helper()
	eventually(w.t, "the window", func() bool {
		id, err := w.command("xdotool", "search", "--onlyvisible", "--name", "^CrutchLab$").Output()
		w.id = strings.TrimSpace(string(id))
		return err == nil && w.command("xdotool", "windowfocus", w.id).Run() == nil
	})
}

// terminate sends SIGTERM, as a logout does, and expects a clean end.
func (w *window) terminate() {
	w.t.Helper()
	if err := w.process.Process.Signal(syscall.SIGTERM); err != nil {
		w.t.Fatal(err)
	}
	if err := w.wait(); err != nil {
		w.t.Fatalf("the window ended with %v", err)
	}
}

// waitTrial waits until the library's latest trial meets a condition.
func (d *desktop) waitTrial(what string, holds func(crutchlab.Trial) bool) (latest crutchlab.Trial) {
	d.t.Helper()
	eventually(d.t, what, func() bool {
		library, err := storage.Open(d.library)
		if err != nil {
			d.t.Fatal(err)
		}
		defer func() { _ = library.Close() }() // it was only read
		trials, err := library.Trials(storage.Filter{})
		if err != nil || len(trials) == 0 {
			return false
		}
		latest = trials[len(trials)-1]
		return holds(latest)
	})
	return latest
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func isComplete(trial crutchlab.Trial) bool { return trial.Status == crutchlab.Complete }
