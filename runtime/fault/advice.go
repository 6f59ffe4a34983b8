package fault

import (
	"strings"
)

// Advice is the part of a message that depends on how dgoimc is being used, because it names
// a flag or a command. Its value is the words of the command and of an executable, with the
// punctuation that joins them to the message. "{file}" stands for the file of the error's place.
type Advice string

// Words are another user's wording of advice. Any that they leave out keeps the command's words.
type Words map[Advice]string

func (w Words) say(a Advice, p Place) string {
	words, ok := w[a]
	if !ok {
		words = string(a)
	}
	return strings.ReplaceAll(words, "{file}", p.File)
}

// Advice on limits.
const (
	RaiseMemory Advice = "; raise it with --max-memory"
	RaiseOutput Advice = "; raise it with --max-output"
	RaiseSteps  Advice = "; raise it with --max-steps"
	RaiseNodes  Advice = "; raise --max-nodes"
	RaiseDrawn  Advice = "; --max-drawn raises that limit"
	BigIntegers Advice = "; --integers big lifts that limit"
)

// Advice on how to run a program.
const (
	OtherStrategy Advice = "; use --strategy need or value"
	Compile       Advice = "; use dgoimc run"
	View          Advice = "; dgoimc view shows the machine perform it"
	EachLine      Advice = "; to run a term on each line, use dgoimc eval --lines"
	TestSteps     Advice = `, which dgoimc test checks in an "eval" block`
	UseLibrary    Advice = ". To use them: dgoimc eval --with {file} -e TERM, or dgoimc repl {file}"
)

// Advice on how a source is read.
const (
	Church        Advice = `; "church n" turns an integer n into a Church numeral`
	ChurchDigits  Advice = Church + ", and --numerals church reads all digits so"
	ChurchNumbers Advice = "; for Church numerals, give --numerals church"
	Letters       Advice = ", or give --letters"
	Indices       Advice = "; for indices, give --from debruijn"
	NoNames       Advice = "; for indices in place of names, give --from debruijn"
	NoPrelude     Advice = "; the prelude has it, but --no-prelude was given"
	NoImports     Advice = "this program may import nothing"
	NoFunctions   Advice = "an embedded program can call only the Go functions that it is given by name"
)
