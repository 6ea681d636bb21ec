// Package display shows progress and messages on standard error.
package display

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

const (
	barInterval = 200 * time.Millisecond
	logInterval = 10 * time.Second
)

// IsTerminal reports whether f is a terminal.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// step is the latest report of progress. A total of 0 is unknown.
type step struct {
	stage       string
	done, total int64
}

func (s step) String() string {
	switch {
	case s.total > 0:
		return fmt.Sprintf("%s: %d%%", s.stage, 100*min(s.done, s.total)/s.total)
	case s.done > 0:
		return s.stage + ": " + human.Count(s.done)
	}
	return s.stage
}

// Display shows progress on standard error: a bar on a terminal, and a line now
// and then in a log. Workers only store their report; a goroutine samples it, so
// that they never wait for the terminal and a short run shows nothing.
type Display struct {
	out   io.Writer
	began time.Time
	stop  func()

	mu     sync.Mutex
	latest step

	screen sync.Mutex    // guards out, bars and bar
	bars   *mpb.Progress // nil while no bar is on the screen
	bar    *mpb.Bar
}

// Start begins to show progress, unless quiet is set.
func Start(stderr *os.File, quiet bool) *Display {
	d := newDisplay(stderr)
	switch {
	case quiet:
	case IsTerminal(stderr) && os.Getenv("TERM") != "dumb":
		d.showBar()
	default:
		d.showLines()
	}
	return d
}

func newDisplay(out io.Writer) *Display {
	return &Display{out: out, began: time.Now(), latest: step{stage: "working"}, stop: func() {}}
}

func (d *Display) showBar()   { d.every(barInterval, d.drawBar) }
func (d *Display) showLines() { d.every(logInterval, func() { d.Println(d.status()) }) }

func (d *Display) every(interval time.Duration, show func()) {
	quit := make(chan struct{})
	var sampler sync.WaitGroup
	sampler.Go(func() {
		for tick := time.Tick(interval); ; {
			select {
			case <-tick:
				show()
			case <-quit:
				return
			}
		}
	})
	d.stop = sync.OnceFunc(func() {
		close(quit)
		sampler.Wait()
		d.screen.Lock()
		defer d.screen.Unlock()
		d.eraseBar()
	})
}

// Stop takes the bar off the screen for good. It is safe to call again.
func (d *Display) Stop() { d.stop() }

// Update reports progress. A total of 0 is unknown.
func (d *Display) Update(stage string, done, total int64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.latest = step{stage, done, total}
}

func (d *Display) current() step {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.latest
}

// Latest returns the latest report of progress as text.
func (d *Display) Latest() string { return d.current().String() }

func (d *Display) status() string {
	return fmt.Sprintf("[%v] %v", time.Since(d.began).Round(time.Second), d.current())
}

func (d *Display) drawBar() {
	d.screen.Lock()
	defer d.screen.Unlock()
	if d.bars == nil {
		status := decor.Any(func(decor.Statistics) string { return human.Printable(d.status()) })
		d.bars = mpb.New(mpb.WithOutput(d.out), mpb.WithWidth(24))
		d.bar = d.bars.New(0, mpb.BarStyle(), mpb.AppendDecorators(status))
	}
	now := d.current()
	d.bar.SetTotal(max(now.total, 1), false)
	d.bar.SetCurrent(min(now.done, now.total))
}

func (d *Display) eraseBar() {
	if d.bars != nil {
		d.bar.Abort(true)
		d.bars.Wait()
		d.bars = nil
	}
}

// Println writes a line that stays.
func (d *Display) Println(line string) {
	d.screen.Lock()
	defer d.screen.Unlock()
	d.eraseBar()
	fmt.Fprintln(d.out, "linkwinnow:", human.Printable(line))
}
