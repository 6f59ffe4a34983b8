package compiler_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func printNote(text string) { fmt.Println("note:", text) }

func ExampleEval() {
	source := compiler.Text("twice", `let twice = \f x.f (f x) in twice twice s z`)
	err := compiler.Eval(context.Background(), source, launch.Options{}, launch.Streams{Out: os.Stdout}, printNote)
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// note: free variables are treated as constants: s, z
	// s (s (s (s z)))
}

func ExampleConvert() {
	if err := compiler.Convert(os.Stdout, compiler.Text("true", `\x y.x`), frontend.BLC, printNote); err != nil {
		log.Fatal(err)
	}
	// Output: 0000110
}
