// Playground builds dgoimc's playground, a static site where one can type a term and watch
// it run. It serves the site on loopback, or with -o writes it to a folder. In a checkout:
//
//	go run ./cmd/dgoimc/playground [-addr HOST:PORT | -o DIR]
//
// The site has two parts. The page is in web/, and is bundled with its editor from npm.
// Package engine does all the evaluation, as WebAssembly in a worker.
package main

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"time"
)

const usage = `Playground builds a web page where you can type a λ-term and watch it run. It needs Go and npm.

  go run ./cmd/dgoimc/playground                  serve it on loopback, and print its address
  go run ./cmd/dgoimc/playground -addr HOST:PORT  serve it at that address
  go run ./cmd/dgoimc/playground -o DIR           write it to DIR, for any file server to host
`

func main() {
	flag.Usage = func() { fmt.Fprint(os.Stderr, usage) }
	addr, dir := flag.String("addr", "", ""), flag.String("o", "", "")
	flag.Parse()
	if err := checkUsage(flag.CommandLine); err != nil {
		fmt.Fprintf(os.Stderr, "playground: %v\n\n%s", err, usage)
		os.Exit(2)
	}
	var err error
	if *dir != "" {
		err = export(*dir, os.Stderr)
	} else {
		err = serve(*addr, os.Stdout, os.Stderr)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "playground:", err)
		os.Exit(1)
	}
}

func checkUsage(flags *flag.FlagSet) (err error) {
	flags.Visit(func(f *flag.Flag) {
		if f.Value.String() == "" {
			err = fmt.Errorf("-%s needs a value", f.Name)
		}
	})
	switch {
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case flags.NFlag() > 1:
		return errors.New("-addr and -o conflict: the site is either served or written")
	}
	return err
}

// export builds the site and writes it to a folder.
func export(dir string, log io.Writer) error {
	if err := checkFolder(dir); err != nil {
		return err
	}
	s, err := build(log)
	if err == nil {
		err = s.save(dir)
	}
	return err
}

// usualAddress is tried first, so that a link still opens after the server is started again.
const usualAddress = "127.0.0.1:1936"

// serve builds the site, prints its address, and serves it until the process ends.
func serve(addr string, out, log io.Writer) error {
	listener, err := net.Listen("tcp", cmp.Or(addr, usualAddress))
	if err != nil && addr == "" {
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return fmt.Errorf("cannot serve: %w; choose another address with -addr HOST:PORT", err)
	}
	defer listener.Close()
	s, err := build(log)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "http://%s/\n", listener.Addr())
	return (&http.Server{Handler: s, ReadHeaderTimeout: time.Minute}).Serve(listener)
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), indexFile)
	if data, ok := s[name]; ok {
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
	} else {
		http.NotFound(w, r)
	}
}
