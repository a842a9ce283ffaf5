package cli

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"

	"crutchlab/internal/base/inuse"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
)

// passphraseFlag names a file, since a passphrase on the command line would show in the list of processes.
type passphraseFlag struct {
	PassphraseFile string `placeholder:"F" help:"A file whose first line is the passphrase of the encryption."`
}

func (f passphraseFlag) passphrase() (string, error) {
	if f.PassphraseFile == "" {
		return "", nil
	}
	if err := inuse.Refuse(f.PassphraseFile); err != nil {
		return "", err
	}
	file, err := os.Open(f.PassphraseFile)
	if err != nil {
		return "", fmt.Errorf("cannot read the passphrase from %s: %w", f.PassphraseFile, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	lines := bufio.NewScanner(file)
	lines.Scan()
	passphrase := strings.TrimPrefix(lines.Text(), "\ufeff") // Notepad's byte order mark
	if strings.TrimSpace(passphrase) == "" {
		return "", fmt.Errorf("%s has no passphrase on its first line; put one there", f.PassphraseFile)
	}
	return passphrase, nil
}

// explain adds to a missing passphrase how to give one.
func (f passphraseFlag) explain(err error) error {
	if errors.Is(err, storage.ErrPassphrase) && f.PassphraseFile == "" {
		return fmt.Errorf("%w with --passphrase-file", err)
	}
	return err
}

// forWriting returns the passphrase, and refuses an output that would replace its file.
func (f passphraseFlag) forWriting(output string) (string, error) {
	target, targetErr := os.Stat(output)
	if source, err := os.Stat(f.PassphraseFile); err == nil && targetErr == nil && os.SameFile(source, target) {
		return "", fmt.Errorf("%s holds the passphrase, which would be lost; choose another name", output)
	}
	return f.passphrase()
}

type packCommand struct {
	Patient string `required:"" placeholder:"CODE" help:"The patient's code."`
	Output  string `short:"o" required:"" placeholder:"OUT" help:"The file to write, such as P012.crutchpack."`
	passphraseFlag
}

func (c *packCommand) Run(e *env) error {
	passphrase, err := c.forWriting(c.Output)
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	if err := lab.Pack(e.ctx, c.Patient, c.Output, passphrase); err != nil {
		return err
	}
	return e.wrote(c.Output)
}

type unpackCommand struct {
	File       string `arg:"" help:"A file that crutch pack or the window wrote."`
	Patient    string `placeholder:"CODE" help:"The code to file the patient under (default: the pack's)."`
	SamePerson bool   `help:"The patient who has that code here is the one in the pack."`
	passphraseFlag
}

func (c *unpackCommand) Run(e *env) error {
	passphrase, err := c.passphrase()
	if err != nil {
		return err
	}
	lab, err := e.app()
	if err != nil {
		return err
	}
	options := storage.UnpackOptions{Passphrase: passphrase, Code: c.Patient, SamePerson: c.SamePerson}
	result, err := lab.Unpack(e.ctx, c.File, options)
	if errors.As(err, new(*storage.CodeTakenError)) {
		return fmt.Errorf("%w; nothing was changed. Give another code with --patient, or add --same-person to merge",
			err)
	}
	if err != nil {
		return c.explain(err)
	}
	e.say(fmt.Sprintf("%s: %s added, %d corrected, %d already here.", result.Code, words.Count(result.Added, "trial"),
		result.Updated, len(result.Trials)-result.Added-result.Updated))
	for _, sentence := range result.Kept {
		e.say("Warning: " + sentence)
	}
	return e.showTrials(result.Trials)
}
