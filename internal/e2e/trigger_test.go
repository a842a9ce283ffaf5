//go:build linux

package e2e

import (
	"fmt"
	"strconv"
	"testing"

	"crutchlab"
	"crutchlab/storage/files"
)

func TestRecordBeginsAtTheTriggersOwnSample(t *testing.T) {
	t.Parallel()
	const triggerRow = 150
	rows := "time [s],force [N],marker\n"
	for row := range 400 {
		marker := 0
		if row == triggerRow {
			marker = 1
		}
		rows += fmt.Sprintf("%.2f,%d,%d\n", float64(row)/100, row, marker)
	}
	dir := t.TempDir()
	trial := crutchJSON[crutchlab.Trial](t, dir,
		"record", "--patient", "P1", "--duration", "1s", "--trigger", "--device", pour(t, rows))
	summary := crutchJSON[files.Summary](t, dir, "inspect", strconv.FormatInt(trial.ID, 10))
	if force := summary.Channels[0]; trial.Samples != 100 || *force.First != triggerRow {
		t.Errorf("%d samples, from row %g on; want 100 from row %d on", trial.Samples, *force.First, triggerRow)
	}
}
