// Command bugcurve runs the notebooks, manages their data, and fits reliability
// models to bug reports. Run "bugcurve help" for its use.
//
// Results go to standard output, and progress and warnings to standard error.
// The exit status is 0, or 1 for a failure, or 2 for a wrong call.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/bugcurve/bugcurve/kernelext/internal/bars"
	"github.com/bugcurve/bugcurve/kernelext/internal/input"
	"github.com/bugcurve/bugcurve/kernelext/internal/workbench"
	"github.com/bugcurve/bugcurve/pkg/progress"
)

func main() {
	if len(os.Args) > 1 && os.Args[1] == workbench.SuperviseCommand {
		os.Exit(workbench.Supervise(os.Args[2:]))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// Each subcommand's file adds it to one of these.
var (
	commands     []func() *cobra.Command
	dataCommands []func() *cobra.Command
)

// usagef returns the error of a wrong call.
func usagef(format string, args ...any) error {
	return input.UsageError{Err: fmt.Errorf(format, args...)}
}

// load reads the data that a request names, and passes on the reader's warnings.
func load(cmd *cobra.Command, request input.Request) (input.Data, error) {
	data, err := request.Load(cmd.Context())
	if err == nil {
		warn(cmd, data.Warnings()...)
	}
	return data, err
}

func warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "Warning:", warning)
	}
}

// execute runs the command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := group("bugcurve", "Measure software reliability from bug trackers", commands)
	root.Version = workbench.Version()
	root.SilenceErrors, root.SilenceUsage = true, true
	// Whatever fails before a command starts is a fault of the call.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(progress.With(ctx, bars.Text(stderr)))
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "bugcurve: interrupted")
		return 1
	case !started || errors.As(err, &input.UsageError{}):
		fmt.Fprintf(stderr, "bugcurve: %v\nRun '%s --help' for its use.\n", err, cmd.CommandPath())
		return 2
	default:
		fmt.Fprintln(stderr, "bugcurve:", err)
		return 1
	}
}

// group returns a command that only holds others.
func group(name, short string, subcommands []func() *cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs}
	var names []string
	for _, build := range subcommands {
		sub := build()
		cmd.AddCommand(sub)
		names = append(names, sub.Name())
	}
	cmd.RunE = func(*cobra.Command, []string) error { return usagef("give one of the commands %v", names) }
	return cmd
}
