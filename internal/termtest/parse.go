package termtest

import (
	"pgregory.net/rapid"

	"github.com/dgoim/dgoimc/frontend"
)

// Parse reads text as the file test.lam, with its unbound names as constants.
func Parse(t rapid.TB, text string) *frontend.Source {
	t.Helper()
	source, err := frontend.Parse("test.lam", []byte(text), frontend.Options{AllowFree: true})
	if err != nil {
		t.Fatal(err)
	}
	return source
}
