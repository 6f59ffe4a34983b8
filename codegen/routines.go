package codegen

// A routine is a piece of the machine, such as updating a thunk, that is copied into every
// group so that a block reaches it by goto. The interpreter in package fused has the same
// steps. THUNKS and FRAMES in the text are replaced by the group's shortcut switches.
type routine struct {
	label string
	text  string
}

// builtins are the cases of the dispatch that are not blocks.
var builtins = []struct{ header, label string }{
	{"Indirect", "indirect"}, {"True", "first"}, {"False", "second"}, {"Pair", "pair"},
	{"Partial1", "resume1"}, {"Partial2", "resume2"}, {"Partial", "resume"}, {"Probe", "stuck"}, {"Stuck", "stuck"},
}

var routines = []routine{
	{label: "indirect", text: `
// A thunk that was updated with a large value.
indirect:
	node = mem.At(node)[1]
	goto evaluate
`},
	{label: "first", text: `
// \x y.x
first:
	if top := mem.At(sp); top[0]|top[1] < fused.Frame {
		node = top[0]
		sp += 2
		goto enter
	}
	goto partial
`},
	{label: "second", text: `
// \x y.y
second:
	if top := mem.At(sp); top[0]|top[1] < fused.Frame {
		node = top[1]
		sp += 2
		goto enter
	}
	goto partial
`},
	{label: "pair", text: `
// \z.z h t
pair:
	if z := mem.At(sp)[0]; z < fused.Frame {
		if hp+fused.Room > sp {
			goto collect
		}
		hp++
		sp--
		env, top := mem.At(node), mem.At(sp)
		top[0], top[1], node = env[1], env[2], z
		goto enter
	}
	goto answer
`},
	{label: "resume", text: `
// A partial application gives its arguments back to its function.
resume1:
	if mem.At(sp)[0] < fused.Frame && hp+fused.Room <= sp {
		hp++
		sp--
		env := mem.At(node)
		node, mem.At(sp)[0] = env[1], env[2]
		goto enter
	}
	goto resume
resume2:
	if mem.At(sp)[0] < fused.Frame && hp+fused.Room <= sp {
		hp++
		sp -= 2
		env, top := mem.At(node), mem.At(sp)
		node, top[0], top[1] = env[1], env[2], env[3]
		goto enter
	}
resume:
	if mem.At(sp)[0] < fused.Frame {
		if hp+fused.Room > sp {
			goto collect
		}
		hp++
		for i := pc & fused.Fields; i > 1; i-- {
			sp--
			mem.At(sp)[0] = mem.At(node + i)[0]
		}
		node = mem.At(node)[1]
		goto enter
	}
	goto answer
`},
	{label: "partial", text: `
// The function in node has too few arguments: together they are a value.
partial:
	if mem.At(sp)[0] < fused.Frame {
		if hp+fused.Room > sp {
			goto collect
		}
		value := hp
		mem.At(value)[1] = node
		for hp += 2; mem.At(sp)[0] < fused.Frame; hp, sp = hp+1, sp+1 {
			mem.At(hp)[0] = mem.At(sp)[0]
		}
		mem.At(value)[0] = fused.PartialOf(hp - value - 2)
		node = value
	}
	goto answer
`},
	{label: "stuck", text: `
// An opaque constant, with which the result is being read, collects its arguments.
stuck:
	for ; mem.At(sp)[0] < fused.Frame; sp++ {
		if hp+fused.Room > sp {
			goto collect
		}
		made := mem.At(hp)
		made[0], made[1], made[2] = fused.Stuck, node, mem.At(sp)[0]
		node = hp
		hp += 3
	}
	goto answer
`},
	{label: "answerPair", text: `
// The pair of r0 and r1 is the value. It is made only if no thunk can hold it.
answerPair:
	{
		top := mem.At(sp)
		if pc = top[0]; pc == fused.Update && top[1] < fused.Young {
			node = top[1]
			made := mem.At(node)
			made[0], made[1], made[2] = fused.Pair, r0, r1
			sp += 2
			if pc = top[2]; pc >= fused.Frame {
				goto answer
			}
		} else if pc >= fused.Frame {
			node = hp
			hp += 3
			made := mem.At(node)
			made[0], made[1], made[2] = fused.Pair, r0, r1
			goto answer
		}
		node = pc
		sp--
		top = mem.At(sp)
		top[0], top[1] = r0, r1
		goto enter
	}
`},
	{label: "evaluate", text: `
// Enter node, unless it is a value already.
evaluate:
	if pc = mem.At(node)[0]; pc&fused.Lazy != 0 {
		if pc == fused.Indirect {
			goto indirect
		}
THUNKS
		goto dispatch
	}

// The value in node goes back through the stack: R6 or R7, then R5, for each
// thunk that waits for it.
answer:
	if pc = mem.At(sp)[0]; pc == fused.Update {
		thunk := mem.At(sp)[1]
		sp += 2
		if value, made := mem.At(node), mem.At(thunk); value[0]&fused.Fields < fused.MinRecord {
			made[0], made[1], made[2] = value[0], value[1], value[2]
		} else {
			made[0], made[1] = fused.Indirect, node
		}
		if thunk >= fused.Young {
			mem.At(hp)[0], mem.At(hp)[1] = thunk, mem.At(0)[fused.Remembered]
			mem.At(0)[fused.Remembered] = hp
			hp += 2
		}
		goto answer
	}
	if pc < fused.Frame {
		goto enter
	}
FRAMES
	goto dispatch
`},
	{label: "collect", text: `
collect:
	return fused.Collect, node, hp, sp
`},
}
