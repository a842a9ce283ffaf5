package acquisition_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/storage"
)

// Half a second from the simulator, into a new library.
func ExampleRecorder_Record() {
	dir, err := os.MkdirTemp("", "library")
	if err != nil {
		log.Fatal(err)
	}
	library, err := storage.Open(dir)
	if err != nil {
		log.Fatal(err)
	}
	recorder := acquisition.NewRecorder(library, library.CalibrationInForce)

	trial, err := recorder.Record(context.Background(), crutchlab.Trial{Patient: "P012"},
		500*time.Millisecond, acquisition.Device{Address: "sim"})
	fmt.Println(trial.Status, trial.Samples, "samples,", trial.LostSamples, "lost, simulated:", trial.Simulated)

	if err := errors.Join(err, recorder.Close(), library.Close(), os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
	// Output: complete 50 samples, 0 lost, simulated: true
}
