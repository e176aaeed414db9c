// Package progress lets long computations report how far they are without
// knowing who listens. The listener travels in the context.
package progress

import (
	"context"
	"sync"
)

// Update is the state of one task.
type Update struct {
	Label    string
	Done     int
	Total    int // 0 when unknown
	Finished bool
}

type listenerKey struct{}

// With returns a context whose tasks report to listen. Calls for one task never
// overlap. A nil listen silences the tasks.
func With(ctx context.Context, listen func(Update)) context.Context {
	return context.WithValue(ctx, listenerKey{}, listen)
}

// Task is one piece of long work. It is safe for concurrent use.
type Task struct {
	listen func(Update)
	mu     sync.Mutex
	state  Update
}

// Start begins a task of total steps, or of an unknown number if total is 0.
func Start(ctx context.Context, label string, total int) *Task {
	listen, _ := ctx.Value(listenerKey{}).(func(Update))
	task := &Task{listen: listen, state: Update{Label: label, Total: total}}
	task.Add(0)
	return task
}

// Add records that more steps are done.
func (t *Task) Add(steps int) { t.update(steps, false) }

// Finish ends the task, whether or not all its steps were done.
func (t *Task) Finish() { t.update(0, true) }

func (t *Task) update(steps int, finished bool) {
	if t.listen == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.state.Finished {
		return
	}
	t.state.Done += steps
	t.state.Finished = finished
	t.listen(t.state)
}
