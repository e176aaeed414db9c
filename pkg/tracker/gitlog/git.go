package gitlog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func (r Repo) isShallow(ctx context.Context) (bool, error) {
	var answer []byte
	err := r.git(ctx, func(out io.Reader) (err error) {
		answer, err = io.ReadAll(out)
		return err
	}, "rev-parse", "--is-shallow-repository")
	return strings.TrimSpace(string(answer)) == "true", err
}

func (r Repo) log(ctx context.Context, read func(io.Reader) error) error {
	if strings.HasPrefix(r.Revision, "-") {
		return fmt.Errorf("%s: %q is not a revision", r.Dir, r.Revision)
	}
	// The --no- options override settings that would change the output or run other programs.
	return r.git(ctx, read, "log", "-z", "--format=%ct%n%B", "--encoding=UTF-8",
		"--no-show-signature", "--no-notes", "--no-mailmap", "--no-color", "--no-patch",
		"--end-of-options", cmp.Or(r.Revision, "HEAD"), "--")
}

// git runs a git command in the repository and hands its output to read.
func (r Repo) git(ctx context.Context, read func(io.Reader) error, args ...string) error {
	if info, err := os.Stat(cmp.Or(r.Dir, ".")); err != nil {
		return err
	} else if !info.IsDir() {
		return fmt.Errorf("%s is not a folder", r.Dir)
	}
	running, stop := context.WithCancel(ctx)
	defer stop()
	cmd := exec.CommandContext(running, "git", args...)
	cmd.Dir = r.Dir
	// Inside a git hook these variables would point git at another repository.
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains([]string{"GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"}, name)
	}), "GIT_NO_LAZY_FETCH=1")
	var complaint strings.Builder
	cmd.Stderr = &complaint
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return errors.New("reading a git history needs the git command: install it, for example with apt install git")
	}
	if err == nil {
		if err = read(out); err != nil {
			stop()
		}
		if exit := cmd.Wait(); err == nil && exit != nil {
			err = errors.New("git: " + cmp.Or(strings.TrimSpace(complaint.String()), exit.Error()))
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.Dir, cmp.Or(ctx.Err(), err))
	}
	return nil
}
