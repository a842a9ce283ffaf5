// Package seal encrypts a file with a passphrase, in the age format (age-encryption.org/v1).
package seal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"filippo.io/age"

	"crutchlab/internal/base/inuse"
)

// ErrPassphrase says that a file is encrypted, and that the passphrase is missing or wrong.
var ErrPassphrase = errors.New("passphrase")

// WorkFactor is the base-2 logarithm of scrypt's cost: about a second and 256 MB. Tests lower it.
var WorkFactor = 18

// mostWork keeps a damaged header from asking for more than 1 GB.
const mostWork = 20

const magic = "age-encryption.org/"

// Write lets fill write to w, through encryption unless the passphrase is empty.
func Write(w io.Writer, passphrase string, fill func(io.Writer) error) error {
	if passphrase == "" {
		return fill(w)
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return err
	}
	recipient.SetWorkFactor(WorkFactor)
	sealed, err := age.Encrypt(w, recipient)
	if err != nil {
		return err
	}
	if err := fill(sealed); err != nil {
		return err
	}
	return sealed.Close()
}

// File is an open file that may be encrypted.
type File struct {
	Encrypted bool

	file       *os.File
	passphrase string
	key        []byte // kept, so that a second reading does not pay for scrypt again
}

// Open opens a file. The passphrase is used only if the file turns out to be encrypted.
func Open(path, passphrase string) (*File, error) {
	if err := inuse.Refuse(path); err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is a folder or a device; choose a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w; check the name and its permissions", path, errors.Unwrap(err))
	}
	start := make([]byte, len(magic))
	_, _ = file.ReadAt(start, 0) // a shorter file is not encrypted
	return &File{Encrypted: string(start) == magic, file: file, passphrase: passphrase}, nil
}

// Close releases the file.
func (f *File) Close() { _ = f.file.Close() } // it was only read

// Content reads the file's plain content from its start. Damage to an encrypted file is an error of reading.
func (f *File) Content() (io.Reader, error) {
	if _, err := f.file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	switch {
	case !f.Encrypted:
		return bufio.NewReader(f.file), nil
	case f.passphrase == "":
		return nil, fmt.Errorf("%s is encrypted; give its %w", f.file.Name(), ErrPassphrase)
	}
	content, err := age.Decrypt(f.file, f)
	switch {
	case errors.As(err, new(*age.NoIdentityMatchError)):
		return nil, fmt.Errorf("that is not the %w of %s; check it and try again", ErrPassphrase, f.file.Name())
	case err != nil:
		return nil, fmt.Errorf("%s is damaged (%w), so nothing was changed; get another copy", f.file.Name(), err)
	}
	return content, nil
}

// Unwrap implements [age.Identity].
func (f *File) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if f.key != nil {
		return f.key, nil
	}
	identity, err := age.NewScryptIdentity(f.passphrase)
	if err != nil {
		return nil, err
	}
	identity.SetMaxWorkFactor(mostWork)
	f.key, err = identity.Unwrap(stanzas)
	return f.key, err
}
