package fused

import "github.com/dgoim/dgoimc/runtime/ground"

// interpret is the Group of the blocks that are data, and of the records that generated
// code knows too. It returns what it does not have. It is one function with gotos
// so that the machine's state stays in registers.
func (m *Machine) interpret(pc uint32) uint32 {
	mem, code := m.h, arenaOf(m.blocks)
	node, hp, sp := m.node, m.hp, m.sp
	var ip, op, from uint32
	var i View

dispatch:
	if op = Code(pc); op >= FirstCode {
		if op-m.firstData >= m.dataBlocks {
			if op < MaxCodes || mem.At(sp)[0] < Frame {
				goto leave
			}
			goto giveBack // an integer
		}
		ip = code.At(op + Room + 1 - FirstCode)[0]
		goto next
	}
	goto perform
next:
	i = code.At(ip)
	op = i[0]
perform:
	switch op {
	case Take:
		top, slots, n := mem.At(sp), code.At(ParamSlot), i[1]
		if hp+Room > sp {
			goto collect
		}
		for k := uint32(0); k < n; k++ {
			if slots[k] = top[k]; top[k] >= Frame {
				goto partial
			}
		}
		// Every loop reaches the collector, which polls the host.
		from, hp, sp, ip = node, hp+1, sp+n, ip+2
		goto load
	case Suspend:
		if hp+Room > sp {
			goto collect
		}
		from, sp, ip = node, sp-2, ip+1
		mem.At(sp)[0], mem.At(sp)[1], mem.At(node)[0] = Update, node, Hole
		goto load
	case Resume:
		if hp+Room > sp {
			goto collect
		}
		from, sp, ip = sp, sp+1+pc&Fields, ip+1
		goto load

	case IfValue:
		if mem.At(code.At(i[2])[0])[0]&Lazy == 0 {
			ip += i[1]
		}
		ip += 3
		goto next
	case IfHeader:
		if r := mem.At(code.At(i[2])[0]); r[0] == code.At(i[3])[0]&^Frame {
			slots := code.At(i[4])
			slots[0], slots[1] = r[1], r[2]
			for k := r[0] & Fields; k > 2; k-- {
				slots[k-1] = r[k]
			}
			ip += i[1]
		}
		ip += 5
		goto next
	case Eager:
		if a, b := mem.At(code.At(i[3])[0]), mem.At(code.At(i[4])[0]); a[0]&b[0] >= Integer {
			primitive := mem.At(code.At(i[5])[0])
			if n, ok := ground.Compute(ground.Op(primitive[2]), Int(a), Int(b)); ok {
				if ip += i[1]; ground.Op(primitive[2]).Compares() {
					code.At(i[2])[0] = bit(uint32(1 - n))
				} else {
					r := mem.At(hp)
					code.At(i[2])[0], r[0], r[1], r[2] = hp, primitive[1], uint32(n), uint32(n>>32)
					hp += MinRecord
				}
			}
		}
		ip += 6
		goto next
	case Shorten:
		if header := mem.At(code.At(i[1])[0])[0]; header == True {
			mem.At(node)[0] = i[2]
		} else if header == False {
			mem.At(node)[0] = i[3]
		}
		ip += 4
		goto next
	case Extend:
		r, previous, depth := mem.At(hp), code.At(i[2])[0], i[4]
		r[0], r[1], r[2], r[3] = Link, previous, code.At(i[3])[0], follow(mem, previous, depth-1, depth&(depth-1))
		code.At(i[1])[0], hp, ip = hp, hp+4, ip+5
		goto next
	case Fetch:
		code.At(i[1])[0] = mem.At(follow(mem, code.At(i[2])[0], i[3], i[4]))[2]
		ip += 5
		goto next

	case Here:
		code.At(i[1])[0], ip = hp, ip+2
		goto next
	case Make:
		for k := i[1] - 1; k >= Unrolled; k-- {
			mem.At(hp)[k] = code.At(i[3+k])[0]
		}
		fallthrough
	case Make + 6:
		mem.At(hp)[5] = code.At(i[8])[0]
		fallthrough
	case Make + 5:
		mem.At(hp)[4] = code.At(i[7])[0]
		fallthrough
	case Make + 4:
		mem.At(hp)[3] = code.At(i[6])[0]
		fallthrough
	case Make + 3:
		mem.At(hp)[2] = code.At(i[5])[0]
		fallthrough
	case Make + 2:
		mem.At(hp)[1] = code.At(i[4])[0]
		fallthrough
	case Make + 1:
		mem.At(hp)[0] = code.At(i[3])[0] &^ Frame
		code.At(i[2])[0], hp, ip = hp, hp+max(i[1], MinRecord), ip+3+i[1]
		goto next

	case Enter:
		for k := i[1]; k > Unrolled; k-- {
			mem.At(sp - k)[0] = code.At(i[2+k])[0]
		}
		fallthrough
	case Enter + 6:
		mem.At(sp - 6)[0] = code.At(i[8])[0]
		fallthrough
	case Enter + 5:
		mem.At(sp - 5)[0] = code.At(i[7])[0]
		fallthrough
	case Enter + 4:
		mem.At(sp - 4)[0] = code.At(i[6])[0]
		fallthrough
	case Enter + 3:
		mem.At(sp - 3)[0] = code.At(i[5])[0]
		fallthrough
	case Enter + 2:
		mem.At(sp - 2)[0] = code.At(i[4])[0]
		fallthrough
	case Enter + 1:
		mem.At(sp - 1)[0] = code.At(i[3])[0]
		node, sp = code.At(i[2])[0], sp-i[1]
		goto evaluate
	case Return:
		node = code.At(i[1])[0]
		goto evaluate

	case Indirect >> CodeShift:
		node = mem.At(node)[1]
		goto evaluate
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
		mem.At(sp)[0], mem.At(sp)[1] = r[1], r[2]
		goto enter
	case Partial1 >> CodeShift, Partial2 >> CodeShift, Partial >> CodeShift:
		if mem.At(sp)[0] >= Frame {
			goto giveBack
		} else if hp+Room > sp {
			goto collect
		}
		for k := pc & Fields; k > 1; k-- {
			sp--
			mem.At(sp)[0] = mem.At(node)[k]
		}
		node, hp = mem.At(node)[1], hp+1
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
	case answer >> CodeShift:
		goto giveBack
	}
	goto leave

load:
	{
		r, slots := mem.At(from), code.At(FieldSlot-1)
		code.At(0)[0], slots[1], slots[2], slots[3], slots[4] = node, r[1], r[2], r[3], r[4]
		for k := pc & Fields; k > Loaded; k-- {
			slots[k] = r[k]
		}
		goto next
	}

	// The function in node has too few arguments: together they are a value.
partial:
	if mem.At(sp)[0] < Frame {
		if hp+Room > sp {
			goto collect
		}
		mem.At(hp)[1], node = node, hp
		for hp += 2; mem.At(sp)[0] < Frame; hp, sp = hp+1, sp+1 {
			mem.At(hp)[0] = mem.At(sp)[0]
		}
		mem.At(node)[0] = PartialOf(hp - node - 2)
	}
	goto giveBack

evaluate:
	if pc = mem.At(node)[0]; pc&Lazy != 0 {
		goto dispatch
	}

	// The value in node overwrites the cells that wait for it: R6 or R7, then R5.
giveBack:
	for pc = mem.At(sp)[0]; pc == Update; pc = mem.At(sp)[0] {
		cell := mem.At(sp)[1]
		sp += 2
		if v, c := mem.At(node), mem.At(cell); v[0]&Fields < MinRecord {
			c[0], c[1], c[2] = v[0], v[1], v[2]
		} else {
			c[0], c[1] = Indirect, node
		}
		hp = remember(mem, cell, hp)
	}
	if pc >= Frame {
		goto dispatch
	}
enter:
	pc = mem.At(node)[0]
	goto dispatch

collect:
	pc = Collect
leave:
	m.node, m.hp, m.sp = node, hp, sp
	return pc
}

// remember lists an updated cell if it is old, and returns the new hp. The two
// words of its update frame pay for the entry.
func remember(mem *Arena, cell, hp uint32) uint32 {
	if cell < Young {
		return hp
	}
	mem.At(hp)[0], mem.At(hp)[1], mem.At(0)[Remembered] = cell, mem.At(0)[Remembered], hp
	return hp + 2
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
