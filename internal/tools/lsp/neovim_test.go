package lsp

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dgoim/dgoimc/internal/termtest"
)

// TestNeovim sets up a real client as the manual says, and has it run testdata/neovim.lua.
func TestNeovim(t *testing.T) {
	if !termtest.Long() {
		t.Skip("a long test; set DGOIMC_TEST_LONG=1")
	}
	nvim, err := exec.LookPath("nvim")
	if err != nil && os.Getenv("DGOIMC_TEST_CI") == "" {
		t.Skip("there is no Neovim")
	}
	must(t, err)
	manual, err := os.ReadFile("../../../docs/editors.md")
	must(t, err)
	script, err := os.ReadFile("testdata/neovim.lua")
	must(t, err)
	sources := map[string]string{
		"main.lam": "import \"lib.lam\"\nmain = (𝜆x. λy. double x) 2 0\n-- test: double 2 = 5\n",
		"lib.lam":  "-- Adds n to itself.\ndouble n = n + n\n",
	}
	dir, home := write(t, sources), write(t, map[string]string{
		"init.lua": string(regexp.MustCompile("(?s)```lua\n(.*?)```").FindSubmatch(manual)[1]),
		"test.lua": string(script),
	})
	cmd := exec.CommandContext(t.Context(), nvim, "--headless", "-n", "-i", "NONE",
		"-u", filepath.Join(home, "init.lua"), "-S", filepath.Join(home, "test.lua"))
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(termtest.Command(t))+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, name := range []string{"CONFIG", "DATA", "STATE", "CACHE"} {
		cmd.Env = append(cmd.Env, "XDG_"+name+"_HOME="+t.TempDir())
	}
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for name, before := range sources {
		after, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		if want := strings.ReplaceAll(before, "double", "twice"); string(after) != want {
			t.Errorf("after the rename, %s is\n%s\nwant\n%s", name, after, want)
		}
	}
}
