package pages

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/kernelext/internal/notebook"
)

//go:generate go test -run TestReproductionIsCurrent -update

var update = flag.Bool("update", false, "rewrite docs/reproduction.md")

var root = filepath.Join("..", "..", "..")

func bundled(t *testing.T) []notebook.Notebook {
	t.Helper()
	paths, err := notebook.Bundled(root)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no notebooks: %v", err)
	}
	notebooks := make([]notebook.Notebook, len(paths))
	for i, path := range paths {
		if notebooks[i], err = notebook.Read(path); err != nil {
			t.Fatal(err)
		}
	}
	return notebooks
}

func TestReproductionIsCurrent(t *testing.T) {
	var summaries []Notebook
	for _, n := range bundled(t) {
		recorded, err := n.Record()
		if err != nil {
			t.Fatal(err)
		}
		summaries = append(summaries, Notebook{Name: n.Name, Record: recorded})
	}
	path, want := filepath.Join(root, "docs", "reproduction.md"), Reproduction(summaries)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("docs/reproduction.md does not match the notebooks: run go generate ./... (%v)", err)
	}
}

func TestBundledNotebooksAreFinished(t *testing.T) {
	for _, n := range bundled(t) {
		var markdown strings.Builder
		for i, cell := range n.Cells {
			if cell.Type == "markdown" {
				markdown.WriteString(string(cell.Source) + "\n")
			} else if cell.ExecutionCount == nil {
				t.Errorf("%s: cell %d has no stored output", n.Name, i+1)
			}
			for _, o := range cell.Outputs {
				if o.Name == "stderr" || o.Type == "error" || strings.Contains(string(o.Data.Plain), "%!") {
					t.Errorf("%s: cell %d complains: %s", n.Name, i+1, cell.Printed())
				}
			}
			if strings.Contains(cell.Printed(), "bugcurve data fetch") {
				t.Errorf("%s: cell %d was stored from a stand-in for a set that can be fetched", n.Name, i+1)
			}
		}
		for _, part := range []string{"?", "$$", "## Claims", "## Limits", "## Exercises"} {
			if !strings.Contains(markdown.String(), part) {
				t.Errorf("%s lacks %q", n.Name, part)
			}
		}
		_, formulas, err := LiftFormulas(n)
		if err != nil {
			t.Fatal(err)
		}
		for _, set := range formulas.mathML {
			if !strings.HasPrefix(strings.TrimSpace(set), "<math") {
				t.Errorf("%s: this formula cannot be set: %s", n.Name, set)
			}
		}
	}
}
