package lower

import (
	"slices"

	"github.com/dgoim/dgoimc/internal/block"
	"github.com/dgoim/dgoimc/runtime/fused"
)

// A value is what a path knows of a record, or a frame that it has not pushed yet.
type value struct {
	kind      EntryKind // Argument for any record
	id        block.ID  // or Unknown. A thunk that exists is Unknown, since it may have been updated
	fields    []*value  // if they are known; of an Update, the thunk
	made      bool      // the record exists, at v
	v         Var
	evaluated bool
	site      uint32
	visit     int
}

// A change is something that a path has learnt or done, and that other paths must not see.
type change struct {
	of        *value
	before    value
	allocates bool
}

func (l *Lowerer) remember(v *value) { l.trail = append(l.trail, change{of: v, before: *v}) }

func (l *Lowerer) allocated(v *value) { l.trail = append(l.trail, change{v, *v, true}) }

// branch returns the path that write writes, and then forgets what was learnt on it.
func (l *Lowerer) branch(write func()) (p Path) {
	outer, mark, rare := l.path, len(l.trail), l.rare
	l.path = &p
	write()
	for _, c := range slices.Backward(l.trail[mark:]) {
		*c.of = c.before
	}
	l.path, l.trail, l.rare = outer, l.trail[:mark], rare
	return p
}

// variable returns the value of a new variable.
func (l *Lowerer) variable(site uint32) *value {
	l.code.Variables = append(l.code.Variables, Variable{Site: site, Block: Unknown})
	return &value{id: Unknown, made: true, v: Var(len(l.code.Variables) - 1), site: site}
}

// fields returns a new variable for each field of a block.
func (l *Lowerer) fields(id block.ID) (values []*value, vars []Var) {
	b := &l.p.Blocks[id]
	for i := range b.Free {
		v := l.variable(b.Sites[1+i])
		values, vars = append(values, v), append(vars, v.v)
	}
	return values, vars
}

func (l *Lowerer) static(index int32) *value {
	v := &value{id: l.p.Statics[index].Block, made: true, v: ^Var(index), evaluated: true}
	if l.p.Blocks[v.id].Kind == block.Thunk {
		v.id, v.evaluated = Unknown, false
	}
	return v
}

// learn notes that a record is a closure of a known function.
func (l *Lowerer) learn(v *value, id block.ID, fields []*value) {
	if !l.p.Blocks[id].Forwards() { // which may turn into a boolean
		l.remember(v)
		v.id, v.fields, v.evaluated = id, fields, true
	}
}

// open returns the fields of a known function's closure, and loads them if it has to.
func (l *Lowerer) open(f *value) []*value {
	if len(f.fields) == l.p.Blocks[f.id].Free {
		return f.fields
	}
	l.remember(f)
	if index, is := f.v.Static(); is && l.p.Statics[index].Block == f.id {
		for _, o := range l.p.Statics[index].Fields {
			f.fields = append(f.fields, l.static(o.Index))
		}
		return f.fields
	}
	var vars []Var
	f.fields, vars = l.fields(f.id)
	l.emit(Open{f.v, vars})
	return f.fields
}

// reaches reports whether a target that is not allocated is among some values or their fields.
func (l *Lowerer) reaches(values []*value, target *value) bool {
	l.visit++
	var search func(v *value) bool
	search = func(v *value) bool {
		seen := v.visit == l.visit
		v.visit = l.visit
		return v == target || !seen && !v.made && slices.ContainsFunc(v.fields, search)
	}
	return slices.ContainsFunc(values, search)
}

func (l *Lowerer) vars(values []*value) []Var {
	list := make([]Var, len(values))
	for i, v := range values {
		list[i] = l.use(v)
	}
	return list
}

// use returns the variable of a value, and allocates its record if this path has not.
func (l *Lowerer) use(v *value) Var {
	if v.made {
		return v.v
	}
	id, fields := v.id, v.fields
	l.remember(v)
	v.made, v.v = true, l.variable(v.site).v
	l.code.Variables[v.v].Block = id
	made := Make{v.v, id, l.vars(fields)}
	if b := &l.p.Blocks[id]; b.Kind != block.Thunk && !b.Forwards() {
		l.allocated(v)
		l.emit(made)
		return v.v
	}
	v.id, v.fields = Unknown, nil
	tests := l.speculate(v, id, fields)
	if len(tests) > 0 {
		if sure, ok := tests[0].(Replace); ok {
			v.v = sure.With
			return v.v
		}
	}
	l.allocated(v)
	*l.path = append(append(*l.path, made), tests...)
	return v.v
}

// update overwrites a thunk with its value. A small record that does not exist yet is
// written straight into the thunk, and is never allocated.
func (l *Lowerer) update(thunk, v *value) {
	index, isStatic := v.v.Static()
	switch {
	case v.made && isStatic && v.id != Unknown && index <= int32(block.False):
		l.emit(Fill{thunk.v, block.ID(index), nil})
	case !v.made && len(v.fields) < fused.MinRecord && !l.reaches(v.fields, v):
		l.emit(Fill{thunk.v, v.id, l.vars(v.fields)})
		l.remember(v)
		v.made, v.v = true, thunk.v
	default:
		l.emit(Update{thunk.v, l.use(v)})
	}
}
