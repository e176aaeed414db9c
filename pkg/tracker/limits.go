package tracker

import (
	"context"
	"fmt"
	"io"

	"github.com/bugcurve/bugcurve/pkg/progress"
)

// The limits are far above any real export. docs/formats.md lists them.
const (
	maxBytes     = 4 << 30   // of a file, and of all that it unpacks to
	maxZip       = 1 << 30   // of a zip, or an unpacked workbook: these are held in memory
	maxRecord    = 64 << 20  // of one row or report
	maxExpansion = 200       // unpacked bytes for each stored one...
	freeBytes    = 128 << 20 // ...once there are this many
	maxArchives  = 3         // one inside another
	maxMembers   = 10_000    // of an archive
	maxNesting   = 100       // of JSON and XML
	maxColumns   = 20_000
	maxRows      = 10_000_000
)

var (
	errTooLarge  = fmt.Errorf("it is larger than the limit of %d GiB: export fewer columns", maxBytes>>30)
	errLargeZip  = fmt.Errorf("it is larger than the limit of %d GiB for a zip or a workbook: use CSV, plain or with gzip", maxZip>>30)
	errExpansion = fmt.Errorf("it unpacks to more than the limit of %d times its size: if it is sound, unpack it first", maxExpansion)
	errRecord    = fmt.Errorf("a row or report is larger than the limit of %d MiB", maxRecord>>20)
	errArchives  = fmt.Errorf("archives are nested deeper than the limit of %d", maxArchives)
	errMembers   = fmt.Errorf("the archive has more than the limit of %d members", maxMembers)
	errNesting   = fmt.Errorf("it is nested deeper than the limit of %d levels", maxNesting)
	errColumns   = fmt.Errorf("a row has more than the limit of %d columns", maxColumns)
	errRows      = fmt.Errorf("there are more than the limit of %d rows", maxRows)
)

// meter watches the bytes of one file: it enforces the limits on size, reports
// progress and notices cancellation.
type meter struct {
	ctx            context.Context
	task           *progress.Task
	read, unpacked int64
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// stored meters the file itself.
func (m *meter) stored(r io.Reader) io.Reader {
	return m.watch(r, func(n int64) {
		if megabytes := (m.read+n)>>20 - m.read>>20; megabytes > 0 {
			m.task.Add(int(megabytes))
		}
		m.read += n
	})
}

// expanded meters what a decompressor yields.
func (m *meter) expanded(r io.Reader) io.Reader {
	return m.watch(r, func(n int64) { m.unpacked += n })
}

func (m *meter) watch(r io.Reader, count func(int64)) io.Reader {
	// Errors stick, because a peek at the head of a stream discards them.
	var failed error
	return readerFunc(func(p []byte) (n int, err error) {
		if failed == nil {
			failed = m.check(0)
		}
		if failed == nil {
			n, failed = r.Read(p)
			count(int64(n))
		}
		return n, failed
	})
}

// check says whether reading may go on, with more bytes about to be unpacked.
func (m *meter) check(more int64) error {
	switch unpacked := m.unpacked + more; {
	case unpacked > freeBytes && unpacked > maxExpansion*m.read:
		return errExpansion
	case m.read > maxBytes || unpacked > maxBytes:
		return errTooLarge
	}
	return m.ctx.Err()
}

func (s *session) countRow() error {
	if s.rows++; s.rows > maxRows {
		return errRows
	}
	return nil
}
