package crashlog

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestCrashLeavesOneLogWithoutItsMessage(t *testing.T) {
	const variable = "CRASHLOG_TEST_FOLDER"
	if folder := os.Getenv(variable); folder != "" {
		if _, err := Watch(folder); err != nil {
			t.Fatal(err)
		}
		go func() { panic("no visit for patient P012") }()
		select {}
	}
	folder := t.TempDir()
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+folder)
	if child.Run() == nil {
		t.Fatal("the child did not crash")
	}
	log, err := os.ReadFile(Collect(folder))
	if err != nil {
		t.Fatal(err)
	}
	if text := string(log); strings.Contains(text, "P012") || !strings.Contains(text, "crashlog_test.go") {
		t.Errorf("the log should hold the stack and no patient:\n%s", text)
	}
	if again := Collect(folder); again != "" {
		t.Errorf("%s was pointed to twice", again)
	}
}

func TestOpenWindowAndCleanExitAreNoCrash(t *testing.T) {
	folder := t.TempDir()
	stop, err := Watch(folder)
	if err != nil {
		t.Fatal(err)
	}
	if log := Collect(folder); log != "" {
		t.Errorf("a running program gave %s", log)
	}
	stop()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("a clean exit left %v", left)
	}
}

func TestRuntimeErrorsKeepTheirMessage(t *testing.T) {
	report := "panic: runtime error: index out of range [3] with length 3\n\ngoroutine 1 [running]:\n"
	if got := withoutMessage(report); got != report {
		t.Errorf("got %q", got)
	}
}
