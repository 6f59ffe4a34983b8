package crossing

// A Way is one way to hand a program to dgoimc.
type Way struct {
	// Line is the command. Its first word is dgoimc, or api for one of entryPoints, or the
	// executable that build makes. These words stand for others:
	//
	//	FILE, TWIN  the program, and an equal one that is written differently
	//	LINE        the program on one line
	//	<FILE       the program as standard input
	//	<hover      as standard input, messages that open the program and send textDocument/hover
	//	OUT, SVG    paths that do not exist yet
	//	TIME, MEMORY, OUTPUT  the flags --timeout, --max-memory and --max-output
	//	LIMITS      all three
	Line string

	answer  string // a regular expression for the output of a run that ends with status 0, or normalForm
	refusal string // a regular expression for an error that is the right answer, with status 1
	main    string // if not empty, the program is this term, with the explosion in place of %s
	build   string // a command to run first, which is not measured
	runs    int    // how many times the command may take the time limit, if more than once
}

// normalForm is the answer of a way that prints the explosion's normal form.
const normalForm = "the normal form"

const (
	noEffects = `passes alone cannot`
	wrongType = `is not a|is still a function`
	impure    = `cannot hold integers|about pure terms`
)

// Ways has a line for every command, every way of printing, every gear and strategy,
// and every entry point of package compiler.
var Ways = []Way{
	{Line: "dgoimc eval FILE LIMITS", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --as pretty", answer: `\S\n$`},
	{Line: "dgoimc eval FILE LIMITS --as none", answer: `^$`},
	{Line: "dgoimc eval FILE LIMITS --as nat", answer: `^\d+\n$`, refusal: wrongType},
	{Line: "dgoimc eval FILE LIMITS --as int", answer: `^\d+\n$`, refusal: wrongType},
	{Line: "dgoimc eval FILE LIMITS --as bool", answer: `\ntrue\n$`, main: `print (%s) true`},
	{Line: "dgoimc eval FILE LIMITS --as text", main: `print (%s) (Y (cons (head "a")))`},
	{Line: "dgoimc eval FILE LIMITS --as list:nat", answer: `^\[\d+\]\n$`, refusal: wrongType, main: `cons (%s) nil`},
	{Line: "dgoimc eval FILE LIMITS --io bits", main: `\input.print (%s) (Y (cons true))`},
	{Line: "dgoimc eval FILE LIMITS --io bytes", answer: `\n`, main: `\input.print (%s) nil`},
	{Line: "dgoimc eval FILE LIMITS --shared", answer: `^\\x0\..*\n$`},
	{Line: "dgoimc eval FILE LIMITS --shared --stats", answer: `^\\x0\..*\n$`},
	{Line: "dgoimc eval FILE LIMITS --whnf", answer: `\\.*\n$`},
	{Line: "dgoimc eval FILE LIMITS --trace", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --json", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --explain", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --profile OUT", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --as none --explain", answer: `^$`, main: `debugPrint (%s) 0`},
	{Line: "dgoimc eval FILE LIMITS --exact", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --full-laziness", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --strategy need", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --strategy name", answer: normalForm, refusal: noEffects},
	{Line: "dgoimc eval FILE LIMITS --strategy hybrid --max-nodes 1000", answer: normalForm, refusal: noEffects},
	{Line: "dgoimc eval FILE LIMITS --strategy mixed --max-nodes 100000 --max-copy 500", answer: normalForm, refusal: noEffects},
	{Line: "dgoimc eval FILE LIMITS --strategy value", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --strategy value --exact", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --strategy value-rl", answer: normalForm},
	{Line: "dgoimc eval FILE LIMITS --strategy value-rl --exact", answer: normalForm},
	{Line: "dgoimc eval --lines LINE LIMITS --integers big", answer: normalForm},
	{Line: "dgoimc repl <LINE LIMITS --integers big", answer: normalForm, refusal: `^error: .*(limit|too large)`}, // the REPL has status 1 for any failed input
	{Line: "dgoimc vet FILE LIMITS", answer: `^$`, refusal: `^$`},                                                 // findings give status 1 and no message
	{Line: "dgoimc lsp <hover LIMITS", answer: `text\\nmain|limit`},                                               // the server outlives a limit
	{Line: "dgoimc lsp <rename LIMITS", answer: `"newText":"renamed"|limit`},
	{Line: "dgoimc lsp <didSave LIMITS", answer: `the test fails|limit`, main: "%s\n-- test fails: main", runs: 3},
	{Line: "dgoimc equal FILE TWIN TIME MEMORY", answer: `^equal\n$`},
	{Line: "dgoimc eval --lines LINE LIMITS --integers big --json", answer: `"status":"(normal|diverges)"`},
	{Line: "dgoimc eval --lines LINE LIMITS --integers big --json --as none", answer: `"status":"(normal|diverges)"`},
	{Line: "dgoimc test FILE LIMITS", answer: `^1 of 1 passed\n$`, main: "%s\n-- test fails: \\k.k main (failWith 0)"},
	{Line: "dgoimc test FILE LIMITS --explain", answer: `^1 of 1 passed\n$`, runs: 2, main: "%s\n-- test fails: \\k.k main (failWith 0)"},
	{Line: "dgoimc test FILE LIMITS --json", answer: `"pass"`, refusal: `had an error`, main: "%s\nconf c: (\\x.x) main =b> main =p*> main <*= (\\x.x) main"},
	{Line: "dgoimc test FILE LIMITS --each TWIN", answer: ` 1/1 `, refusal: `had an error`, main: "%s\n-- test: main = (\\x.x) main"},
	{Line: "dgoimc test FILE LIMITS --eta --feedback OUT --each TWIN", answer: ` 1/1\n$`, refusal: `had an error`,
		main: "%s\n-- grade: main (1 point)\n-- test: main = (\\x.x) main"},
	{Line: "dgoimc steps FILE LIMITS --proof --eta", answer: `eval steps :`, refusal: `no integers`},
	{Line: "dgoimc steps FILE LIMITS", answer: normalForm},
	{Line: "dgoimc steps FILE LIMITS --order applicative --json", answer: `"step":\d+.*\}\n$`},
	{Line: "dgoimc steps FILE LIMITS --order need --latex", answer: `\\end\{align\*\}\n$`},
	{Line: "dgoimc check FILE LIMITS --normal-form", answer: `normal form: \\`, refusal: impure},
	{Line: "dgoimc check FILE LIMITS --trace", answer: `weak simulation: holds`, refusal: impure},
	{Line: "dgoimc compare FILE LIMITS", answer: `\nhybrid .*\n$`, runs: 5},
	{Line: "dgoimc compare FILE LIMITS --plot SVG", answer: `\nhybrid .*\n$`, runs: 10},
	{Line: "dgoimc compare FILE LIMITS --strategy mixed --max-nodes 1000,100000 --csv", answer: `\nmixed,100000,.*\n$`, runs: 4},
	{Line: "dgoimc graph FILE LIMITS --step 1000000 --max-drawn 100000", answer: `</svg>\n$`},
	{Line: "dgoimc graph FILE LIMITS --diagram", answer: `</svg>\n$`},
	{Line: "dgoimc view FILE LIMITS --strategy name --max-drawn 100000 -o -", answer: `</html>\n$`},
	{Line: "dgoimc view FILE LIMITS --normal-form --max-steps 200000 --max-drawn 100000 -o -", answer: `</html>\n$`},
	{Line: "dgoimc convert FILE LIMITS --to lam", answer: `\\.*\n$`},
	{Line: "dgoimc convert FILE LIMITS --to blc", answer: `^[01]+$`, refusal: impure},
	{Line: "dgoimc FILE --emit-go OUT", answer: `^$`},
	{Line: "dgoimc FILE --package rules --emit-go OUT", answer: `^$`},
	{Line: "dgoimc FILE --dump simplify", answer: `\n$`},
	{Line: "dgoimc FILE --dump lower", answer: `\n$`},
	{Line: "dgoimc run FILE LIMITS", answer: normalForm, build: "dgoimc run FILE --timeout 1ms"},
	{Line: "OUT LIMITS", answer: normalForm, build: "dgoimc FILE -o OUT"},
	{Line: "api Eval FILE LIMITS", answer: normalForm},
	{Line: "api Load FILE LIMITS", answer: `^$`},
	{Line: "api Call FILE LIMITS", answer: `^\d+\n$`, refusal: wrongType, runs: 2},
	{Line: "api Definition FILE LIMITS", answer: `^\d+\n$`, refusal: wrongType, runs: 3, main: `\o. mapFromPairs [pair "N" (%s)]`},
	{Line: "api Equal FILE TWIN TIME MEMORY", answer: `^equal\n$`},
	{Line: "api Convert FILE LIMITS", answer: `\\.*\n$`},
	{Line: "api Build FILE OUT TIME", answer: `^$`},
	{Line: "api Source.Parse FILE TIME MEMORY", answer: `^\d+ nodes\n$`},
	{Line: "api Source.Definitions FILE TIME MEMORY", answer: `^$`},
}
