package lower

import (
	"fmt"
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// Verify returns an error if the code of a block breaks a rule that the back ends rely on.
// The tests call it on all that they lower.
func (c *Code) Verify(p *block.Program, id block.ID, t Target) error {
	b := &p.Blocks[id]
	v := verifier{p: p, Target: t, known: make([]bool, len(c.Variables))}
	for i := range 1 + b.Free + b.Params {
		v.known[i] = true
	}
	v.require(b.Kind == block.Thunk || !c.Suspends, "it pushes an update frame, but is not a thunk")
	v.require(b.SuspendsCall() || !c.MayBePartial, "it cannot become a partial application")
	v.path(c.Path, true)
	if v.fault != "" {
		return fmt.Errorf("the code of block %d: %s", id, v.fault)
	}
	return nil
}

type verifier struct {
	p *block.Program
	Target
	known []bool // by variable: whether it is set on this path
	set   []Var
	fault string // the first
}

func (v *verifier) require(holds bool, fault string) {
	if !holds && v.fault == "" {
		v.fault = fault
	}
}

func (v *verifier) reads(vars ...Var) {
	for _, x := range vars {
		index, static := x.Static()
		v.require(static && int(index) < len(v.p.Statics) || !static && v.known[x], "a variable is read before it is set")
	}
}

func (v *verifier) sets(vars ...Var) {
	for _, x := range vars {
		v.require(!v.known[x], "a variable is set twice")
		v.known[x] = true
		v.set = append(v.set, x)
	}
}

func (v *verifier) record(id block.ID, fields []Var) {
	v.require(len(fields) == v.p.Blocks[id].Free, "a record has the wrong number of fields")
	v.reads(fields...)
}

func (v *verifier) jump(id block.ID, args []Var) {
	v.require(v.Has != nil && v.Has(id), "it jumps to a block that it cannot reach")
	v.require(len(args) == v.p.Blocks[id].Params, "a jump has the wrong number of arguments")
	v.reads(args...)
}

// path checks a path, at whose start some more variables are set.
func (v *verifier) path(path Path, mustEnd bool, loaded ...Var) {
	mark := len(v.set)
	v.sets(loaded...)
	v.require(len(path) > 0 && (path.Ends() || !mustEnd), "a path does not end")
	for i, s := range path {
		_, pushes := s.(Push)
		v.require(!pushes || i == len(path)-2 && path.Ends(), "a push does not come just before the end")
		v.require(i == len(path)-1 || !path[:i+1].Ends(), "a step follows the end of a path")
		v.step(s)
	}
	for _, x := range v.set[mark:] {
		v.known[x] = false
	}
	v.set = v.set[:mark]
}

func (v *verifier) step(s Step) {
	switch s := s.(type) {
	case Make:
		v.sets(s.To)
		v.record(s.Block, s.Fields)
	case Replace:
		v.reads(s.Thunk, s.With)
	case Chain:
		v.reads(s.From...)
		v.sets(s.To)
	case Open:
		v.reads(s.Record)
		v.sets(s.Fields...)
	case Shorten:
		v.reads(s.Self, s.Boolean)
	case TryNative:
		v.reads(s.Inputs...)
	case Fill:
		v.require(len(s.Fields) < fused.MinRecord, "a record is too large to overwrite a thunk")
		v.reads(s.Thunk)
		v.record(s.Block, s.Fields)
	case Update:
		v.reads(s.Thunk, s.Value)
	case Push:
		for _, e := range s.Entries {
			if e.Kind == Frame {
				v.record(e.Block, e.Words)
			}
			v.reads(e.Words...)
		}
	case IfRecord:
		v.require(len(s.Fields) == 0 || len(s.Fields) == v.p.Blocks[s.Block].Free, "a test loads the wrong number of fields")
		v.reads(s.Record)
		v.path(s.Then, false, s.Fields...)
	case IfValue:
		v.reads(s.Record)
		v.path(s.Then, false)
	case IfArguments:
		v.path(s.Then, true, s.To...)
	case IfUpdate:
		v.path(s.Then, true, s.Thunk)
	case IfFrame:
		v.path(s.Then, true, s.Fields...)
	case Compute:
		v.reads(s.Left, s.Right, s.Primitive)
		if s.Op.Compares() {
			v.path(s.Then, true)
			v.path(s.Else, true)
		} else {
			v.path(s.Then, true, s.To)
		}
	case Enter:
		v.reads(s.Head)
	case Call:
		v.reads(s.Head)
		v.jump(s.Block, s.Args)
	case Jump:
		v.reads(s.Value)
		v.record(s.Block, s.Fields)
		v.jump(s.Block, s.Args)
	case ReturnPair:
		v.reads(s.First, s.Second)
	}
}

// VerifyRoom returns an error if the code of a group could use more words than it has checked for.
func VerifyRoom(all map[block.ID]*Code) error {
	for id, c := range all {
		allocates := false
		c.Path.Walk(func(s Step) {
			switch s.(type) {
			case Make, Compute, Jump:
				allocates = true
			}
		})
		if allocates && !c.ChecksRoom {
			return fmt.Errorf("block %d allocates without a check", id)
		}
		if wordsUsed(all, c.Path, []block.ID{id}) > fused.Room {
			return fmt.Errorf("block %d can use more words than it checks for", id)
		}
	}
	return nil
}

// wordsUsed returns the most words that a path can use before the next check. It is reached
// through some blocks with no check between them, so a jump to one of those can use any number.
func wordsUsed(all map[block.ID]*Code, path Path, through []block.ID) int {
	used, most := 0, 0
	for _, s := range path {
		used += mostWords(s)
		then, otherwise := branches(s)
		inner := max(wordsUsed(all, then, through), wordsUsed(all, otherwise, through))
		if jump, ok := s.(Jump); ok && jump.Unchecked {
			if slices.Contains(through, jump.Block) {
				return fused.Room + 1
			}
			inner = wordsUsed(all, all[jump.Block].Path, append(through, jump.Block))
		}
		most = max(most, used+inner)
	}
	return most
}
