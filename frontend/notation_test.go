package frontend_test

import (
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/frontend"
)

// Text that is written for another tool gets its real cause, whether or not free names are allowed.
func TestOtherNotations(t *testing.T) {
	for want, texts := range map[string][]string{
		`there is no "where"; put the definitions first, as in let`: {
			"main = max 1 2\n  where max = \\a b.a",
			"flip const 1 2\nwhere flip = \\f a b.f a b",
			"main = max 1 2\n  where\n    max a b = a",
			"main = max 1 2 where\n  max a b = a",
			"main = id 1\nwhere\n  id x = x",
			"f x = g x\n  where g y = y\nh x = k x\n  where k y = y\nmain = f 1",
			"main = id 1 where id = \\a.a",
			"main = (id 1 where id = K)",
			"main = id 1\n  where { id x = x }",
			"main = max 1 2\n  where max = K\nother = min 1 2\n  where\n    min = K",
			"flip const 1 2 where flip = \\f a b.f a b",
			"let a = id 1\n  where id = K\nin a",
		},
		`a "\" is missing before "p q"`: {
			"swap2 = p q -> q p", "swap2 = p q => q p", "swap2 = p q . q p", "p q -> q p", "map (p q → q) nil",
			"let f = p q -> q in f",
		},
		`write a function as \x y.body`:    {"k = (p, q) => p", "k = (p) => p"},
		`it is no operator: write compose`: {"k = K I . I", `\f g.f . g`},
		`write "\a b."`:                    {`\a.b.a`, `\a -> b -> a`},
		`a definition does not end in a dot`: {
			`dup = \v. v v .`, "dup = \\v. v v.\nmain = dup.", "dup = \\v. v v. -- twice\ndup I", `let a = \v.v v. in a`,
		},
		`a term does not end in a dot`: {`\v. v v .`},
		`it is made of letters, digits, _ and '`: {
			`$dup = \v.v v`, "tools::\n  dup := \\v.v v", `tools::dup = I`, `(\&. & a) I`, `\+. + 1`, `\a |.a`, `a = $b`,
			`set! = 1`, `a.b = 1`, `?x = 1`, `⊤ = K`, `main = List.map`,
		},
		`"->"; "fun" is no keyword`:              {`K = fun x y -> x`},
		`operand; an operator cannot be defined`: {`+ = K`, `<> = K`},
		`write "and p q"`:                        {`true && false`, `\x.x&x`},
		`write "or p q"`:                         {`true || false`},
		`write "not p"`:                          {`!true`},
		`write "*"`:                              {`2×3`},
		`starts no comment; a comment follows --`: {
			"/- a remark -/\n\\v.v", `\v.v /- a remark -/`, "i = I\n/- a remark\n-/\nmain = i", "%% a remark\nI",
			"<!-- a remark -->\nI", "i = I /- a\nremark -/",
		},
		`an operator goes between its operands`: {
			"small = (< 1 2)", "sq n = (* n n)", "sq n = (* n\n  n)", "(- 3 2)", "foldr (+) 0 nil", "map (1 +) nil",
		},
		`this comment is not closed`: {"(* a remark\nI"},
		`a written reduction, which dgoimc test checks in an "eval" block`: {
			"agree true\n  = (\\a.a a) true\n  = true true",
			"agree p = p p\nagree true\n  = (\\a.a a) true\n  = true true",
			"(\\a.a) true\n  = true", "1 + 2\n  = 3", "(I I) I\n  =b> I", "(I I) I\n  -> I", "(I I) I\n  ==> I",
		},
		`a definition has no cases`: {"f 0\n  = 1\nf n\n  = n"},
	} {
		for _, text := range texts {
			for _, free := range []bool{false, true} {
				_, err := frontend.Parse("t.lam", []byte(text), frontend.Options{AllowFree: free})
				if err == nil || !strings.Contains(err.Error(), want) {
					t.Errorf("%s\n got %v\nwant %s", text, err, want)
				}
			}
		}
	}
}

func TestUnboundConditionKeepsTheHintForThen(t *testing.T) {
	_, err := frontend.Parse("t.lam", []byte(`let down = \n.if iszero n then 1 else down (n - 1) in down 2`), frontend.Options{})
	if err == nil || !strings.Contains(err.Error(), `did you mean "isZero"`) || !strings.Contains(err.Error(), "are not keywords") {
		t.Errorf("got %v", err)
	}
}

// What is valid stays so, and has a note only if it is likely to be a slip.
func TestNotesOnOtherNotations(t *testing.T) {
	const brackets, where = "square brackets make a list", `a function named "where"`
	for text, want := range map[string]string{
		`[[\a b.a] 1 2]`: brackets,
		`\f.[f f] f`:     brackets,
		`[1] K`:          "",
		`["a"] K`:        "",
		`[I I, I] K`:     "",
		`map [I I] nil`:  "",
		"let a = max 1 2;\n  where max = K\nin a":     where,
		"let where p = p in where 1":                  "",
		"a = 1\nwhere p xs = filter p xs\nmain = a":   "",
		"main = where 1\n  where p = p":               "",
		"move what where to = to where\nmain = move":  "",
		"f = \\where. where\nmain = f":                "",
		"pick c then else = c then else\nmain = pick": "",
	} {
		notes := strings.Join(parse(t, "t.lam", text).Notes, "\n")
		if !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s\n got %q\nwant %q", text, notes, want)
		}
	}
}
