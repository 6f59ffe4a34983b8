package termtest

import (
	_ "embed" // the tables are found from any package's directory
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

//go:embed testdata/traces.tsv
var traces string

//go:embed testdata/vectors.tsv
var vectors string

// A Trace lists every transition of a term, separated by spaces.
type Trace struct{ Term, RewritesFirst, PassesOnly string }

// Traces returns the reference implementation's traces.
func Traces() []Trace {
	var all []Trace
	for _, row := range rows(traces) {
		all = append(all, Trace{row[0], row[1], row[2]})
	}
	return all
}

// A Vector is a closed term with the counts of its run to weak head normal
// form. Where the reference gave up, a count is -1 and NormalForm is empty.
type Vector struct {
	Term                    string
	B, S, O, Passes, R6, R7 int64
	NamePasses, ValueB      int64
	NormalForm              string
}

// Vectors returns the reference implementation's random terms.
func Vectors() []Vector {
	var all []Vector
	for _, row := range rows(vectors) {
		v := Vector{Term: row[0], NormalForm: strings.TrimPrefix(row[9], "-")}
		for i, count := range []*int64{&v.B, &v.S, &v.O, &v.Passes, &v.R6, &v.R7, &v.NamePasses, &v.ValueB} {
			var err error
			if *count, err = strconv.ParseInt(row[1+i], 10, 64); err != nil {
				*count = -1
			}
		}
		all = append(all, v)
	}
	return all
}

func rows(table string) (all [][]string) {
	for _, line := range strings.Split(strings.TrimSpace(table), "\n")[1:] {
		all = append(all, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return all
}

// A Case is a term and its normal form, whose binders have any names:
// Normalise gives them the gears' spelling.
type Case struct{ Name, Term, NormalForm string }

// NormalForms reads the folder that DGOIMC_NORMAL_FORMS names, and skips the
// test if it is unset. There, X.lam has a term on each line and X.nf.lam their
// normal forms.
func NormalForms(t testing.TB) []Case {
	t.Helper()
	dir := os.Getenv("DGOIMC_NORMAL_FORMS")
	if dir == "" {
		t.Skip("set DGOIMC_NORMAL_FORMS to a folder of X.lam and X.nf.lam files, such as lambda-n-ways' lams")
	}
	files, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	var all []Case
	for _, file := range files {
		name, ok := strings.CutSuffix(file.Name(), ".nf.lam")
		if !ok {
			continue
		}
		terms, results := termLines(t, filepath.Join(dir, name+".lam")), termLines(t, filepath.Join(dir, file.Name()))
		if len(terms) != len(results) {
			t.Fatalf("%s.lam has %d terms for %d normal forms", name, len(terms), len(results))
		}
		for i := range terms {
			all = append(all, Case{fmt.Sprintf("%s-%d", name, i+1), terms[i], results[i]})
		}
	}
	if len(all) == 0 {
		t.Fatalf("%s holds no normal forms", dir)
	}
	return all
}

func termLines(t testing.TB, file string) (terms []string) {
	t.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "--") {
			terms = append(terms, line)
		}
	}
	return terms
}
