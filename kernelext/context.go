package kernelext

import (
	"context"
	"fmt"
	"html"
	"os"
	"os/signal"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/bugcurve/bugcurve/kernelext/internal/bars"
	"github.com/bugcurve/bugcurve/kernelext/internal/record"
	"github.com/bugcurve/bugcurve/pkg/progress"
)

// Context returns the cell's context. Interrupting the kernel cancels it, and
// long work that is given it shows a progress bar.
func Context() context.Context { return cellContext() }

var cellContext = sync.OnceValue(func() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once
	switch {
	case !gonbui.IsNotebook:
		return progress.With(ctx, bars.Text(stderr))
	case os.Getenv(record.ModeVariable) == record.Unattended:
		return ctx
	default:
		return progress.With(ctx, inlineBar())
	}
})

func inlineBar() func(progress.Update) {
	id := "bugcurve-progress-" + gonbui.UniqueId()
	return bars.Throttled(250*time.Millisecond, func(u progress.Update) {
		value := ""
		if u.Total > 0 {
			value = fmt.Sprintf(` value="%d" max="%d"`, u.Done, u.Total)
		}
		bar := fmt.Sprintf(`<span class=%q><progress%s></progress> %s</span>`, noMath, value, html.EscapeString(bars.Describe(u)))
		if u.Finished {
			bar = ""
		}
		gonbui.UpdateHTML(id, bar)
		gonbui.Sync()
	})
}
