package rules_test

import (
	"context"
	"testing"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/vm"

	"dgoimc/rules"
)

func measure(p callable, want int, arg any) func(*testing.B) {
	return func(b *testing.B) {
		for range b.N {
			var got int
			if err := p.Call(context.Background(), &got, arg); err != nil || got != want {
				b.Fatal(got, err)
			}
		}
	}
}

// A rule that reads all ten fields of a struct. Like Call, expr finds the fields by name as it
// runs, unless it is told the struct's type when it compiles the rule.
func BenchmarkTenFields(b *testing.B) {
	type order struct {
		Quantity, Price, Discount, Shipping, Tax, Weight, Points int
		Member, Express                                          bool
		Country                                                  string
	}
	var arg any = order{3, 50, 10, 7, 4, 12, 200, true, false, "NZ"}
	loaded, compiled := both(b, rules.Config{Functions: functions(nil)}, "price")
	b.Run("loaded", measure(loaded, 161, arg))
	b.Run("compiled", measure(compiled, 161, arg))
	inExpr := func(options ...expr.Option) func(*testing.B) {
		p, err := expr.Compile(`Quantity * Price + Tax
			- (Member && Points > 100 ? Discount : 0)
			+ (Express || Weight > 10 ? Shipping : 0)
			+ (Country == "NZ" ? 10 : 0)`, options...)
		if err != nil {
			b.Fatal(err)
		}
		return func(b *testing.B) {
			for range b.N {
				if got, err := vm.Run(p, arg); err != nil || got != 161 {
					b.Fatal(got, err)
				}
			}
		}
	}
	b.Run("expr", inExpr())
	b.Run("expr-typed", inExpr(expr.Env(order{})))
}

// A rule that reads one field, beside a slice that it does not read.
func BenchmarkUnreadSlice(b *testing.B) {
	type order struct {
		Qty   int
		Items []item
	}
	loaded, compiled := both(b, rules.Config{Functions: functions(nil)}, "quantity")
	empty, long := order{3, nil}, order{3, make([]item, 100_000)}
	b.Run("loaded/empty", measure(loaded, 3, empty))
	b.Run("loaded/long", measure(loaded, 3, long))
	b.Run("compiled/empty", measure(compiled, 3, empty))
	b.Run("compiled/long", measure(compiled, 3, long))
}
