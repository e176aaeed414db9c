package pkg_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Imports run one way: readers, then reports and events, then models, then presentation.
func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/bugcurve/bugcurve/"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	// Each of these may be reached only from the packages named.
	reserved := map[string][]string{
		"github.com/janpfeifer/gonb": nil, module + "kernelext": nil, module + "datasets": nil,
		"github.com/go-gota": {"frame"}, module + "pkg/frame": nil,
		"gonum.org/v1/plot": {"chart"}, module + "pkg/chart": nil,
		module + "pkg/tracker": {"tracker"}, "net/http": {"tracker"},
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		name, _, _ := strings.Cut(strings.TrimPrefix(paths[0], module+"pkg/"), "/")
		for prefix, allowed := range reserved {
			if !slices.Contains(allowed, name) && slices.ContainsFunc(paths[1:], func(dep string) bool { return strings.HasPrefix(dep, prefix) }) {
				t.Errorf("%s depends on %s", paths[0], prefix)
			}
		}
	}
}
