package compiler_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/dgoim/dgoimc/compiler"
	"github.com/dgoim/dgoimc/frontend"
	"github.com/dgoim/dgoimc/runtime/launch"
)

func printNote(text string) { fmt.Println("note:", text) }

func ExampleProgram_Definition() {
	type Item struct{ Name string }
	type Order struct {
		Qty   int
		Items []Item
	}
	ctx := context.Background()
	const text = `discount order = (mapGet "Qty" order > 2) (mapFromPairs [pair "Percent" 10, pair "Reason" "bulk"]) (failWith "too few")`
	rules, err := compiler.Load(ctx, compiler.Text("rules.lam", text), compiler.Config{})
	if err != nil {
		log.Fatal(err)
	}
	discount, err := rules.Definition("discount")
	if err != nil {
		log.Fatal(err)
	}
	var offer struct {
		Percent int
		Reason  string
	}
	err = discount.Call(ctx, &offer, Order{Qty: 3, Items: []Item{{Name: "tea"}}})
	fmt.Println(offer, err)

	err = discount.Call(ctx, &offer, Order{Qty: 1})
	if refusal, ok := errors.AsType[*compiler.Failure](err); ok {
		fmt.Println(refusal.Message, "at", refusal.Place)
	}
	// Output:
	// {10 bulk} <nil>
	// too few at rules.lam:1:101
}

func ExampleLoad() {
	ctx := context.Background()
	const text = `\count item extras. count * price item + sum extras`
	program, err := compiler.Load(ctx, compiler.Text("rule.lam", text), compiler.Config{
		Functions: map[string]any{"price": func(item string) int { return 10 * len(item) }},
		MaxMemory: 16 << 20,
	})
	if err != nil {
		log.Fatal(err)
	}
	var total int
	err = program.Call(ctx, &total, 3, "apple", []int{1, 2})
	fmt.Println(total, err)
	// Output: 153 <nil>
}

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

func ExampleEval_arguments() {
	source := compiler.Text("greet", `\n name. print (append "Hello, " name) (n * n)`)
	opts := launch.Options{Arguments: []string{"12", "Go"}}
	if err := compiler.Eval(context.Background(), source, opts, launch.Streams{Out: os.Stdout}, nil); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Hello, Go
	// 144
}

func ExampleBuild() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	source := compiler.Text("fib", `let fib = \n.(n < 2) n (fib (n - 1) + fib (n - 2)) in fib`)
	out := compiler.Outputs{Executable: filepath.Join(dir, "fib.exe")}
	if err := compiler.Build(context.Background(), source, out, compiler.Options{}); err != nil {
		log.Fatal(err)
	}
	printed, err := exec.Command(out.Executable, "20").Output()
	fmt.Printf("%q %v\n", printed, err)
	// Output: "6765\n" <nil>
}

func ExampleSource_Parse() {
	_, err := compiler.Text("slip.lam", `\n. (n + 1`).Parse(nil)
	if fault, ok := errors.AsType[*frontend.Error](err); ok {
		fmt.Println(fault.Line, fault.Col, fault.Message)
	}
	// Output: 1 5 this "(" is not closed
}

func ExampleConvert() {
	if err := compiler.Convert(os.Stdout, compiler.Text("true", `\x y.x`), frontend.BLC, printNote); err != nil {
		log.Fatal(err)
	}
	// Output: 0000110
}
