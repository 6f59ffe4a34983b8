// Package haskell prints a closed λ-term as a Haskell program that GHC can
// optimise as it would one written by hand: a redex becomes a let, a fixed
// point a recursive let, and a let-bound λ a named function of several
// arguments that is called directly.
package haskell

import (
	"bytes"
	"embed"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/term"
)

//go:embed stream.hs normalise.hs
var drivers embed.FS

// Program returns a Main module that runs t as dgoimc would with --io mode.
// With bits and bytes, the executable's one optional argument is how many
// bytes to print before it stops. With equal, t is a pair to compare.
func Program(t *term.Term, mode string) ([]byte, error) {
	if len(t.Free) > 0 {
		return nil, fmt.Errorf("%s is a free variable", t.Free[0])
	}
	driver, main, adapter := "stream.hs", "main = "+mode+" program", nativeAdapter
	switch mode {
	case "bits", "bytes":
	case "equal":
		driver, adapter = "normalise.hs", taggedAdapter
	case "term":
		driver, main, adapter = "normalise.hs", "main = normalise program", taggedAdapter
	default:
		return nil, fmt.Errorf("unknown io mode %q", mode)
	}
	text, err := drivers.ReadFile(driver)
	if err != nil {
		return nil, err
	}
	out := bytes.NewBuffer(text)
	body, arities := expression(t)
	for _, n := range arities {
		out.WriteString(adapter(n))
	}
	fmt.Fprintf(out, "\nmain :: IO ()\n%s\n\nprogram :: U\n{-# NOINLINE program #-}\nprogram = %s\n", main, body)
	return out.Bytes(), nil
}

// signatures declares lamN, which makes a value of a function of n arguments,
// and appN, which does the opposite.
func signatures(n int) string {
	return fmt.Sprintf("\nlam%[1]d :: (%[2]s) -> U\napp%[1]d :: U -> %[2]s\n{-# INLINE lam%[1]d #-}\n{-# INLINE app%[1]d #-}\n",
		n, strings.Repeat("U -> ", n)+"U")
}

func nativeAdapter(n int) string {
	return signatures(n) + fmt.Sprintf("lam%[1]d = unsafeCoerce\napp%[1]d = unsafeCoerce\n", n)
}

func taggedAdapter(n int) string {
	var lambdas, params strings.Builder
	call := "f"
	for i := range n {
		fmt.Fprintf(&lambdas, `Fun (\x%d -> `, i)
		fmt.Fprintf(&params, " x%d", i)
		call = fmt.Sprintf("(apply %s x%d)", call, i)
	}
	return signatures(n) + fmt.Sprintf("lam%[1]d f = %[2]sf%[3]s%[4]s\napp%[1]d f%[3]s = %[5]s\n",
		n, &lambdas, &params, strings.Repeat(")", n), call)
}

// expression prints t, and lists each n for which it uses lamN or appN.
func expression(t *term.Term) (string, []int) {
	p := printer{
		t:       t,
		arity:   make([]int, len(t.Binders)),
		alias:   map[uint32]uint32{},
		isFix:   map[uint32]bool{},
		adapted: map[int]bool{},
	}
	p.term(t.Root)
	return p.out.String(), slices.Sorted(maps.Keys(p.adapted))
}
