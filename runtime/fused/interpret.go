package fused

import "github.com/dgoim/dgoimc/runtime/ground"

// interpret is the Group of the blocks that are data, and of the records that generated
// code knows too. It returns what it does not have. It is one function with gotos
// so that the machine's state stays in registers.
func (m *Machine) interpret(pc uint32) uint32 {
	mem, code := m.h, arenaOf(m.blocks)
	node, hp, sp := m.node, m.hp, m.sp
	var i View // the current instruction
	var from uint32
	if pc >= Frame {
		goto resume
	} else if pc == answer {
		goto giveBack
	} else if pc == Collect || pc == Unbox {
		goto leave
	}
	goto first

enter:
	if m.Stepping {
		goto pause
	}
first:
	if pc = mem.At(node)[0]; pc&Lazy != 0 {
		goto force
	}
apply:
	if op := pc >> CodeShift; op-m.firstData < m.dataBlocks {
		i = code.At(code.At(op + Room + 1 - FirstCode)[0])
		if hp+Room > sp {
			goto collect
		}
		// The loop over the arguments is unrolled, since few functions take more than three.
		top, slots, n := mem.At(sp), code.At(ParamSlot), i[0]
		arg := top[0]
		if arg >= Frame {
			goto partial
		}
		slots[0] = arg
		if n > 1 {
			if arg = top[1]; arg >= Frame {
				goto partial
			}
			slots[1] = arg
			if n > 2 {
				if arg = top[2]; arg >= Frame {
					goto partial
				}
				slots[2] = arg
				for k := uint32(3); k < n; k++ {
					if arg = mem.At(sp + k)[0]; arg >= Frame {
						goto partial
					}
					code.At(k)[ParamSlot] = arg
				}
			}
		}
		// Each call uses up a word, so that every loop reaches the collector, which polls the host.
		from, hp, sp = node, hp+1, sp+n
		goto load
	}
	goto builtIn

evaluate:
	if m.Stepping {
		goto pause
	}
	if pc = mem.At(node)[0]; pc&Lazy == 0 {
		if mem.At(sp)[0] < Frame {
			goto apply
		}
		goto giveBack
	}
force:
	if op := pc >> CodeShift; op-m.firstData < m.dataBlocks {
		if hp+Room > sp {
			goto collect
		}
		i = code.At(code.At(op + Room + 1 - FirstCode)[0])
		from, sp = node, sp-2
		mem.At(sp)[0], mem.At(sp)[1], mem.At(node)[0] = Update, node, Hole
		goto load
	} else if pc == Indirect {
		node = mem.At(node)[1]
		goto evaluate
	}
	goto leave

	// The value in node overwrites the thunks that wait for it: R6 or R7, then R5.
giveBack:
	for pc = mem.At(sp)[0]; pc == Update; pc = mem.At(sp)[0] {
		// This is mem.Update, which Go would not inline into so large a function.
		thunk := mem.At(sp)[1]
		if v, c := mem.At(node), mem.At(thunk); v[0]&Fields < MinRecord {
			c[0] = v[0]
			c[1] = v[1]
			c[2] = v[2]
		} else {
			c[0], c[1] = Indirect, node
		}
		if sp += 2; thunk >= Young {
			mem.At(hp)[0], mem.At(hp)[1], mem.At(0)[Remembered] = thunk, mem.At(0)[Remembered], hp
			hp += 2
		}
	}
	if pc < Frame {
		pc = mem.At(node)[0]
		goto apply
	}
resume:
	if Code(pc)-m.firstData >= m.dataBlocks {
		goto leave
	} else if hp+Room > sp {
		goto collect
	}
	i = code.At(code.At(Code(pc) + Room + 1 - FirstCode)[0])
	from, hp, sp = sp, hp+1, sp+1+pc&Fields

load:
	{
		// Here and below each word has a statement of its own. Go would otherwise join two loads
		// into one, which stalls the processor when the words were just stored separately.
		r, slots := mem.At(from), code.At(FieldSlot-1)
		code.At(0)[0] = node
		slots[1] = r[1]
		slots[2] = r[2]
		for k := pc & Fields; k > Loaded; k-- {
			code.At(k)[FieldSlot-1] = mem.At(from + k)[0]
		}
		i = after(i, 1)
	}
next:
	// The commonest instruction comes in runs, and is cheaper to test for than to dispatch.
	for i[0] == Case {
		r, slots := mem.At(code.At(i[1])[0]), code.At(i[2])
		header := r[0]
		slots[0] = r[1]
		slots[1] = r[2]
		switch header {
		case i[4]:
			i = after(i, 9)
		case i[5]:
			i = code.At(i[6])
		case i[7]:
			i = code.At(i[8])
		default:
			i = code.At(i[3])
		}
	}
	switch i[0] {
	case IfValue:
		if mem.At(code.At(i[2])[0])[0]&Lazy != 0 {
			i = code.At(i[1])
		} else {
			i = after(i, 3)
		}
		goto next
	case IfArguments:
		for k := uint32(0); k < i[2]; k++ {
			arg := mem.At(sp + k)[0]
			if arg >= Frame {
				i = code.At(i[1])
				goto next
			}
			code.At(i[3] + k)[0] = arg
		}
		sp, i = sp+i[2], after(i, 4)
		goto next
	case IfFrame:
		if mem.At(sp)[0] != i[2] {
			i = code.At(i[1])
		} else {
			for k := i[2] & Fields; k > 0; k-- {
				code.At(i[3])[k-1] = mem.At(sp)[k]
			}
			sp, i = sp+1+i[2]&Fields, after(i, 4)
		}
		goto next
	case Compute:
		a, b := mem.At(code.At(i[3])[0]), mem.At(code.At(i[4])[0])
		if a[0]&b[0] < Integer {
			i = after(i, 6)
			goto next
		}
		// This is the interpreter's one call. If its variables lived across it, Go would keep them
		// in memory throughout, so they are put away here.
		m.node, m.hp, m.sp, m.instruction = node, hp, sp, i
		n, ok := ground.Compute(ground.Op(mem.At(code.At(i[5])[0])[2]), Int(a), Int(b))
		mem, code, node, hp, sp, i = m.h, arenaOf(m.blocks), m.node, m.hp, m.sp, m.instruction
		if !ok {
			i = after(i, 6)
			goto next
		}
		if primitive := mem.At(code.At(i[5])[0]); ground.Op(primitive[2]).Compares() {
			code.At(i[2])[0] = bit(uint32(1 - n))
		} else {
			r := mem.At(hp)
			code.At(i[2])[0], r[0], r[1], r[2] = hp, primitive[1], uint32(n), uint32(n>>32)
			hp += MinRecord
		}
		i = code.At(i[1])
		goto next
	case Move:
		code.At(i[1])[0], i = code.At(i[2])[0], after(i, 3)
		goto next
	case Skip:
		i = code.At(i[1])
		goto next
	case Open:
		from = code.At(i[1])[0]
		r, slots := mem.At(from), code.At(i[2])
		slots[0] = r[1]
		slots[1] = r[2]
		for k := r[0] & Fields; k > Loaded; k-- {
			after(slots, k-1)[0] = mem.At(from + k)[0]
		}
		i = after(i, 3)
		goto next
	case Overwrite:
		// This too is mem.Update.
		thunk, value := code.At(i[1])[0], code.At(i[2])[0]
		if v, c := mem.At(value), mem.At(thunk); v[0]&Fields < MinRecord {
			c[0] = v[0]
			c[1] = v[1]
			c[2] = v[2]
		} else {
			c[0], c[1] = Indirect, value
		}
		if thunk >= Young {
			mem.At(hp)[0], mem.At(hp)[1], mem.At(0)[Remembered] = thunk, mem.At(0)[Remembered], hp
			hp += 2
		}
		i = after(i, 3)
		goto next
	case Suspend:
		thunk := code.At(i[1])[0]
		sp, i = sp-2, after(i, 2)
		mem.At(sp)[0], mem.At(sp)[1], mem.At(thunk)[0] = Update, thunk, Hole
		goto next
	case TryNative:
		headers := uint32(Integer)
		for k := uint32(0); k < i[2]; k++ {
			headers &= mem.At(code.At(i[3+k])[0])[0]
		}
		if headers == 0 || mem.At(0)[Boxed] != 0 {
			i = after(i, 3+i[2])
			goto next
		}
		pc, node, sp = Unbox, code.At(0)[0], sp-i[1]
		for k := uint32(0); k < i[1]; k++ {
			mem.At(sp + k)[0] = code.At(k)[ParamSlot]
		}
		goto leave
	case Shorten:
		if header := mem.At(code.At(i[1])[0])[0]; header == True {
			mem.At(code.At(0)[0])[0] = i[2]
		} else if header == False {
			mem.At(code.At(0)[0])[0] = i[3]
		}
		i = after(i, 4)
		goto next
	case Extend:
		r, previous, depth := mem.At(hp), code.At(i[2])[0], i[4]
		r[0], r[1], r[2], r[3] = Link, previous, code.At(i[3])[0], follow(mem, previous, depth-1, depth&(depth-1))
		code.At(i[1])[0], hp, i = hp, hp+4, after(i, 5)
		goto next
	case Fetch:
		code.At(i[1])[0] = mem.At(follow(mem, code.At(i[2])[0], i[3], i[4]))[2]
		i = after(i, 5)
		goto next

	case Here:
		code.At(i[1])[0], i = hp, after(i, 2)
		goto next
	case Push:
		sp -= i[1]
		for k := uint32(0); k < i[1]; k++ {
			mem.At(sp + k)[0] = code.At(after(i, k)[2])[0]
		}
		i = after(i, 2+i[1])
		goto next
	case Jump, Call:
		if hp+Room > sp {
			i = after(i, 3+2*i[2])
			goto next
		}
		code.At(i[3])[0] = code.At(i[4])[0]
		code.At(i[5])[0] = code.At(i[6])[0]
		for k := uint32(Loaded); k < i[2]; k++ {
			move := after(i, 3+2*k)
			code.At(move[0])[0] = code.At(move[1])[0]
		}
		hp++
		if i[0] == Jump {
			i = after(code.At(i[1]), 1)
			goto next
		}
		node, i = code.At(0)[0], code.At(i[1])
		from, pc = node, mem.At(node)[0]
		goto load
	case Give:
		goto give
	case BecomePartial:
		op := mem.At(code.At(FieldSlot)[0])[0] >> CodeShift
		if op-m.firstData >= m.dataBlocks || code.At(code.At(op + Room + 1 - FirstCode)[0])[0] <= i[1] {
			i = after(i, 2)
			goto next
		}
		sp += 2 // the update frame
		mem.At(node)[0] = PartialOf(i[1])
		goto giveBack
	case Make:
		for k := uint32(1); k < i[1]; k++ {
			mem.At(hp + k)[0] = code.At(after(i, k)[3])[0]
		}
		mem.At(hp)[0], code.At(i[2])[0] = i[3], hp
		hp, i = hp+max(i[1], MinRecord), after(i, 3+i[1])
		goto next
	case Make + 2:
		r := mem.At(hp)
		r[0], r[1] = i[3], code.At(i[4])[0]
		code.At(i[2])[0], hp, i = hp, hp+3, after(i, 5)
		goto next
	case Make + 3:
		// Records of this size are often made several in a row, and then a Give follows.
		for more := true; more; more = i[0] == Make+3 {
			r := mem.At(hp)
			r[0], r[1], r[2] = i[3], code.At(i[4])[0], code.At(i[5])[0]
			code.At(i[2])[0], hp, i = hp, hp+3, after(i, 6)
		}
		if i[0] == Give {
			goto give
		}
		goto next
	case Make + 4:
		r := mem.At(hp)
		r[0], r[1], r[2], r[3] = i[3], code.At(i[4])[0], code.At(i[5])[0], code.At(i[6])[0]
		code.At(i[2])[0], hp, i = hp, hp+4, after(i, 7)
		goto next
	case Make + 5:
		r := mem.At(hp)
		r[0], r[1], r[2], r[3], r[4] = i[3], code.At(i[4])[0], code.At(i[5])[0], code.At(i[6])[0], code.At(i[7])[0]
		code.At(i[2])[0], hp, i = hp, hp+5, after(i, 8)
		goto next
	case Enter:
		sp -= i[1]
		for k := uint32(0); k < i[1]; k++ {
			mem.At(sp + k)[0] = code.At(after(i, k)[3])[0]
		}
		node = code.At(i[2])[0]
		goto evaluate
	case Enter + 1:
		node, sp = code.At(i[2])[0], sp-1
		top := mem.At(sp)
		top[0] = code.At(i[3])[0]
		goto evaluate
	case Enter + 2:
		node, sp = code.At(i[2])[0], sp-2
		top := mem.At(sp)
		top[0], top[1] = code.At(i[3])[0], code.At(i[4])[0]
		goto evaluate
	case Enter + 3:
		node, sp = code.At(i[2])[0], sp-3
		top := mem.At(sp)
		top[0], top[1], top[2] = code.At(i[3])[0], code.At(i[4])[0], code.At(i[5])[0]
		goto evaluate
	case Enter + 4:
		node, sp = code.At(i[2])[0], sp-4
		top := mem.At(sp)
		top[0], top[1], top[2], top[3] = code.At(i[3])[0], code.At(i[4])[0], code.At(i[5])[0], code.At(i[6])[0]
		goto evaluate
	case Enter + 5:
		node, sp = code.At(i[2])[0], sp-5
		top := mem.At(sp)
		top[0], top[1], top[2], top[3], top[4] = code.At(i[3])[0], code.At(i[4])[0], code.At(i[5])[0], code.At(i[6])[0], code.At(i[7])[0]
		goto evaluate
	case Enter + 6:
		node, sp = code.At(i[2])[0], sp-6
		top := mem.At(sp)
		top[0], top[1], top[2], top[3], top[4], top[5] = code.At(i[3])[0], code.At(i[4])[0], code.At(i[5])[0], code.At(i[6])[0], code.At(i[7])[0], code.At(i[8])[0]
		goto evaluate
	default: // Return
		node = code.At(i[1])[0]
		goto evaluate
	}

give:
	{
		if node = mem.At(sp)[1]; mem.At(sp)[0] == Update && node < Young {
			sp += 2
		} else {
			node, hp = hp, hp+MinRecord
		}
		r := mem.At(node)
		r[0], r[1], r[2] = i[1], code.At(i[2])[0], code.At(i[3])[0]
		if mem.At(sp)[0] >= Frame || i[1] != Pair {
			goto giveBack
		}
		// The new pair is taken apart at once.
		node = mem.At(sp)[0]
		sp--
		mem.At(sp)[0] = r[1]
		mem.At(sp)[1] = r[2]
		goto enter
	}

builtIn:
	switch op := pc >> CodeShift; op {
	case True >> CodeShift, False >> CodeShift:
		top := mem.At(sp)
		if top[0]|top[1] >= Frame {
			goto partial
		}
		node, sp = top[op-True>>CodeShift], sp+2
		goto evaluate
	case Pair >> CodeShift:
		r, f := mem.At(node), mem.At(sp)[0]
		if f >= Frame {
			goto giveBack
		} else if hp+Room > sp {
			goto collect
		}
		node, hp, sp = f, hp+1, sp-1
		mem.At(sp)[0] = r[1]
		mem.At(sp)[1] = r[2]
		goto enter
	case Partial1 >> CodeShift, Partial2 >> CodeShift, Partial >> CodeShift:
		if mem.At(sp)[0] >= Frame {
			goto giveBack
		} else if hp+Room > sp {
			goto collect
		}
		r := mem.At(node)
		for k := pc & Fields; k > 2; k-- {
			sp--
			mem.At(sp)[0] = r[k]
		}
		node, hp, sp = r[1], hp+1, sp-1
		mem.At(sp)[0] = r[2]
		goto enter
	case probe >> CodeShift, stuck >> CodeShift:
		for ; mem.At(sp)[0] < Frame; sp++ {
			if hp+Room > sp {
				goto collect
			}
			r := mem.At(hp)
			r[0], r[1], r[2], node, hp = stuck, node, mem.At(sp)[0], hp, hp+MinRecord
		}
		goto giveBack
	case proven >> CodeShift:
		if mem.At(sp)[0] < Frame {
			node = mem.At(node)[1]
			goto enter
		}
		goto giveBack
	case large >> CodeShift:
		if mem.At(sp)[0] >= Frame {
			goto giveBack
		}
	default:
		if pc >= Integer && mem.At(sp)[0] >= Frame {
			goto giveBack
		}
	}
	goto leave

	// The function in node has too few arguments: together they are a value.
partial:
	if mem.At(sp)[0] < Frame {
		if hp+Room > sp {
			goto collect
		}
		r := mem.At(hp)
		r[0], r[1], r[2] = Partial1, node, mem.At(sp)[0]
		node, hp, sp = hp, hp+MinRecord, sp+1
		for ; mem.At(sp)[0] < Frame; hp, sp = hp+1, sp+1 {
			mem.At(hp)[0] = mem.At(sp)[0]
			r[0] = PartialOf(hp - node - 1)
		}
		if m.Stepping {
			goto pause
		}
	}
	goto giveBack

pause:
	pc = paused
	goto leave
collect:
	pc = Collect
leave:
	m.node, m.hp, m.sp = node, hp, sp
	return pc
}

// follow goes from link number depth of a chain down to link number target. Each link
// also points at number depth&(depth-1), which keeps every way down short.
func follow(mem *Arena, link, depth, target uint32) uint32 {
	for depth > target {
		if far := depth & (depth - 1); far >= target {
			link, depth = mem.At(link)[3], far
		} else {
			link, depth = mem.At(link)[1], depth-1
		}
	}
	return link
}
