// Package progress carries the Progress callback of the public Options types.
//
// The callback is always func(stage string, done, total int64). It may be nil,
// is never called from two goroutines at once, and gets a total of 0 when the
// amount of work is unknown.
package progress

import "sync"

// Meter counts the work of one stage. Its methods are safe for concurrent use
// and do nothing on a nil Meter. Call them once a task, not once an item.
type Meter struct {
	mu          sync.Mutex
	report      func(stage string, done, total int64)
	stage       string
	done, total int64
}

// Start announces a stage. It returns nil when report is nil.
func Start(report func(stage string, done, total int64), stage string, total int64) *Meter {
	if report == nil {
		return nil
	}
	report(stage, 0, total)
	return &Meter{report: report, stage: stage, total: total}
}

// Add reports that n more units are done.
func (m *Meter) Add(n int64) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += n
	m.report(m.stage, m.done, m.total)
}
