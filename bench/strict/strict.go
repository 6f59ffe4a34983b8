// Package strict prints a closed λ-term as a program in Scheme or OCaml. Functions are the
// language's own closures, and a redex becomes a let, so that its compiler can optimise the
// term as it would a program written by hand. The program prints the term's value, which must
// be a Church numeral.
package strict

import (
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/internal/term"
)

// Scheme returns a top-level program for Chez Scheme.
func Scheme(t *term.Term) string {
	var print func(term.Ref) string
	print = func(ref term.Ref) string {
		switch n := t.Nodes[ref]; {
		case n.Kind == term.Var:
			return fmt.Sprint("v", n.A)
		case n.Kind == term.Lam:
			return fmt.Sprintf("(lambda (v%d) %s)", n.A, print(n.B))
		default: // Scheme's let is this very redex
			return fmt.Sprintf("(%s %s)", print(n.A), print(n.B))
		}
	}
	return fmt.Sprintf("(import (chezscheme))\n(display ((%s (lambda (n) (fx+ n 1))) 0))\n(newline)\n", print(t.Root))
}

// OCaml returns a module for ocamlopt. A run of λs is one function of several arguments, and
// a run of applications one call.
func OCaml(t *term.Term) string {
	var print func(term.Ref) string
	print = func(ref term.Ref) string {
		var params, args string
		switch n := t.Nodes[ref]; {
		case n.Kind == term.Var:
			return fmt.Sprint("v", n.A)
		case n.Kind == term.Lam:
			for ; n.Kind == term.Lam; ref, n = n.B, t.Nodes[n.B] {
				params += fmt.Sprintf(" (v%d : u)", n.A)
			}
			return fmt.Sprintf("(cast (fun%s -> %s) : u)", params, print(ref))
		case t.Nodes[n.A].Kind == term.Lam:
			return fmt.Sprintf("(let v%d = %s in\n%s)", t.Nodes[n.A].A, print(n.B), print(t.Nodes[n.A].B))
		}
		count := 0
		for n := t.Nodes[ref]; n.Kind == term.App && t.Nodes[n.A].Kind != term.Lam; ref, n = n.A, t.Nodes[n.A] {
			args, count = " "+print(n.B)+args, count+1
		}
		return fmt.Sprintf("((cast %s : %su)%s)", print(ref), strings.Repeat("u -> ", count), args)
	}
	return fmt.Sprintf("type u = Obj.t\nexternal cast : 'a -> 'b = \"%%identity\"\n"+
		"let () = Printf.printf \"%%d\\n\" ((cast %s : (int -> int) -> int -> int) succ 0)\n", print(t.Root))
}
