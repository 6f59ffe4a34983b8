package gradebook

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/dgoim/dgoimc/internal/tools/suite"
)

// spreadsheet returns a row for each student, with a column for each exercise.
func spreadsheet(sheets []*suite.Sheet) ([]byte, error) {
	header := []string{"student"}
	taken := map[string]int{"student": 1, "total": 1}
	for _, m := range sheets[0].Marks() {
		if !m.IsExercise {
			continue
		}
		taken[m.Name]++
		if n := taken[m.Name]; n > 1 {
			m.Name = fmt.Sprintf("%s (%d)", m.Name, n)
		}
		header = append(header, m.Name)
	}
	rows := [][]string{append(header, "total")}
	for _, s := range sheets {
		row := []string{asText(s.Name())}
		for _, m := range s.Marks() {
			if m.IsExercise {
				row = append(row, suite.Decimal(m.Points))
			}
		}
		rows = append(rows, append(row, suite.Decimal(s.Total().Points)))
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(rows)
	return text.Bytes(), err
}

// asText puts an apostrophe before a cell that a spreadsheet would take for a formula.
func asText(cell string) string {
	if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}

// These types are the elements of JUnit's XML.
type (
	testSuites struct {
		XMLName xml.Name `xml:"testsuites"`
		tally
		Suites []*testSuite `xml:"testsuite"`
	}
	testSuite struct {
		Name string `xml:"name,attr"`
		tally
		Cases []testCase `xml:"testcase"`
		Notes string     `xml:"system-out,omitempty"`
	}
	tally struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
	}
	testCase struct {
		Name    string   `xml:"name,attr"`
		Class   string   `xml:"classname,attr"`
		File    string   `xml:"file,attr"`
		Line    int      `xml:"line,attr"`
		Failure *problem `xml:"failure"`
		Error   *problem `xml:"error"`
	}
	problem struct {
		Type    suite.Status `xml:"type,attr"`
		Message string       `xml:"message,attr"`
		Text    string       `xml:",chardata"`
	}
)

func (t *tally) count(c testCase) {
	t.Tests++
	if c.Failure != nil {
		t.Failures++
	} else if c.Error != nil {
		t.Errors++
	}
}

// junit returns a suite for each student, or if nobody is graded for each file. A limit counts as an error.
func junit(sheets []*suite.Sheet) ([]byte, error) {
	var all testSuites
	for _, s := range sheets {
		var current *testSuite
		for _, r := range s.Results {
			name := cmp.Or(s.Name(), r.File)
			if current == nil || current.Name != name {
				current = &testSuite{Name: name, Notes: strings.Join(s.Notes(), "\n")}
				all.Suites = append(all.Suites, current)
			}
			c := testCase{Name: cmp.Or(r.Test, r.File), Class: name, File: r.File, Line: r.Line}
			if r.Status != suite.Pass {
				summary, _, _ := strings.Cut(cmp.Or(r.Message, "left: "+r.Left+"; right: "+r.Right), "\n")
				c.Error = &problem{r.Status, summary, r.String()}
			}
			if r.Status == suite.Fail {
				c.Failure, c.Error = c.Error, nil
			}
			current.Cases = append(current.Cases, c)
			current.count(c)
			all.count(c)
		}
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, text), err
}

// These types follow https://gradescope-autograders.readthedocs.io/en/latest/specs/.
type (
	results struct {
		Score  float64 `json:"score"`
		Output string  `json:"output,omitempty"`
		// The default format is HTML, and the output quotes the student's text.
		Format string       `json:"output_format"`
		Tests  []scoredTest `json:"tests"`
	}
	scoredTest struct {
		Name   string  `json:"name"`
		Score  float64 `json:"score"`
		Most   float64 `json:"max_score"`
		Status string  `json:"status"`
		Output string  `json:"output,omitempty"`
	}
)

// gradescope returns the results of one student, with an entry for each mark.
func gradescope(sheets []*suite.Sheet) ([]byte, error) {
	s := sheets[0]
	all := results{Score: s.Total().Points, Output: strings.Join(s.Notes(), "\n"), Format: "text"}
	for _, m := range s.Marks() {
		t := scoredTest{Name: m.Name, Score: m.Points, Most: m.Most, Status: "failed", Output: problems(s, m)}
		if m.Passed {
			t.Status = "passed"
		}
		all.Tests = append(all.Tests, t)
	}
	text, err := json.MarshalIndent(all, "", "  ")
	return append(text, '\n'), err
}
