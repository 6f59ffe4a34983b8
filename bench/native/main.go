// Native is the benchmark's programs on integers, written in Go: "native NAME N".
package main

import (
	"fmt"
	"log"
	"os"
	"strconv"
)

func fib(n int64) int64 {
	if n < 2 {
		return n
	}
	return fib(n-1) + fib(n-2)
}

func sum(n int64) (total int64) {
	for ; n != 0; n-- {
		total += n
	}
	return total
}

func main() {
	programs := map[string]func(int64) int64{"fib": fib, "sum": sum}
	if len(os.Args) != 3 || programs[os.Args[1]] == nil {
		log.Fatal("usage: native fib|sum N")
	}
	n, err := strconv.ParseInt(os.Args[2], 10, 64)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(programs[os.Args[1]](n))
}
