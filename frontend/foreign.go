package frontend

import (
	gotoken "go/token"
	"slices"
	"strings"

	"github.com/dgoim/dgoimc/internal/syntax"
	"github.com/dgoim/dgoimc/internal/term"
	"github.com/dgoim/dgoimc/runtime/fault"
	"github.com/dgoim/dgoimc/runtime/ground"
)

// A Function is a Go function that the program names with @"path.Name". Until
// it is linked it takes no arguments, and a run that reaches it fails.
type Function struct {
	Package, Name string
	Pos           uint32 // of its first @

	uses []term.Ref // each Call (\r.r)
}

func (f Function) String() string {
	if f.Package == "" {
		return f.Name // of an embedding program
	}
	return f.Package + "." + f.Name
}

func (p *parser) foreign(at syntax.Token) error {
	ahead := p.Scanner
	ahead.Next()
	unquoted := ahead.Offset < len(p.Data) && (p.Data[ahead.Offset] == '.' || p.Data[ahead.Offset] == '/') // as in @strings.ToUpper
	if err := p.atInName(at); err != nil && !unquoted {
		return err
	} else if p.opts.Setting.Confined {
		return p.file.faultAt(at.Start, fault.Error{Advice: fault.NoFunctions})
	}
	t := p.Next()
	if t.Kind != syntax.String {
		return p.expected(t, `a Go function in quotes after "@", such as @"strings.ToUpper"`)
	}
	name, err := p.unquote(t)
	if err != nil {
		return err
	}
	dot := strings.LastIndexByte(name, '.')
	if dot <= 0 || !gotoken.IsIdentifier(name[dot+1:]) {
		return p.file.errorAt(at.Start, `%q does not name a Go function; write its import path, a dot and its name, as in @"math/bits.Len"`, name)
	}
	p.call(Function{Package: name[:dot], Name: name[dot+1:]}, at.Start)
	return nil
}

// call adds a use of f that was written at offset.
func (p *parser) call(f Function, offset int) {
	name, pos, all := f.String(), p.file.pos(offset), &p.source.Functions
	index, ok := p.functions[name]
	if !ok {
		index, p.functions[name], f.Pos = len(*all), len(*all), pos
		*all = append(*all, f)
	}
	r := p.binder(0)
	call := p.primitive(ground.Origin{Op: ground.Call, Value: int64(index), Name: name}, offset)
	use := p.apply(call, p.node(term.Lam, r, p.node(term.Var, r, 0, pos), pos))
	(*all)[index].uses = append((*all)[index].uses, use)
	p.add(use)
}

// Link gives one of s.Functions its parameters, once: with two it becomes
// \a b.Pass a (Pass b (Call (\r.r))). If it has no result it gives \k.k, and
// so goes on with a further argument, as print does.
func (s *Source) Link(f Function, params []ground.Kind, hasResult bool) {
	t := s.Term
	for _, use := range f.uses {
		body := t.Nodes[use]
		add := func(kind term.Kind, a, b uint32) term.Ref {
			return t.Add(term.Node{Kind: kind, A: a, B: b, Pos: body.Pos})
		}
		if !hasResult {
			lambda := t.Nodes[body.B]
			inner := t.Add(lambda)
			t.Nodes[body.B].A, t.Nodes[body.B].B = t.Bind(0), inner
		}
		// The outermost node must stay at use, where its parent points.
		wrap := func(kind term.Kind, a uint32) {
			body = term.Node{Kind: kind, A: a, B: t.Add(body), Pos: body.Pos}
		}
		pass := t.Origins[t.Nodes[body.A].A]
		var binders []uint32
		for _, kind := range slices.Backward(params) {
			pass.Op, pass.Value = ground.Pass, int64(kind)
			binders = append(binders, t.Bind(0))
			wrap(term.App, add(term.App, t.Primitive(pass, body.Pos), add(term.Var, binders[len(binders)-1], 0)))
		}
		for _, binder := range binders {
			wrap(term.Lam, binder)
		}
		t.Nodes[use] = body
	}
}
