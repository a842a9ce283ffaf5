package storage_test

import (
	"errors"
	"fmt"
	"log"
	"os"

	"crutchlab"
	"crutchlab/storage"
)

func ExampleLibrary() {
	dir, err := os.MkdirTemp("", "library")
	if err != nil {
		log.Fatal(err)
	}
	library, err := storage.Open(dir)
	if err != nil {
		log.Fatal(err)
	}
	walk := crutchlab.Recording{Streams: []crutchlab.Stream{{
		TimeS: []float64{0, 0.01, 0.02},
		Table: crutchlab.Table{
			Channels: []crutchlab.Channel{{Name: "force", Unit: "N"}},
			Columns:  [][]float64{{0, 48.5, 112}},
		},
	}}}
	trial, err := library.AddTrial(crutchlab.Trial{Patient: "P012", Visit: crutchlab.Visit{WeightKg: 77.8}}, walk)
	if err != nil {
		log.Fatal(err)
	}
	stored, err := library.Recording(trial.ID)
	if err := errors.Join(err, library.Close(), os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(trial.Patient, trial.Number, stored.Facts[crutchlab.FactWeight], stored.Streams[0].Column("force"))
	// Output: P012 1 77.8 [0 48.5 112]
}
