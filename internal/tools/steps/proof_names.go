package steps

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/dgoim/dgoimc/internal/rewrite/named"
)

// elsa allows fewer names than we do, and its β-steps rename nothing. This file chooses a proof's names to suit it.

// notElsaName matches the parts of a name that elsa does not allow. Compiling it would slow the start of every command.
var notElsaName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\PL+|[^\pL\pN_']`) })

// proofNames holds every name that a proof has used.
type proofNames map[string]bool

// nameForElsa renames the variables of a term and its definitions that elsa could not read, such as "_".
func nameForElsa(root *named.Term, needed []*named.Variable) proofNames {
	names := proofNames{"eval": true, "conf": true, "let": true, "in": true}
	var all []*named.Variable
	collect := func(t *named.Term) {
		if t.Var != nil {
			names[t.Var.Name] = true
			all = append(all, t.Var)
		}
	}
	root.Walk(collect)
	for _, x := range needed {
		x.Definition.Walk(collect)
	}
	for _, x := range all {
		if x.Name == "" || notElsaName().MatchString(x.Name) || x.Name == "eval" || x.Name == "conf" {
			names.rename(x)
		}
	}
	return names
}

// rename gives a variable a name that is like its own, and that nothing else has.
func (names proofNames) rename(x *named.Variable) {
	base := notElsaName().ReplaceAllString(x.Name, "")
	if base == "" {
		base = "u"
	}
	x.Name = base
	if names[x.Name] {
		x.Name += "'"
	}
	for n := len(names); names[x.Name]; n++ {
		x.Name = strings.TrimRight(base, "'0123456789") + strconv.Itoa(n)
	}
	names[x.Name] = true
}

// avoidCapture renames each binder that the step at a redex would put a variable of its name
// under. It reports whether there was any. The redex may be nil.
func (names proofNames) avoidCapture(root, redex *named.Term) (renamed bool) {
	// The step puts one term at each site in a scope.
	var moved, scope *named.Term
	var isSite func(*named.Term) bool
	switch {
	case redex == nil || redex.Kind == named.Lam:
		return false
	case redex.Kind == named.Var:
		moved, scope = redex.Var.Definition, root
		isSite = func(t *named.Term) bool { return t == redex }
	default:
		moved, scope = redex.Arg, redex.Fun.Body
		isSite = func(t *named.Term) bool { return t.Kind == named.Var && t.Var == redex.Fun.Var }
	}
	bound, free := map[*named.Variable]bool{}, map[string]bool{}
	moved.Walk(func(t *named.Term) {
		if t.Kind == named.Lam {
			bound[t.Var] = true
		} else if t.Kind == named.Var && !bound[t.Var] {
			free[t.Var.Name] = true
		}
	})
	var hasSite func(*named.Term) bool
	hasSite = func(t *named.Term) bool {
		if t == nil || isSite(t) {
			return t != nil
		}
		inFun, inArg, inBody := hasSite(t.Fun), hasSite(t.Arg), hasSite(t.Body)
		if inBody && free[t.Var.Name] {
			names.rename(t.Var)
			renamed = true
		}
		return inFun || inArg || inBody
	}
	hasSite(scope)
	return renamed
}
