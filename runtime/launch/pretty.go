package launch

import (
	"strconv"
	"strings"
)

// This file writes a normal form as a person would. It reads the plain text, so a
// result and the definitions that it is compared with come the same way.

// A form is a subterm. Equal ones, by de Bruijn index, are one form.
type form struct {
	key
	reach  int    // how many λs around it it depends on
	name   string // of a definition that it equals
	noList bool   // as far as is known, which keeps a long chain of pairs linear
}

type key struct {
	word      string // of a constant, an integer or an operator
	index     int    // of a variable, from 1
	body      *form  // of a λ
	fun, last *form  // of an application
	enclosed  bool   // it is the head, and in brackets, as in (a < b) c d
}

type prettifier struct {
	forms  map[key]*form
	levels map[string]int
	taken  map[string]bool // names that a binder must not hide
	rest   string

	out     strings.Builder
	binders []string
	counts  [2]int // of the binders in scope that are not applied, and that are
}

func pretty(normalForm, names string) string {
	p := prettifier{forms: map[key]*form{}, levels: map[string]int{}, taken: map[string]bool{}}
	root := p.read(normalForm)
	for _, line := range strings.Split(names, "\n") {
		if name, text, ok := strings.Cut(line, " "); ok {
			if f := p.read(text); f.name == "" && (f.body != nil || f.fun != nil) {
				f.name, p.taken[name] = name, true
			}
		}
	}
	p.write(root, false, "false")
	return p.out.String()
}

func (p *prettifier) read(text string) *form {
	p.rest = strings.TrimSpace(text)
	return p.term(0)
}

func (p *prettifier) make(k key, reach int) *form {
	if p.forms[k] == nil {
		p.forms[k] = &form{key: k, reach: reach}
	}
	return p.forms[k]
}

// term reads up to a closing bracket. An operator is one more argument.
func (p *prettifier) term(level int) (f *form) {
	for ; p.rest != "" && p.rest[0] != ')'; p.rest = strings.TrimPrefix(p.rest, " ") {
		var next *form
		end := strings.IndexAny(p.rest, " .)")
		if end < 0 {
			end = len(p.rest)
		}
		switch word := p.rest[:end]; {
		case word[0] == '\\':
			p.levels[word[1:]], p.rest = level+1, p.rest[end+1:]
			body := p.term(level + 1)
			delete(p.levels, word[1:])
			next = p.make(key{body: body}, max(body.reach-1, 0))
		case word[0] == '(':
			p.rest = p.rest[1:]
			next = p.term(level)
			if p.rest = p.rest[1:]; f == nil && next.fun != nil {
				next = p.make(key{fun: next.fun, last: next.last, enclosed: true}, next.reach)
			}
		case p.levels[word] > 0:
			index := level + 1 - p.levels[word]
			next, p.rest = p.make(key{index: index}, index), p.rest[end:]
		default:
			next, p.rest, p.taken[word] = p.make(key{word: word}, 0), p.rest[end:], true
		}
		if f != nil {
			next = p.make(key{fun: f, last: next}, max(f.reach, next.reach))
		}
		f = next
	}
	return f
}

func (f *form) isOperator() bool { return f.word != "" && strings.Trim(f.word, "+-*/%=!<>") == "" }

// numeral returns n for a Church numeral, and otherwise -1.
func (f *form) numeral() (n int) {
	if f.body == nil || f.body.body == nil {
		return -1
	}
	for f = f.body.body; f.fun != nil && f.fun.index == 2; f = f.last {
		n++
	}
	if f.index != 1 {
		return -1
	}
	return n
}

func (f *form) isTrue() bool { return f.body != nil && f.body.body != nil && f.body.body.index == 2 }

