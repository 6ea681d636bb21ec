package option

import "sync"

// Meter counts the work of one stage. Its methods are safe for concurrent use
// and do nothing on a nil Meter. Call them for each task, not for each item.
type Meter struct {
	mu          sync.Mutex
	report      func(stage string, done, total int64)
	stage       string
	done, total int64
}

// StartMeter announces a stage. It returns nil when report is nil.
func StartMeter(report func(stage string, done, total int64), stage string, total int64) *Meter {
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
