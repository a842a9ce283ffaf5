package journal

import (
	"errors"
	"time"

	"crutchlab"
)

const (
	// commitEvery, with the quarter second for which a row may wait for its place, keeps what a
	// crash can lose under half a second.
	commitEvery = 100 * time.Millisecond
	retryEvery  = 500 * time.Millisecond
	stuckAfter  = 2 * time.Second
)

var errStuck = errors.New("the disk is not answering")

// End asks for the trial to be saved and finished with a status. Nothing may be added after it.
func (j *Journal) End(status crutchlab.Status) {
	j.mu.Lock()
	j.status = status
	j.mu.Unlock()
	j.nudge()
}

// Settled is closed once an ended trial is on disk, or has failed to get there for the first time.
func (j *Journal) Settled() <-chan struct{} { return j.settled }

// Close makes one last attempt to save an ended trial, and stops trying.
func (j *Journal) Close() {
	j.mu.Lock()
	j.abandoned = true
	j.mu.Unlock()
	j.nudge()
	<-j.done
}

// Finished reports whether the trial has ended and all of it is on disk.
func (j *Journal) Finished() bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.finished
}

// Err says why samples are not reaching the disk, or is nil.
func (j *Journal) Err() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.err == nil && !j.busySince.IsZero() && time.Since(j.busySince) > stuckAfter {
		return errStuck
	}
	return j.err
}

func (j *Journal) nudge() {
	select {
	case j.wake <- struct{}{}:
	default:
	}
}

func (j *Journal) run() {
	defer close(j.done)
	ticker := time.NewTicker(commitEvery)
	defer ticker.Stop()
	var writer crutchlab.TrialWriter
	for settled := false; ; {
		select {
		case <-ticker.C:
		case <-j.wake:
		}
		j.mu.Lock()
		status, last := j.status, j.abandoned
		j.busySince = time.Now()
		j.mu.Unlock()

		err := j.commit(&writer, status)

		j.mu.Lock()
		if err == nil && j.err != nil {
			ticker.Reset(commitEvery)
		} else if err != nil && j.err == nil {
			ticker.Reset(retryEvery)
		}
		j.err, j.busySince, j.finished = err, time.Time{}, err == nil && status != ""
		j.mu.Unlock()
		if status != "" && !settled {
			settled = true
			close(j.settled)
		}
		if last || err == nil && status != "" {
			return
		}
	}
}

// commit saves what is new, and then finishes the trial if it has a status.
func (j *Journal) commit(writer *crutchlab.TrialWriter, status crutchlab.Status) error {
	if *writer == nil {
		trial := j.Trial()
		if trial.Samples == 0 {
			return nil
		}
		trial.Samples, trial.LostSamples, trial.DurationS = 0, 0, 0
		begun, err := j.begin(trial)
		if err != nil {
			return err
		}
		*writer = begun
		stored := begun.Trial()
		j.mu.Lock()
		stored.Samples, stored.LostSamples, stored.DurationS = j.trial.Samples, j.trial.LostSamples, j.trial.DurationS
		stored.Simulated = stored.Simulated || j.trial.Simulated
		j.trial = stored
		j.mu.Unlock()
	}
	if err := j.save(*writer); err != nil || status == "" {
		return err
	}
	if err := (*writer).Finish(status); err != nil {
		return err
	}
	stored := (*writer).Trial()
	j.mu.Lock()
	defer j.mu.Unlock()
	j.trial = stored
	return nil
}

func (j *Journal) save(writer crutchlab.TrialWriter) error {
	j.mu.Lock()
	now := j.position()
	if now.equal(j.saved) {
		j.mu.Unlock()
		return nil
	}
	chunk := j.since(j.saved)
	j.mu.Unlock()
	if err := writer.Append(chunk); err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.saved = now
	j.trim()
	return nil
}
