package released

import "testing"

// is compiles when the value has the type.
func is[T any](T) {}

// compares compiles while values of the type can be compared with == and used as keys.
func compares[T comparable]() {}

func equal[T comparable](t *testing.T, got, released T) {
	t.Helper()
	if got != released {
		t.Errorf("a constant that was released as %v is now %v", released, got)
	}
}
