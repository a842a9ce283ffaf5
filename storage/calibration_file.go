package storage

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/inuse"
)

const (
	calibrationFormat   = "crutchlab-calibrations"
	calibrationVersion  = 1
	maxCalibrationBytes = 256 << 20
)

// calibrationFile is the JSON in which a tip's history moves between computers.
type calibrationFile struct {
	Format       string             `json:"format"`
	Version      int                `json:"version"`
	Calibrations []movedCalibration `json:"calibrations"`
}

type movedCalibration struct {
	crutchlab.CalibrationRecord
	Raw []movedColumn `json:"raw"`
}

type movedColumn struct {
	crutchlab.Channel
	Values []*float64 `json:"values"` // null is an empty cell
}

// ExportCalibrations writes a tip's whole history, with its raw data, to one file.
func (l *Library) ExportCalibrations(path, tip string) error {
	history, err := l.Calibrations(tip)
	if err != nil {
		return err
	}
	if len(history) == 0 {
		return fmt.Errorf("the tip %q has no calibrations to export; calibrate it first", tip)
	}
	file := calibrationFile{Format: calibrationFormat, Version: calibrationVersion}
	for _, entry := range history {
		record, err := l.CalibrationRecord(entry.ID)
		if err != nil {
			return err
		}
		moved := movedCalibration{CalibrationRecord: record}
		for i, column := range record.Raw.Columns {
			values := make([]*float64, len(column))
			for row, value := range column {
				if !math.IsNaN(value) && !math.IsInf(value, 0) {
					values[row] = &column[row]
				}
			}
			moved.Raw = append(moved.Raw, movedColumn{record.Raw.Channels[i], values})
		}
		file.Calibrations = append(file.Calibrations, moved)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(file) })
}

// ImportCalibrations files the calibrations of an exported file under their own tips and dates,
// and returns them. Those already there are not doubled. A file with any fault adds nothing.
func (l *Library) ImportCalibrations(path string) ([]crutchlab.CalibrationRecord, error) {
	records, err := readCalibrations(path)
	if err != nil {
		return nil, fault.InFile(path, err)
	}
	for i, record := range records {
		if records[i], err = l.AddCalibration(record); err != nil {
			return records[:i], err
		}
	}
	return records, nil
}

func readCalibrations(path string) ([]crutchlab.CalibrationRecord, error) {
	if err := inuse.Refuse(path); err != nil {
		return nil, err
	}
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.Close() }() // it was only read
	var file calibrationFile
	err = json.NewDecoder(io.LimitReader(source, maxCalibrationBytes)).Decode(&file)
	switch {
	case file.Format == calibrationFormat && file.Version > calibrationVersion:
		return nil, errors.New("it comes from a newer CrutchLab; update this one to read it")
	case err != nil || file.Format != calibrationFormat || len(file.Calibrations) == 0:
		return nil, errors.New("it is not a whole calibration file; export it again from the Calibrate screen")
	}
	records := make([]crutchlab.CalibrationRecord, len(file.Calibrations))
	for i, moved := range file.Calibrations {
		if records[i], err = moved.record(); err != nil {
			return nil, fmt.Errorf("calibration %d cannot be used: %w", i+1, err)
		}
	}
	return records, nil
}

func (m movedCalibration) record() (crutchlab.CalibrationRecord, error) {
	record := m.CalibrationRecord
	for _, column := range m.Raw {
		values := make([]float64, len(column.Values))
		for row, value := range column.Values {
			values[row] = math.NaN()
			if value != nil {
				values[row] = *value
			}
		}
		record.Raw.Channels = append(record.Raw.Channels, column.Channel)
		record.Raw.Columns = append(record.Raw.Columns, values)
	}
	switch {
	case record.Tip == "" || record.Date.IsZero() || record.Result == crutchlab.Calibration{} ||
		!rectangular(record.Raw, record.Raw.Rows()):
		return record, errors.New("its tip, date, result or raw data is incomplete; export it again")
	case time.Until(record.Date) > 24*time.Hour: // it would outrank every later calibration
		return record, fmt.Errorf("its date, %s, lies in the future; check the clocks of both computers",
			record.Date.Format(time.DateOnly))
	}
	return record, record.Result.Validate()
}
