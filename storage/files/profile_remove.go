package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"crutchlab/internal/base/filename"
)

// RemoveProfile deletes a profile that was saved in a library's folder. Trials keep their own copy.
func RemoveProfile(libraryDir, name string) error {
	err := os.Remove(filepath.Join(profileDir(libraryDir), filename.Safe(name)+profileExtension))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w %q among the saved ones; a built-in profile cannot be removed", ErrNoProfile, name)
	}
	return err
}
