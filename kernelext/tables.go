package kernelext

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/bugcurve/bugcurve/kernelext/internal/record"
	"github.com/bugcurve/bugcurve/pkg/table"
)

var notInAName = regexp.MustCompile(`[^a-z0-9]+`)

// keepForRun saves a table as CSV and LaTeX in the folder that `bugcurve run` names. The
// cells are separate processes, so the files that are there give the table its number.
func keepForRun(t table.Table) error {
	dir := os.Getenv(record.TablesVariable)
	if dir == "" || len(t.Columns) == 0 {
		return nil
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	earlier, err := record.SavedTables(dir)
	if err != nil {
		return err
	}
	words := strings.Trim(fmt.Sprintf("%.50s", notInAName.ReplaceAllString(strings.ToLower(t.Title), "-")), "-")
	stem := filepath.Join(dir, fmt.Sprintf("%03d-%s", len(earlier)+1, cmp.Or(words, "table")))
	return cmp.Or(t.Save(stem+".csv"), t.Save(stem+".tex"))
}

// claimsTable holds claims, or findings, which have no place in a paper and no published value.
func claimsTable(title string, claims []record.Claim) table.Table {
	type row struct {
		Claim     string `table:"claim"`
		Published string `table:"published"`
		Computed  string `table:"computed"`
		Data      string `table:"data"`
		Verdict   string `table:"verdict"`
	}
	rows := make([]row, len(claims))
	var notes []string
	for i, c := range claims {
		rows[i] = row{c.Claim, c.Published, c.Computed, dataOf(c), string(c.Verdict)}
		if c.Published != "" {
			rows[i].Claim = c.Where() + ": " + c.Claim
		}
		if c.Reason != "" {
			rows[i].Verdict += ". " + c.Reason
		}
		if method := c.Method(); method != "" {
			notes = append(notes, fmt.Sprintf("Row %d: %s", i+1, method))
		}
	}
	return table.Rows(title, rows).Note(notes...)
}
