package frontend_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/dgoim/dgoimc/frontend"
)

// savings are the ways that a file may be saved or typed.
func savings(t *testing.T) map[string]func(string) string {
	encode := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	return map[string]func(string) string{
		"UTF-8 with a mark": encode(unicode.UTF8BOM),
		"UTF-16LE":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"unmarked UTF-16LE": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"unmarked UTF-16BE": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":          encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"CRLF":              replace("\n", "\r\n"),
		"CR":                replace("\n", "\r"),
		"tabs":              replace(" ", "\t"),
		"no-break spaces":   replace(" ", "\u00a0"),
		"no final newline":  func(text string) string { return strings.TrimSuffix(text, "\n") },
		"Latin-1 comment":   replace("-- é", "-- \xe9"),
		"decomposed":        replace("in café", "in cafe\u0301"),
		"#!":                func(text string) string { return "#!/usr/bin/env -S dgoimc run" + text },
	}
}

func TestFilesAsTheyAreSaved(t *testing.T) {
	const text, digits = "\n-- é\nlet café = λx.\n x + 1 in café \"é\"\n", "\n00 00\n110\n"
	clean := parse(t, "t.lam", text)
	for how, save := range savings(t) {
		for _, name := range []string{"t.lam", "T.LAM", "<stdin>"} {
			s := parse(t, name, save(text))
			if got, want := write(t, s, frontend.Lam), write(t, clean, frontend.Lam); got != want {
				t.Errorf("%s, %s: got %s", name, how, got)
			}
			if got := s.Term.Origins[1].Place; got != name+":4:6" {
				t.Errorf("%s, %s: the 1 is at %s", name, how, got)
			}
		}
		if s := parse(t, "t.BLC", save(digits)); write(t, s, frontend.BLC) != "0000110" {
			t.Errorf("t.BLC, %s: got %q", how, write(t, s, frontend.BLC))
		}
	}
}

func TestTextMayStartWithAnInteger(t *testing.T) {
	for text, want := range map[string]frontend.Format{
		"1 + 2": frontend.Lam, "1000 * 3": frontend.Lam, "0 - 1": frontend.Lam, "0010text": frontend.BLC, "0010": frontend.BLC,
	} {
		if got := parse(t, "<stdin>", text).Format; got != want {
			t.Errorf("%s has format %d, want %d", text, got, want)
		}
	}
}

func TestAmbiguitiesNameTheirCause(t *testing.T) {
	wantErrors(t, map[string]string{
		`λxy.x`:          `1:5: unbound name "x"; "λxy" binds one name: write "λx y."`,
		`λf.λxy.fyx`:     `1:8: unbound name "fyx"; "λxy" binds one name`,
		`λx.λy.xy`:       `1:7: unbound name "xy"; it is read as one name: write "x y"`,
		`lenght nil`:     `1:1: unbound name "lenght"; did you mean "length"?`,
		`id “a”`:         `1:4: unexpected character '“'; it is a curly quote`,
		`id "a”`:         `1:6: unexpected character '”'; it is a curly quote`,
		`\x'.x’`:         `1:6: unexpected character '’'; it is a curly quote`,
		`let x’ = 1`:     `1:6: unexpected character '’'; it is a curly quote`,
		`id （id)`:        `1:4: unexpected character '（'; write "("`,
		"id \u200eid":    `1:4: unexpected character '\u200e'; it is invisible`,
		"\\caf\xe9.id":   `1:5: unexpected byte 0xe9, which is not UTF-8; save the file as UTF-8`,
		"\"caf\xe9\"":    `1:5: unexpected byte 0xe9, which is not UTF-8`,
		"\xff\xfe":       ` the source is empty`,
		"\x1b[1mid":      `1:1: unexpected character '\x1b'; it starts a terminal's colour code`,
		"#!/bin/sh":      ` the source is empty`,
		"λ名.名\r\r名 qqqq": "3:3: unbound name \"qqqq\"\n    名 qqqq\n       ^",
	})
}

func TestHalfACharacterIsAnError(t *testing.T) {
	for _, text := range []string{"\xff\xfe\"\x00a\x00\x00\xd8\"\x00", "\xfe\xff\x00\"\x00a\xdc\x00\x00\"", "\xff\xfe\x00\x00\"\x00\x00\x00a\x00\x00\x00\x00\x00\x11\x00\"\x00\x00\x00"} {
		if _, err := frontend.Parse("t.lam", []byte(text), frontend.Options{}); !strings.HasPrefix(fmt.Sprint(err), "t.lam:1:3: unexpected half of a character") {
			t.Errorf("%q gave %v", text, err)
		}
	}
}
