package released

import (
	"crutchlab/ui"
)

func _() {
	is[ui.Options](ui.Options{})
	is[string](ui.Options{}.Library)
	is[[]string](ui.Options{}.Devices)
	is[string](ui.Options{}.File)
	is[func(ui.Options) error](ui.Run)
}
