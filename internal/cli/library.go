package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"crutchlab/storage"
)

type checkCommand struct{}

func (checkCommand) Run(e *env) error {
	library, err := e.library()
	if err != nil {
		return err
	}
	health, err := library.Check(e.ctx)
	if err != nil {
		return err
	}
	if _, err := os.Stat(library.Dir()); errors.Is(err, fs.ErrNotExist) {
		e.say("Warning: " + library.Dir() + " does not exist, so there was nothing to check. Is that the library?")
	}
	err = show(e, health, func(t *table) {
		t.row(fmt.Sprintf("Checked %s. Patients: %d. Trials: %d. Samples: %d.",
			library.Dir(), health.Patients, health.Trials, health.Samples))
		for _, problem := range health.Problems {
			t.row("Damage: " + problem)
		}
		if len(health.Problems) == 0 {
			t.row("No damage found.")
		}
	})
	if len(health.Problems) == 0 {
		return err
	}
	remedy := "bring back a backup with crutch restore FILE"
	backups, _ := library.Backups()
	if i := slices.IndexFunc(backups, func(b storage.Backup) bool { return b.Reason == "automatic" }); i >= 0 {
		remedy += "; the newest sound automatic one is " + backups[i].Path
	}
	return errors.Join(err, errors.New("the library is damaged; "+remedy))
}

type backupCommand struct {
	Output string `arg:"" name:"out" help:"The file to write."`
	passphraseFlag
}

func (c *backupCommand) Run(e *env) error {
	passphrase, err := c.forWriting(c.Output)
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if err := lab.Backup(e.ctx, c.Output, passphrase); err != nil {
		return err
	}
	return e.wrote(c.Output)
}

type restoreCommand struct {
	File string `arg:"" help:"A file that crutch backup or the window wrote."`
	passphraseFlag
}

func (c *restoreCommand) Run(e *env) error {
	passphrase, err := c.passphrase()
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if err := lab.Restore(e.ctx, c.File, passphrase); err != nil {
		return c.explain(err)
	}
	e.say("Restored " + c.File + ". Whatever the library held before is kept among its own backups.")
	return checkCommand{}.Run(e)
}
