package runner

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/kernelext/internal/notebook"
)

// withClaims returns an executed notebook in format version 1.
func withClaims(t *testing.T, claims string) notebook.Notebook {
	t.Helper()
	quoted, _ := json.Marshal(`{"version": 1, "claims": [` + claims + `]}`)
	n, err := notebook.Parse("n", fmt.Appendf(nil, `{"cells": [{"cell_type": "code", "execution_count": 1, "source": "", "outputs": [{"metadata": {"bugcurve": %s}}]}]}`, quoted))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestCompare(t *testing.T) {
	const stored = `{"source": "P, Table 1", "claim": "c", "computed": "1.00", "verdict": "differs", "value": 1, "tolerance": 0.1}`
	changed := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(stored) }
	for now, want := range map[string]string{
		stored: "1 0 [] 0",
		changed("1.00", "1.05", `"value": 1`, `"value": 1.05`):    "1 0 [] 1",
		changed("1.00", "1.20", `"value": 1`, `"value": 1.2`):     "0 0 [P, Table 1 (c): was 1.00 (differs), is 1.20 (differs)] 0",
		changed("differs", "reproduced"):                          "0 0 [P, Table 1 (c): was 1.00 (differs), is 1.00 (reproduced)] 0",
		changed(`"differs"`, `"not checkable", "stand_in": true`): "0 1 [] 0",
		changed(`"c"`, `"d"`):                                     "0 0 [P, Table 1 (d): it has no stored result P, Table 1 (c): it is no longer made] 0",
	} {
		c, err := Compare(withClaims(t, stored), withClaims(t, now))
		if got := fmt.Sprint(c.Agreed, c.StandIns, c.Moved, len(c.Drifted)); err != nil || got != want {
			t.Errorf("for %s\n got %s, %v\nwant %s", now, got, err, want)
		}
	}
}
