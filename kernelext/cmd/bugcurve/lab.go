package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/bugcurve/bugcurve/kernelext/internal/notebook"
	"github.com/bugcurve/bugcurve/kernelext/internal/runner"
	"github.com/bugcurve/bugcurve/kernelext/internal/workbench"
)

func init() { commands = append(commands, labCommand) }

func labCommand() *cobra.Command {
	var dir string
	var port uint16
	var noBrowser bool
	cmd := &cobra.Command{
		Use: "lab", Short: "Open your own copy of the notebooks in Jupyter", Args: cobra.NoArgs,
		Long: "Lab copies the notebooks that are missing from a folder into it, and serves it with Jupyter,\n" +
			"on loopback and behind a token. It never overwrites a notebook. Stop it with Ctrl-C.",
	}
	cmd.Flags().StringVar(&dir, "dir", "bugcurve-notebooks", "`folder` for your copy of the notebooks")
	cmd.Flags().Uint16Var(&port, "port", 8888, "port to try first")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "print the address without opening a browser")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, log := cmd.Context(), cmd.ErrOrStderr()
		home, err := workbench.Home(ctx)
		if err != nil {
			return err
		}
		copied, kept, err := copyNotebooks(home, dir)
		if err != nil {
			return err
		}
		fmt.Fprintf(log, "Your notebooks are in %s: %d copied, %d left as they were.\n", dir, copied, kept)
		bench, err := workbench.Open(ctx, workbench.Options{Home: home, Live: true, Log: log})
		if err != nil {
			return err
		}
		defer bench.Close()
		args := []string{"--ip=127.0.0.1", "--port=" + strconv.Itoa(int(port))}
		if noBrowser {
			args = append(args, "--no-browser")
		}
		if os.Geteuid() == 0 {
			args = append(args, "--allow-root")
		}
		server := bench.Command(ctx, dir, args...)
		server.Stdout, server.Stderr = log, log
		if err := server.Run(); ctx.Err() == nil {
			return err
		}
		return nil // Ctrl-C is how a lab ends
	}
	return cmd
}

func copyNotebooks(home, dir string) (copied, kept int, err error) {
	paths, err := notebook.Bundled(home)
	if err := errors.Join(err, os.MkdirAll(dir, 0o755)); err != nil {
		return 0, 0, err
	}
	for _, path := range paths {
		target := filepath.Join(dir, filepath.Base(path))
		if _, err := os.Lstat(target); !errors.Is(err, fs.ErrNotExist) {
			kept++
			continue
		}
		content, err := os.ReadFile(path)
		if err == nil {
			err = runner.WriteFile(target, content)
		}
		if err != nil {
			return copied, kept, err
		}
		copied++
	}
	return copied, kept, nil
}
