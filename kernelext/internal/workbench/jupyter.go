package workbench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/bugcurve/bugcurve/datasets"
)

// jupyter is an installed Jupyter with one of its applications.
type jupyter struct{ program, app, version string }

const (
	venvName       = "jupyter"
	debianPackages = "jupyter-notebook jupyter-nbconvert python3-nbclient"
)

// findJupyter returns a Jupyter that has one of the applications: the user's,
// else our own, which it installs if need be.
func findJupyter(ctx context.Context, log io.Writer, apps ...string) (jupyter, error) {
	private := filepath.Join(datasets.CacheDir(), "tools", venvName)
	look := func() (jupyter, bool) {
		programs := []string{"jupyter", "/usr/bin/jupyter"}
		if installed(private) {
			programs = append(programs, filepath.Join(private, "bin", "jupyter"))
		}
		for _, name := range programs {
			program, err := exec.LookPath(name)
			for _, app := range apps {
				if err != nil {
					break
				}
				if version, err := exec.CommandContext(ctx, program, app, "--version").Output(); err == nil {
					return jupyter{program, app, strings.TrimSpace(string(version))}, true
				}
			}
		}
		return jupyter{}, false
	}
	var failures error
	for _, install := range []func(context.Context, io.Writer) error{nil, installWithApt, installInVenv} {
		if install != nil {
			failures = errors.Join(failures, install(ctx, log))
		}
		if found, ok := look(); ok {
			return found, nil
		}
		if ctx.Err() != nil {
			return jupyter{}, ctx.Err()
		}
	}
	fix := "python3 -m pip install --user jupyterlab"
	if _, err := exec.LookPath("apt-get"); err == nil {
		fix = "sudo apt-get install " + debianPackages
	}
	return jupyter{}, errors.Join(fmt.Errorf("notebooks need Jupyter, which could not be set up; install it with: %s", fix), failures)
}

func installWithApt(ctx context.Context, log io.Writer) error {
	if apt, _ := exec.LookPath("apt-get"); apt == "" || os.Geteuid() != 0 {
		return nil
	}
	fmt.Fprintln(log, "Installing Jupyter from the system's packages (once)…")
	for _, args := range []string{"update", "install -y --no-install-recommends " + debianPackages} {
		cmd := exec.CommandContext(ctx, "apt-get", strings.Fields(args)...)
		cmd.Env = append(os.Environ(), "DEBIAN_FRONTEND=noninteractive")
		if _, err := output(cmd); err != nil {
			return err
		}
	}
	return nil
}

func installInVenv(ctx context.Context, log io.Writer) error {
	_, err := installOnce(ctx, venvName, func(dir string) error {
		fmt.Fprintln(log, "Installing Jupyter into a private virtual environment (once)…")
		if _, err := output(exec.CommandContext(ctx, "python3", "-m", "venv", dir)); err != nil {
			return err
		}
		_, err := output(exec.CommandContext(ctx, filepath.Join(dir, "bin", "python"), "-m", "pip", "install", "--quiet", "--retries=1", "jupyterlab>=4,<5"))
		return err
	})
	return err
}
