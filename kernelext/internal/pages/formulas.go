package pages

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/wyatt915/treeblood"

	"github.com/bugcurve/bugcurve/kernelext/internal/notebook"
)

// Formulas carries a notebook's TeX past nbconvert and sets it as MathML, which
// browsers draw without scripts or a network.
type Formulas struct {
	token  string
	mathML []string
}

// Code comes first, so that dollar signs within it are left alone.
var codeOrTeX = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`|\\\\\\$|\\$\\$.+?\\$\\$|\\$[^$\\s](?:[^$\n]|\n[^$\n])*?\\$")

// LiftFormulas returns the notebook with a token in place of each formula of its markdown.
func LiftFormulas(n notebook.Notebook) ([]byte, *Formulas, error) {
	f := &Formulas{token: "math" + rand.Text()}
	// Whatever else the file holds must pass through untouched.
	var whole map[string]json.RawMessage
	var cells []map[string]json.RawMessage
	if err := json.Unmarshal(n.Raw, &whole); err != nil {
		return nil, nil, err
	}
	err := json.Unmarshal(whole["cells"], &cells)
	for i, cell := range n.Cells {
		if cell.Type == "markdown" && err == nil {
			cells[i]["source"], err = json.Marshal(codeOrTeX.ReplaceAllStringFunc(string(cell.Source), f.lift))
		}
	}
	if err == nil {
		whole["cells"], err = json.Marshal(cells)
	}
	if err != nil {
		return nil, nil, err
	}
	// GoNB names no lexer, and nbconvert would colour the code as Python.
	whole["metadata"] = json.RawMessage(`{"language_info": {"name": "go", "pygments_lexer": "go"}}`)
	lifted, err := json.Marshal(whole)
	return lifted, f, err
}

func (f *Formulas) lift(match string) string {
	if match[0] != '$' {
		return match
	}
	f.mathML = append(f.mathML, mathML(match))
	return fmt.Sprintf("%sn%dx", f.token, len(f.mathML)-1)
}

var annotation = regexp.MustCompile(`(?s)<annotation.*?</annotation>|\n\s*`)

// mathML leaves a formula that it cannot set as TeX, which is still readable.
func mathML(formula string) (set string) {
	plain := `<code class="tex">` + html.EscapeString(formula) + "</code>"
	defer func() {
		if recover() != nil {
			set = plain
		}
	}()
	display := strings.HasPrefix(formula, "$$")
	set, err := treeblood.TexToMML(strings.Trim(formula, "$"), nil, display, display)
	if err != nil || strings.Contains(set, "<merror") {
		return plain
	}
	set = annotation.ReplaceAllString(set, "")
	for _, crowded := range besideFunctions {
		set = crowded.ReplaceAllString(set, `$1<mspace width="0.17em"></mspace>$2`)
	}
	return strings.ReplaceAll(set, "<mo>.</mo>", "<mtext>.</mtext>") // a full stop is no operator
}

// besideFunctions match where TeX leaves a thin space, on either side of "log" in "n log x".
var besideFunctions = []*regexp.Regexp{
	regexp.MustCompile(`(<mi[^>]*>(?:log|ln|exp|logit)</mi>)(<m(?:i|n|sub|sup|subsup|frac|over)\b)`),
	regexp.MustCompile(`(</m(?:i|n|sub|sup|subsup|frac)>)(<mi[^>]*>(?:log|ln|exp|logit)</mi>)`),
}

// Set puts the formulas into the HTML that nbconvert made, outside its tags.
func (f *Formulas) Set(body string) string {
	return regexp.MustCompile(`<[^>]*>|`+f.token+`n\d+x`).ReplaceAllStringFunc(body, func(match string) string {
		i, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(match, f.token+"n"), "x"))
		if err != nil || i >= len(f.mathML) {
			return match
		}
		return f.mathML[i]
	})
}