// items returns those of a list that is closed and not empty.
func (f *form) items() (items []*form) {
	var cells []*form
	for !f.noList && f.reach == 0 && f.body != nil && f.body.fun != nil && f.body.fun.fun != nil && f.body.fun.fun.index == 1 && f.body.fun.last.reach == 0 {
		cells, items, f = append(cells, f), append(items, f.body.fun.last), f.body.last
	}
	if f.numeral() != 0 {
		for _, cell := range cells {
			cell.noList = true
		}
		return nil
	}
	return items
}

func text(items []*form) (_ string, ok bool) {
	var all []byte
	for _, item := range items {
		bits, b := item.items(), byte(0)
		for _, bit := range bits {
			if b <<= 1; bit.numeral() == 0 {
				b |= 1
			} else if !bit.isTrue() {
				return "", false
			}
		}
		if all = append(all, b); len(bits) != 8 {
			return "", false
		}
	}
	return strconv.Quote(string(all)), true
}

// write is told how \x y.y reads among the neighbours of f.
func (p *prettifier) write(f *form, enclose bool, nothing string) {
	switch n := f.numeral(); {
	case f.name != "" && f.reach == 0:
		p.out.WriteString(f.name)
	case n == 0:
		p.out.WriteString(nothing)
	case n > 0:
		p.out.WriteString(strconv.Itoa(n))
	case f.isTrue():
		p.out.WriteString("true")
	case f.index > 0:
		p.out.WriteString(p.binders[len(p.binders)-f.index])
	case f.word != "" && (!enclose || f.word[0] != '-' || f.isOperator()):
		p.out.WriteString(f.word)
	case f.items() != nil:
		p.list(f.items())
	case enclose:
		p.out.WriteByte('(')
		p.write(f, false, nothing)
		p.out.WriteByte(')')
	case f.body != nil:
		p.lambda(f)
	default:
		p.application(f)
	}
}

func (p *prettifier) application(f *form) {
	var args []*form
	for ; f.fun != nil && (args == nil || !f.enclosed); f = f.fun {
		args = append(args, f.last)
	}
	p.write(f, true, "false")
	for i := len(args) - 1; i >= 0; i-- {
		p.out.WriteByte(' ')
		p.write(args[i], true, "false")
	}
}

func (p *prettifier) list(items []*form) {
	if quoted, ok := text(items); ok {
		p.out.WriteString(quoted)
		return
	}
	nothing := "false"
	for _, item := range items {
		if inner := item.items(); item.numeral() > 0 {
			nothing = "0"
		} else if _, isText := text(inner); inner != nil && isText {
			nothing = `""`
		} else if inner != nil {
			nothing = "[]"
		}
	}
	for i, item := range items {
		p.out.WriteString([]string{"[", ", "}[min(i, 1)])
		p.write(item, false, nothing)
	}
	p.out.WriteByte(']')
}

// lambda calls a variable f, g or h if it is applied near its λ, and otherwise x, y, z and so on.
func (p *prettifier) lambda(f *form) {
	outer, counts := len(p.binders), p.counts
	for sign := "\\"; sign == "\\" || f.body != nil && (f.reach > 0 || f.name == ""); sign, f = " ", f.body {
		kind, fuel := 0, 64
		if f.body.applies(1, &fuel) {
			kind = 1
		}
		letters, name := [2]string{"xyzwvuts", "fghk"}[kind], ""
		for ; name == "" || p.taken[name]; p.counts[kind]++ {
			n := p.counts[kind]
			if name = letters[n%len(letters):][:1]; n >= len(letters) {
				name += strconv.Itoa(n / len(letters))
			}
		}
		p.binders = append(p.binders, name)
		p.out.WriteString(sign + name)
	}
	p.out.WriteByte('.')
	p.write(f, false, "false")
	p.binders, p.counts = p.binders[:outer], counts
}

func (f *form) applies(index int, fuel *int) bool {
	if *fuel--; *fuel < 0 || f.reach < index {
		return false
	} else if f.body != nil {
		return f.body.applies(index+1, fuel)
	}
	return f.fun != nil && (f.fun.index == index && !f.last.isOperator() || f.fun.applies(index, fuel) || f.last.applies(index, fuel))
}
