package files_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"crutchlab"
	"crutchlab/storage/files"
)

func ExampleReadRecording() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "walk.csv")
	_ = os.WriteFile(path, []byte("Timestamp(ms);Cell;Mark\n5000;0,25;0\n5020;0,5;1\n"), 0o600)

	profile := crutchlab.Profile{Rename: map[string]string{"Cell": "force [V]"}}
	rec, err := files.ReadRecording(context.Background(), path, profile)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(rec.Streams[0].Channels, rec.Streams[0].TimeS, rec.Marks)
	// Output: [time [ms] force [V] marker] [0 0.02] [{1 0.02 device}]
}
