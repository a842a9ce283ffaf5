package storage

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"crutchlab/internal/base/inuse"
	"crutchlab/storage/internal/database"
)

const otherProgramVariable = "CRUTCHLAB_TEST_OTHER_PROGRAM"

// TestLibraryAsAnotherProgram is the second process of the test below: it adds a trial and leaves.
func TestLibraryAsAnotherProgram(t *testing.T) {
	dir := os.Getenv(otherProgramVariable)
	if dir == "" {
		t.Skip("only another test runs this")
	}
	l := libraryIn(t, dir)
	addRamp(l, "P1", 10)
	fmt.Printf("sees %v\n", trialNumbers(l, Filter{}))
}

func TestLibraryLosesNothingWhenItsFileIsOpenedAndClosed(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has locks that survive this; elsewhere package inuse keeps the file from being opened")
	}
	l := emptyLibrary(t)
	otherProgram := func(want string) {
		t.Helper()
		command := exec.Command(need(os.Executable()), "-test.run=^TestLibraryAsAnotherProgram$")
		command.Env = append(os.Environ(), otherProgramVariable+"="+l.Dir())
		if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Fatalf("the other program printed %s (%v), want %s", out, err, want)
		}
	}
	addRamp(l, "P1", 10)
	for _, path := range database.Files(l.file())[:3] {
		succeed(t, need(os.Open(path)).Close()) // as a file dialog does to choose their icons
	}
	otherProgram("sees [1 2]")
	addRamp(l, "P1", 10)
	otherProgram("sees [1 2 3 4]")
	expectSame(t, "trials", trialNumbers(l, Filter{}), []int{1, 2, 3, 4})
}

func TestLibraryFilesAreOutOfBoundsWhileItIsOpen(t *testing.T) {
	l := need(Open(t.TempDir()))
	addRamp(l, "P1", 10)
	link := l.Dir() + "/walk.csv"
	succeed(t, os.Link(l.file()+"-shm", link))
	for _, path := range append(database.Files(l.file())[:3], link) {
		expectError(t, inuse.Refuse(path), "part of the open library")
		expectError(t, l.Pack(t.Context(), "P1", path, ""), "part of the open library")
		_, err := l.Unpack(t.Context(), path, UnpackOptions{})
		expectError(t, err, "part of the open library")
	}
	succeed(t, l.Close())
	succeed(t, inuse.Refuse(l.file()))
}
