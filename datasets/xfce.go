package datasets

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/bugcurve/bugcurve/pkg/bugs"
	"github.com/bugcurve/bugcurve/pkg/progress"
	"github.com/bugcurve/bugcurve/pkg/tracker/gitlog"
)

// Xfce returns 1,193 Xfce bugs, dated by the first commit that cites each, or
// their stand-in. These are dates of fixes, not of reports.
func Xfce(ctx context.Context) (bugs.Set, error) { return xfce().loadOrStandIn(ctx) }

const xfceNote = "These are the dates on which bugs were fixed, not reported."

func xfce() set {
	return set{
		Entry: Entry{
			Name:    "xfce",
			About:   "1,193 bugs cited by commits to Thunar, xfce4-panel and xfwm4; derived with git",
			Credit:  "The Xfce developers' git histories, mirrored in xfce-mirror",
			Licence: "commit metadata",
			Bias:    "Fix dates, not report dates; bugs that no commit cites are missing",
		},
		files: []file{{
			name:    "first-commits.csv",
			columns: []string{"id", "component", "committed"},
			digest:  "ce012410d7294616deb7035b4230a8d05a69ce2cb95a0866a70eb9067a56f1b0",
			derive: func(ctx context.Context) (rows, error) {
				return deriveXfce(ctx, "https://github.com/xfce-mirror", []gitlog.Repo{
					{Component: "thunar", Revision: "b1d2264ccae761e6bd1384fb992c4ea3d4564c44"},
					{Component: "xfce4-panel", Revision: "86aae8125073226fb052f2aae336c6a518ad885a"},
					{Component: "xfwm4", Revision: "3da7da5cbd852091f41c07ffa7f13861e923d66b"},
				})
			},
		}},
		build: func(files []rows) (bugs.Set, error) {
			s, committed := bugs.Set{Notes: []string{xfceNote}}, dates{layout: time.RFC3339}
			for _, row := range files[0].cells {
				report := bugs.Report{ID: row[0], Components: row[1:2:2], Created: committed.parse(row[2])}
				s.Reports = append(s.Reports, report)
			}
			return s, committed.err
		},
		// The Polya process as fitted to the real dates, where its rate is 0.308/(1 + 0.00027·t) a day.
		standIn: func() bugs.Set {
			const rate, slowing = 0.308, 0.00027
			random := standInRandom()
			wait := func(_ int, day float64) float64 {
				return (1/slowing + day) * math.Expm1(random.ExpFloat64()*slowing/rate)
			}
			reports := chain(bugs.Date(2004, 1, 24), 1193, wait)
			programs := []share{{"thunar", 0.5}, {"xfce4-panel", 0.3}, {"xfwm4", 0.2}}
			for i := range reports {
				reports[i].Components = []string{draw(random, programs)}
			}
			return bugs.Set{Notes: []string{xfceNote}, Reports: reports}
		},
	}
}

// deriveXfce clones each component from under base. The pinned commits do the
// work of a checksum.
func deriveXfce(ctx context.Context, base string, repos []gitlog.Repo) (rows, error) {
	dir, err := os.MkdirTemp("", "bugcurve-xfce-")
	if err != nil {
		return rows{}, err
	}
	defer os.RemoveAll(dir)
	task := progress.Start(ctx, "Cloning Xfce", len(repos))
	defer task.Finish()
	for i := range repos {
		repos[i].Dir = filepath.Join(dir, repos[i].Component)
		if err := cloneCommits(ctx, base+"/"+repos[i].Component, repos[i].Dir); err != nil {
			return rows{}, err
		}
		task.Add(1)
	}
	cited, err := gitlog.Read(ctx, gitlog.Options{
		Pattern:  `(?i)\bbug\s*#\s*(\d+)`,
		NotAfter: []string{"gnome", "debian", "ubuntu", "fedora", "gtk", "kde"},
		MaxID:    16999,
	}, repos...)
	var derived rows
	for _, r := range cited.Reports {
		derived.cells = append(derived.cells, []string{r.ID, r.Components[0], r.Created.UTC().Format(time.RFC3339)})
	}
	return derived, err
}

func cloneCommits(ctx context.Context, address, dir string) error {
	git := func(ctx context.Context, args ...string) error {
		giveUpWhenStalled := []string{"-c", "http.lowSpeedLimit=1", "-c", "http.lowSpeedTime=30"}
		cmd := exec.CommandContext(ctx, "git", append(giveUpWhenStalled, args...)...)
		cmd.Env, cmd.WaitDelay = append(os.Environ(), "GIT_TERMINAL_PROMPT=0"), time.Second
		if output, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("git %s %s: %w: %s", args[0], address, err, bytes.TrimSpace(output))
		}
		return nil
	}
	// git would wait minutes for a host that does not answer.
	probe, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := git(probe, "ls-remote", "--", address, "HEAD"); err != nil {
		return err
	}
	return git(ctx, "clone", "--quiet", "--bare", "--filter=tree:0", "--", address, dir)
}
