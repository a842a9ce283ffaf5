package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

var (
	binDir   string
	building sync.Mutex
)

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "crutchlab-e2e"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(binDir) }() // a temporary folder
	m.Run()
}

// program builds "crutch" or "crutchlab", once, and returns its path.
func program(t testing.TB, name string) string {
	t.Helper()
	building.Lock()
	defer building.Unlock()
	path := filepath.Join(binDir, name)
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	if _, err := os.Stat(path); err != nil {
		if output, err := exec.Command("go", "build", "-o", path, "crutchlab/cmd/"+name).CombinedOutput(); err != nil {
			t.Fatalf("building %s: %v\n%s", name, err, output)
		}
	}
	return path
}

// crutchJSON runs a command on a library and decodes what it prints. The command must succeed.
func crutchJSON[T any](t testing.TB, library string, args ...string) (result T) {
	t.Helper()
	var messages bytes.Buffer
	command := exec.Command(program(t, "crutch"), append(args, "--json", "--library", library)...)
	command.Stderr = &messages
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &result)
	}
	if err != nil {
		t.Fatalf("crutch %v: %v\n%s%s", args, err, output, &messages)
	}
	return result
}
