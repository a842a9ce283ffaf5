package released

import (
	"io/fs"

	"crutchlab/assets"
)

func _() {
	is[[]byte](assets.Icon)
	is[func() fs.FS](assets.Profiles)
}
